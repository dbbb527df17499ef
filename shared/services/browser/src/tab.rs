//! One page in the browser: open it, wait for it, act on it, read it.

use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use bytes::Bytes;
use lwd_fetch::{Failure, FailureKind, Page, Visit, check_landing};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::time::{Instant, sleep};
use url::Url;

use crate::devtools::{Error, Session};
use crate::marks::WORD;
use crate::network::{Data, Network, interception};
use crate::step::Outcome;
use crate::{Step, Word};

const WIDTH: u32 = 1280;
const HEIGHT: u32 = 900;
const MAX_SCREENSHOT_HEIGHT: f64 = 6000.0;
const MAX_PAGE_BYTES: usize = 50 * 1024 * 1024;
const MAX_WORDS: usize = 20_000;
const POLL: Duration = Duration::from_millis(150);
const QUIET: Duration = Duration::from_millis(750);
/// A page with fewer letters than this is probably still saying "Loading", and must be quiet for longer.
const FEW_LETTERS: usize = 100;
const QUIET_WHEN_BARE: Duration = Duration::from_secs(4);

/// A page after its scripts and the steps have run.
#[derive(Debug, Clone)]
pub struct Rendered {
    /// The DOM as UTF-8 HTML, without scripts.
    pub page: Page,
    /// A PNG of the page's top 6,000 pixels.
    pub screenshot: Bytes,
    /// Where the page's words are on that.
    pub words: Vec<Word>,
    pub(crate) data: Data,
}

/// How long a render may take.
#[derive(Debug, Clone, Copy)]
pub struct Timing {
    /// For everything, from the browser's start to the screenshot.
    pub whole: Duration,
    /// How long to wait for a restless page before it is taken as it is.
    pub settle: Duration,
    /// How long a step waits for its element.
    pub step: Duration,
}

impl Default for Timing {
    fn default() -> Timing {
        Timing { whole: Duration::from_secs(120), settle: Duration::from_secs(15), step: Duration::from_secs(15) }
    }
}

pub(crate) struct Tab {
    pub session: Session,
    /// A tab's main frame has the id of its target.
    pub frame: String,
    timing: Timing,
}

#[derive(Deserialize, PartialEq)]
struct State {
    parsed: bool,
    letters: usize,
}

#[derive(Deserialize)]
struct Snapshot {
    url: Url,
    html: Option<String>,
}

impl Tab {
    pub(crate) async fn open(browser: &Session, context: Option<Value>, timing: Timing) -> Result<Tab, Error> {
        let in_context = |mut params: Value| {
            if let Some(context) = &context {
                params["browserContextId"] = context.clone();
            }
            params
        };
        browser.call("Browser.setDownloadBehavior", in_context(json!({"behavior": "deny"}))).await?;
        let created = browser.call("Target.createTarget", in_context(json!({"url": "about:blank"}))).await?;
        let frame = created["targetId"].as_str().unwrap_or_default().to_owned();
        let attached = browser.call("Target.attachToTarget", json!({"targetId": frame, "flatten": true})).await?;
        let session = browser.attached(&attached["sessionId"]);
        let screen = json!({"width": WIDTH, "height": HEIGHT, "deviceScaleFactor": 1, "mobile": false});
        let commands = [("Emulation.setDeviceMetricsOverride", screen), ("Inspector.enable", json!({}))];
        for (method, params) in interception().into_iter().chain(commands) {
            session.call(method, params).await?;
        }
        Ok(Tab { session, frame, timing })
    }

    pub(crate) async fn render(
        &self,
        network: &Network<'_>,
        visit: &Visit,
        steps: &[Step],
    ) -> Result<Rendered, Failure> {
        let navigation = self.session.call("Page.navigate", json!({"url": visit.url})).await?;
        match navigation["errorText"].as_str() {
            None | Some("") => {}
            Some("net::ERR_TOO_MANY_REDIRECTS") => {
                return Err(Failure::new(FailureKind::Redirects, "The site redirects in a loop and shows no page."));
            }
            Some(code) => return Err(not_shown(code)),
        }
        self.settle(network).await?;
        for (number, step) in (1..).zip(steps) {
            let outcome = self.carry_out(step).await?;
            // A step may fail for want of a script, and then that is the cause to name.
            step.check(number, outcome).or_else(|failure| network.check_whole().and(Err(failure)))?;
            self.settle(network).await?;
        }
        // Whoever names what to wait for has said when the page is whole enough.
        let mut data = network.take_data();
        match steps.last() {
            Some(Step::WaitFor { .. }) => data.refused.clear(),
            _ => network.check_whole()?,
        }
        let page = self.page(network).await?;
        check_landing(&visit.url, &page.final_url)?;
        let area = json!({"pattern": WORD, "width": WIDTH, "height": MAX_SCREENSHOT_HEIGHT, "most": MAX_WORDS});
        let words = self.run(include_str!("scripts/words.js"), area).await?.unwrap_or_default();
        Ok(Rendered { page, screenshot: self.screenshot().await?, words, data })
    }

    /// Waits until requests and text have rested for a moment. Some pages never rest, and are taken as they are.
    async fn settle(&self, network: &Network<'_>) -> Result<(), Failure> {
        let started = Instant::now();
        let (mut last, mut since) = (None, started);
        loop {
            let state: Option<State> = self.run(include_str!("scripts/state.js"), Value::Null).await?;
            let parsed = state.as_ref().is_some_and(|state| state.parsed);
            let now = state.zip(network.idle_after());
            if now != last {
                (last, since) = (now, Instant::now());
            }
            let needed = |state: &State| if state.letters < FEW_LETTERS { QUIET_WHEN_BARE } else { QUIET };
            let rested = last.as_ref().is_some_and(|(state, _)| since.elapsed() >= needed(state));
            if parsed && (rested || started.elapsed() >= self.timing.settle) {
                return Ok(());
            }
            sleep(POLL).await;
        }
    }

    async fn carry_out(&self, step: &Step) -> Result<Outcome, Failure> {
        let started = Instant::now();
        loop {
            let outcome = self.run(include_str!("scripts/step.js"), json!(step)).await?.unwrap_or(Outcome::Missing);
            if !outcome.may_pass() || started.elapsed() >= self.timing.step {
                return Ok(outcome);
            }
            sleep(POLL).await;
        }
    }

    async fn page(&self, network: &Network<'_>) -> Result<Page, Failure> {
        let snapshot = self.run(include_str!("scripts/snapshot.js"), MAX_PAGE_BYTES.into()).await?;
        let Snapshot { url, html } =
            snapshot.ok_or_else(|| Failure::new(FailureKind::Browser, "The page moved on while it was being read."))?;
        // Anything else is the browser's own error page, or no web page at all.
        let document = network.document().filter(|document| document.final_url.origin() == url.origin());
        let Page { status, mut headers, .. } = document.ok_or_else(|| not_shown("it led away from the web"))?;
        let html = html.filter(|html| html.len() <= MAX_PAGE_BYTES);
        let html =
            html.ok_or_else(|| Failure::new(FailureKind::TooLarge, "The page is too large: the limit is 50 MB."))?;
        // These describe the shell, which stays the same while what it loads changes.
        headers
            .retain(|(name, _)| !matches!(name.as_str(), "content-type" | "content-length" | "etag" | "last-modified"));
        headers.push(("content-type".to_owned(), "text/html; charset=utf-8".to_owned()));
        Ok(Page { bytes: html.into(), status, headers, final_url: url })
    }

    async fn screenshot(&self) -> Result<Bytes, Failure> {
        let metrics = self.session.call("Page.getLayoutMetrics", json!({})).await?;
        let height = metrics["cssContentSize"]["height"]
            .as_f64()
            .unwrap_or_default()
            .clamp(HEIGHT.into(), MAX_SCREENSHOT_HEIGHT);
        let clip = json!({"x": 0, "y": 0, "width": WIDTH, "height": height, "scale": 1});
        let params = json!({"format": "png", "clip": clip, "captureBeyondViewport": true});
        let picture = self.session.call("Page.captureScreenshot", params).await?;
        let png = picture["data"].as_str().and_then(|data| BASE64_STANDARD.decode(data).ok());
        png.map(Bytes::from).ok_or_else(|| Failure::new(FailureKind::Browser, "The browser gave no screenshot."))
    }

    /// Calls a function where the page's own scripts cannot reach it. `None` if the page was between documents.
    async fn run<T: DeserializeOwned>(&self, function: &str, argument: Value) -> Result<Option<T>, Error> {
        let call = async {
            let world = self
                .session
                .call("Page.createIsolatedWorld", json!({"frameId": self.frame, "worldName": "lwd"}))
                .await?;
            let expression = format!("({function})({argument})");
            let params =
                json!({"expression": expression, "contextId": world["executionContextId"], "returnByValue": true});
            self.session.call("Runtime.evaluate", params).await
        };
        match call.await {
            Ok(mut reply) => Ok(serde_json::from_value(reply["result"]["value"].take()).ok()),
            Err(Error::Refused { .. }) => Ok(None),
            Err(closed) => Err(closed),
        }
    }
}

fn not_shown(why: &str) -> Failure {
    Failure::new(FailureKind::Unexpected, format!("The browser could not show the page ({why})."))
}
