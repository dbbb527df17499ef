//! A small client of the Chrome DevTools protocol, over any stream of messages.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures::{Sink, SinkExt, Stream, StreamExt};
use lwd_fetch::{Failure, FailureKind};
use serde_json::{Value, json};
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinSet;

/// Room for the largest page, escaped as JSON.
pub(crate) const MAX_MESSAGE_BYTES: usize = 128 * 1024 * 1024;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("the connection to it was lost")]
    Closed,
    #[error("it refused {method}: {message}")]
    Refused { method: &'static str, message: String },
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::new(FailureKind::Browser, format!("The browser could not finish the page: {error}."))
    }
}

pub(crate) struct Event {
    pub session: Session,
    pub method: String,
    pub params: Value,
}

/// An open connection. Dropping it hangs up.
pub(crate) struct Connection {
    pub browser: Session,
    pub events: mpsc::UnboundedReceiver<Event>,
    _pumps: JoinSet<()>,
}

/// The browser itself, or one of its tabs, frames or workers.
#[derive(Clone)]
pub(crate) struct Session {
    id: Option<String>,
    line: Arc<Line>,
}

type Waiting = HashMap<u64, oneshot::Sender<Value>>;

struct Line {
    outgoing: mpsc::UnboundedSender<String>,
    next_id: AtomicU64,
    /// `None` once the connection is lost.
    waiting: Mutex<Option<Waiting>>,
}

impl Line {
    fn waiting(&self) -> MutexGuard<'_, Option<Waiting>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Connection {
    pub(crate) fn over(
        incoming: impl Stream<Item = Vec<u8>> + Send + 'static,
        sink: impl Sink<String> + Send + 'static,
    ) -> Connection {
        let (outgoing, mut to_send) = mpsc::unbounded_channel();
        let (announce, events) = mpsc::unbounded_channel();
        let line = Arc::new(Line { outgoing, next_id: AtomicU64::new(1), waiting: Mutex::new(Some(HashMap::new())) });
        let browser = Session { id: None, line: line.clone() };
        let mut pumps = JoinSet::new();
        pumps.spawn(async move {
            let mut sink = Box::pin(sink);
            while let Some(message) = to_send.recv().await {
                if sink.send(message).await.is_err() {
                    break;
                }
            }
        });
        pumps.spawn(async move {
            let mut incoming = Box::pin(incoming);
            while let Some(bytes) = incoming.next().await {
                let Ok(mut message @ Value::Object(_)) = serde_json::from_slice(&bytes) else { continue };
                if let Some(id) = message["id"].as_u64() {
                    if let Some(caller) = line.waiting().as_mut().and_then(|waiting| waiting.remove(&id)) {
                        let _ = caller.send(message);
                    }
                } else if let Value::String(method) = message["method"].take() {
                    let session = Session { id: message["sessionId"].as_str().map(str::to_owned), line: line.clone() };
                    let _ = announce.send(Event { session, method, params: message["params"].take() });
                }
            }
            line.waiting().take();
        });
        Connection { browser, events, _pumps: pumps }
    }
}

impl Session {
    /// The session that a `sessionId` from this one names.
    pub(crate) fn attached(&self, id: &Value) -> Session {
        Session { id: Some(id.as_str().unwrap_or_default().to_owned()), line: self.line.clone() }
    }

    pub(crate) fn is(&self, other: &Session) -> bool {
        self.id == other.id
    }

    pub(crate) async fn call(&self, method: &'static str, params: Value) -> Result<Value, Error> {
        let id = self.line.next_id.fetch_add(1, Ordering::Relaxed);
        let (caller, reply) = oneshot::channel();
        self.line.waiting().as_mut().ok_or(Error::Closed)?.insert(id, caller);
        self.send(id, method, params);
        let mut reply = reply.await.map_err(|_| Error::Closed)?;
        match reply["error"]["message"].as_str() {
            Some(message) => Err(Error::Refused { method, message: message.to_owned() }),
            None => Ok(reply["result"].take()),
        }
    }

    /// Sends a command whose answer does not matter.
    pub(crate) fn tell(&self, method: &'static str, params: Value) {
        self.send(self.line.next_id.fetch_add(1, Ordering::Relaxed), method, params);
    }

    fn send(&self, id: u64, method: &str, params: Value) {
        let mut message = json!({"id": id, "method": method});
        message["params"] = params;
        if let Some(session) = &self.id {
            message["sessionId"] = session.as_str().into();
        }
        let _ = self.line.outgoing.send(message.to_string());
    }
}
