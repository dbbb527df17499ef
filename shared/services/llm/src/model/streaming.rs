//! Hearing an answer while it is written.

use reqwest::{Response, header::CONTENT_TYPE};
use serde_json::Value;

use super::{MAX_REPLY_BYTES, Model, too_large};
use crate::{ModelError, ModelErrorKind, Reply, Request};

/// Is given each new piece of an answer's text.
pub type Listener<'a> = &'a mut (dyn FnMut(&str) + Send);

pub(super) struct Hearing<'a> {
    request: &'a Request,
    listener: Listener<'a>,
    /// Bytes of the text.
    heard: &'a mut usize,
}

pub(super) fn is_stream(response: &Response) -> bool {
    let kind = response.headers().get(CONTENT_TYPE);
    response.status().is_success() && kind.is_some_and(|kind| kind.as_bytes().starts_with(b"text/event-stream"))
}

impl Hearing<'_> {
    /// Gives the whole answer, as it would have come without streaming.
    pub(super) async fn follow(&mut self, model: &Model, mut response: Response) -> Result<Value, ModelError> {
        let broken = || ModelError::new(ModelErrorKind::Unavailable, "The model's answer broke off.");
        let (mut whole, mut unread, mut size, mut ended) = (Value::Null, Vec::new(), 0, false);
        while let Some(chunk) = response.chunk().await.map_err(|_| broken())? {
            size += chunk.len();
            if size > MAX_REPLY_BYTES {
                return Err(too_large());
            }
            unread.extend_from_slice(&chunk);
            let end = unread.iter().rposition(|byte| *byte == b'\n').map_or(0, |last| last + 1);
            let lines: Vec<u8> = unread.drain(..end).collect();
            let data = lines.split(|byte| *byte == b'\n').filter_map(|line| line.strip_prefix(b"data:"));
            for event in data.filter_map(|json| serde_json::from_slice::<Value>(json).ok()) {
                if !event["error"].is_null() {
                    return Err(model.explain(500, &event["error"]));
                }
                ended |= model.wire().gather(&event, &mut whole);
            }
            let text = model.wire().read(self.request, &whole).map(|answer| answer.text).unwrap_or_default();
            // Reasoning that has not ended yet is no part of the answer.
            let may_be_reasoning = text.trim_start().bytes().zip("<think>".bytes()).all(|(a, b)| a == b);
            if let Some(new) = text.get(*self.heard..).filter(|new| !new.is_empty() && !may_be_reasoning) {
                (self.listener)(new);
                *self.heard = text.len();
            }
        }
        if ended { Ok(whole) } else { Err(broken()) }
    }
}

impl Model {
    /// Like [`Model::ask`]. On success `listener` has heard the whole text, also from a server that does not stream.
    pub async fn stream(&self, request: &Request, listener: Listener<'_>) -> Result<Reply, ModelError> {
        let (mut url, mut heard) = (self.url.clone(), 0);
        let mut body = self.wire().body(&url, &self.endpoint.model, request);
        self.wire().as_stream(&mut url, &mut body);
        let hearing = Hearing { request, listener: &mut *listener, heard: &mut heard };
        let reply = self.reply(request, &self.call(&url, body, Some(hearing)).await?)?;
        if let Some(rest) = reply.text.get(heard..).filter(|rest| !rest.is_empty()) {
            listener(rest);
        }
        Ok(reply)
    }
}
