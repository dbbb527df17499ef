//! Answering the browser's requests with the guarded client.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Mutex, MutexGuard, PoisonError};

use base64::prelude::{BASE64_STANDARD, Engine};
use futures::StreamExt;
use futures::stream::FuturesUnordered;
use lwd_fetch::{Failure, FailureKind, Fetcher, Page, Request, Response, Visit};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::{Semaphore, mpsc};
use url::Url;

use crate::devtools::{self, Event, Session};

const MAX_REQUESTS: usize = 1000;
const MAX_BYTES: usize = 150 * 1024 * 1024;
const REQUESTS_AT_ONCE: usize = 12;
/// How much of an answer is kept, to tell whether the page shows it.
const SAMPLE_BYTES: usize = 64 * 1024;

/// These describe one connection or one encoding of the body, and the browser sees neither.
const NOT_PASSED_ON: [&str; 7] =
    ["accept-encoding", "alt-svc", "connection", "content-encoding", "content-length", "host", "transfer-encoding"];

/// WebRTC goes round a proxy. Our own Chromium has a flag against that; a remote one may not.
const WITHOUT_WEBRTC: &str = "delete globalThis.RTCPeerConnection; delete globalThis.webkitRTCPeerConnection;";

/// The commands that put a tab, frame or worker under interception, and hold its children until they are too.
pub(crate) fn interception() -> [(&'static str, Value); 5] {
    [
        ("Page.enable", json!({})),
        ("Fetch.enable", json!({"patterns": [{"urlPattern": "*"}]})),
        ("Emulation.setUserAgentOverride", json!({"userAgent": lwd_fetch::user_agent()})),
        ("Page.addScriptToEvaluateOnNewDocument", json!({"source": WITHOUT_WEBRTC})),
        ("Target.setAutoAttach", json!({"autoAttach": true, "waitForDebuggerOnStart": true, "flatten": true})),
    ]
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Paused {
    request: PausedRequest,
    #[serde(default)]
    frame_id: String,
    resource_type: Resource,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PausedRequest {
    url: Url,
    method: String,
    headers: HashMap<String, String>,
    #[serde(default)]
    post_data_entries: Vec<HashMap<String, String>>,
}

#[derive(Deserialize, Clone, Copy, PartialEq)]
enum Resource {
    Document,
    Script,
    #[serde(rename = "XHR", alias = "Fetch")]
    Data,
    /// Endless, or of no use to a reader.
    #[serde(rename = "Media", alias = "EventSource", alias = "Ping", alias = "CSPViolationReport", alias = "Prefetch")]
    Needless,
    #[serde(other)]
    Other,
}

pub(crate) struct Network<'a> {
    fetcher: &'a Fetcher,
    visit: &'a Visit,
    main_frame: &'a str,
    turns: Semaphore,
    traffic: Mutex<Traffic>,
}

#[derive(Default)]
struct Traffic {
    requests: usize,
    in_flight: usize,
    bytes: usize,
    /// The source's POST has been answered. Until then it takes the place of the browser's GET for the page.
    posted: bool,
    /// The main frame's latest document, without its body.
    document: Option<Page>,
    /// The site's own scripts, frames and data that failed in a way that may pass.
    missing: HashMap<Url, Failure>,
    data: Data,
}

/// What came of the requests that a page's scripts made.
#[derive(Debug, Clone, Default)]
pub(crate) struct Data {
    /// With the start of each answer.
    pub answered: Vec<(Url, Vec<u8>)>,
    /// Also the page's own scripts that could not be had.
    pub refused: BTreeMap<Url, Refusal>,
}

#[derive(Debug, Clone)]
pub(crate) struct Refusal {
    pub failure: Failure,
    /// False for what is sent to another site, as statistics are.
    pub asked_for_data: bool,
}

impl<'a> Network<'a> {
    pub(crate) fn new(fetcher: &'a Fetcher, visit: &'a Visit, main_frame: &'a str) -> Network<'a> {
        Network { fetcher, visit, main_frame, turns: Semaphore::new(REQUESTS_AT_ONCE), traffic: Mutex::default() }
    }

    /// Handles the browser's events until the page itself fails.
    pub(crate) async fn serve(&self, tab: &Session, events: &mut mpsc::UnboundedReceiver<Event>) -> Failure {
        let mut answers = FuturesUnordered::new();
        loop {
            let event = tokio::select! {
                Some(answered) = answers.next() => match answered {
                    Ok(()) => continue,
                    Err(failure) => return failure,
                },
                event = events.recv() => event,
            };
            let Some(Event { session, method, params }) = event else { return devtools::Error::Closed.into() };
            match method.as_str() {
                "Fetch.requestPaused" => answers.push(self.answer(session, params)),
                "Page.javascriptDialogOpening" => session.tell("Page.handleJavaScriptDialog", json!({"accept": true})),
                "Target.attachedToTarget" if params["waitingForDebugger"] == true => {
                    // A worker knows only some of the commands; its requests reach us through its page.
                    let child = session.attached(&params["sessionId"]);
                    interception().into_iter().for_each(|(method, params)| child.tell(method, params));
                    child.tell("Runtime.runIfWaitingForDebugger", json!({}));
                }
                "Inspector.targetCrashed" if session.is(tab) => {
                    return Failure::new(
                        FailureKind::Browser,
                        "The page crashed the browser, perhaps for lack of memory.",
                    );
                }
                _ => {}
            }
        }
    }

    /// How many requests were made so far, or `None` while one is under way.
    pub(crate) fn idle_after(&self) -> Option<usize> {
        let traffic = self.traffic();
        (traffic.in_flight == 0).then_some(traffic.requests)
    }

    /// The main document's status and headers.
    pub(crate) fn document(&self) -> Option<Page> {
        self.traffic().document.clone()
    }

    pub(crate) fn take_data(&self) -> Data {
        std::mem::take(&mut self.traffic().data)
    }

    /// A page that lacks a part of itself would look changed, so it fails.
    pub(crate) fn check_whole(&self) -> Result<(), Failure> {
        let traffic = self.traffic();
        let Some((url, failure)) = traffic.missing.iter().next() else { return Ok(()) };
        let reason = format!("A part of the page ({}) could not be loaded. {failure}", url.path());
        Err(Failure { reason, ..failure.clone() })
    }

    async fn answer(&self, session: Session, params: Value) -> Result<(), Failure> {
        let id = params["requestId"].clone();
        let refuse = || session.tell("Fetch.failRequest", json!({"requestId": id, "errorReason": "BlockedByClient"}));
        let Some(paused) = Paused::deserialize(params).ok().filter(|paused| paused.resource_type != Resource::Needless)
        else {
            refuse();
            return Ok(());
        };
        let (url, resource) = (paused.request.url.clone(), paused.resource_type);
        let is_main = resource == Resource::Document && paused.frame_id == self.main_frame;
        let is_get = paused.request.method == "GET";
        self.traffic().in_flight += 1;
        let result = self.fetch(paused.request, is_main).await;
        self.traffic().in_flight -= 1;
        if is_main {
            self.note_document(result.clone()?)?;
        } else if resource != Resource::Other {
            self.note_data(&url, resource, is_get, &result);
            self.note_part(url, &result);
        }
        match result {
            Ok(response) => session.tell("Fetch.fulfillRequest", fulfilment(&id, &response)),
            Err(_) => refuse(),
        }
        Ok(())
    }

    async fn fetch(&self, request: PausedRequest, is_main: bool) -> Result<Response, Failure> {
        let PausedRequest { url, method, headers, post_data_entries } = request;
        let _turn = self.turns.acquire().await;
        self.count_request()?;
        if is_main {
            self.fetcher.admit(self.visit, &url).await?;
        }
        let mut headers: Vec<_> = headers.into_iter().filter(|(name, _)| is_passed_on(name)).collect();
        self.visit.add_secrets(&url, &mut headers)?;
        let pieces = post_data_entries.iter().filter_map(|entry| BASE64_STANDARD.decode(entry.get("bytes")?).ok());
        let body = pieces.flatten().collect();
        let method =
            method.parse().map_err(|_| Failure::new(FailureKind::Refused, "The page made an invalid request."))?;
        let mut request = Request { method, url, headers, body };
        let post = self.visit.post.as_ref().filter(|_| is_main && !self.traffic().posted);
        if let Some(post) = post {
            post.apply(&mut request);
        }
        let response = self.fetcher.send(request).await?;
        self.traffic().posted |= post.is_some() && !response.repeats_post();
        self.traffic().bytes += response.body.len();
        Ok(response)
    }

    fn count_request(&self) -> Result<(), Failure> {
        let mut traffic = self.traffic();
        if traffic.requests >= MAX_REQUESTS || traffic.bytes > MAX_BYTES {
            return Err(Failure::new(FailureKind::TooLarge, "The page loads more than 1,000 files or 150 MB."));
        }
        traffic.requests += 1;
        Ok(())
    }

    fn note_document(&self, response: Response) -> Result<(), Failure> {
        if matches!(response.status, 301 | 302 | 303 | 307 | 308) && response.header("location").is_some() {
            return Ok(());
        }
        let page = response.into_page()?;
        let kind = page.header("content-type").unwrap_or("text/html").to_ascii_lowercase();
        let kind = kind.split(';').next().unwrap_or_default().trim();
        if !matches!(kind, "text/html" | "application/xhtml+xml" | "text/plain" | "text/xml" | "application/xml") {
            let reason =
                "The address leads to a file, not to a web page. Watch the file's own address, without the browser.";
            return Err(Failure::new(FailureKind::Unexpected, reason));
        }
        let mut traffic = self.traffic();
        traffic.document = Some(Page { bytes: Default::default(), ..page });
        traffic.missing.clear();
        traffic.data = Data::default();
        Ok(())
    }

    fn note_data(&self, url: &Url, resource: Resource, is_get: bool, result: &Result<Response, Failure>) {
        let mut traffic = self.traffic();
        let is_own = traffic.document.as_ref().is_some_and(|document| document.final_url.origin() == url.origin());
        let is_data = resource == Resource::Data;
        let is_redirect = result.as_ref().is_ok_and(|response| (300..400).contains(&response.status));
        if is_redirect || !(is_data || (is_own && resource == Resource::Script)) {
            return;
        }
        match result.as_ref().map_err(Failure::clone).and_then(|response| response.check_status().map(|()| response)) {
            Ok(Response { body, .. }) => {
                traffic.data.refused.remove(url);
                let sample = || (url.clone(), body[..body.len().min(SAMPLE_BYTES)].to_vec());
                traffic.data.answered.extend(is_data.then(sample));
            }
            Err(failure) => {
                let asked_for_data = is_data && (is_get || is_own);
                traffic.data.refused.insert(url.clone(), Refusal { failure, asked_for_data });
            }
        }
    }

    fn note_part(&self, mut url: Url, result: &Result<Response, Failure>) {
        let failure =
            result.as_ref().map_or_else(|failure| Some(failure.clone()), |response| response.check_status().err());
        let mut traffic = self.traffic();
        if traffic.document.as_ref().is_none_or(|document| document.final_url.origin() != url.origin()) {
            return;
        }
        // A page's own retry may carry another query.
        url.set_query(None);
        match failure.filter(|failure| {
            failure.is_passing() || matches!(failure.kind, FailureKind::TooLarge | FailureKind::Challenge)
        }) {
            Some(failure) => traffic.missing.insert(url, failure),
            None => traffic.missing.remove(&url),
        };
    }

    fn traffic(&self) -> MutexGuard<'_, Traffic> {
        self.traffic.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn is_passed_on(header: &str) -> bool {
    !NOT_PASSED_ON.iter().any(|name| name.eq_ignore_ascii_case(header))
}

fn fulfilment(id: &Value, response: &Response) -> Value {
    let headers = response.headers.iter().filter(|(name, _)| is_passed_on(name));
    json!({
        "requestId": id,
        "responseCode": response.status,
        // Chromium refuses a status that it does not know, unless it comes with a phrase.
        "responsePhrase": if response.status == 200 { "OK" } else { "Status" },
        "responseHeaders": headers.map(|(name, value)| json!({"name": name, "value": value})).collect::<Value>(),
        "body": BASE64_STANDARD.encode(&response.body),
    })
}
