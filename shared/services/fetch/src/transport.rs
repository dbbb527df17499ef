//! One guarded request and its answer: no redirects, no robots.txt.

use std::time::Duration;

use bytes::Bytes;
use http::{HeaderName, HeaderValue, Method};
use url::Url;

use crate::{Failure, FailureKind, Guard, Page, SetupError, visit};

/// A server that sends nothing for this long is taken to be gone.
const SILENCE: Duration = Duration::from_secs(30);
/// Enough of an error page to tell a challenge from a plain refusal.
const ERROR_BODY_BYTES: usize = 256 * 1024;

/// A single HTTP request. Its headers may hold secrets, so it has no `Debug`.
#[derive(Clone)]
pub struct Request {
    /// The HTTP method.
    pub method: Method,
    /// Where to send it.
    pub url: Url,
    /// Headers that HTTP cannot carry are left out.
    pub headers: Vec<(String, String)>,
    /// Empty for no body.
    pub body: Bytes,
}

impl Request {
    pub(crate) fn get(url: Url, headers: Vec<(String, String)>) -> Request {
        Request { method: Method::GET, url, headers, body: Bytes::new() }
    }
}

/// The answer to a single request, whatever its status.
#[derive(Debug, Clone)]
pub struct Response {
    /// The address that was asked for.
    pub url: Url,
    /// The HTTP status.
    pub status: u16,
    /// With lower-case names.
    pub headers: Vec<(String, String)>,
    /// Decompressed. Only the beginning of a long error page is kept.
    pub body: Bytes,
}

impl Response {
    /// The first header of this name, in any letter case.
    pub fn header(&self, name: &str) -> Option<&str> {
        visit::header(&self.headers, name)
    }

    /// The page, or what the status means if there is none.
    pub fn into_page(mut self) -> Result<Page, Failure> {
        self.check_status()?;
        self.headers.retain(|(name, _)| !name.starts_with("set-cookie"));
        Ok(Page { bytes: self.body, status: self.status, headers: self.headers, final_url: self.url })
    }

    /// Where a redirect leads, or `None` if this is no redirect.
    pub(crate) fn redirect(&self) -> Option<Result<Url, Failure>> {
        matches!(self.status, 301 | 302 | 303 | 307 | 308).then(|| {
            self.header("location").and_then(|location| self.url.join(location).ok()).ok_or_else(|| {
                let reason = format!("The site redirects (HTTP {}) without saying where to.", self.status);
                Failure::new(FailureKind::Redirects, reason)
            })
        })
    }
}

/// What to do with a body that is longer than this many bytes.
#[derive(Clone, Copy)]
pub(crate) enum Beyond {
    Fail(usize),
    Cut(usize),
}

#[derive(Clone)]
pub(crate) struct Transport {
    guard: Guard,
    client: reqwest::Client,
    proxied: bool,
}

impl Transport {
    pub(crate) fn new(guard: Guard, proxy: Option<&str>) -> Result<Transport, SetupError> {
        let proxy = proxy.map(str::trim).filter(|proxy| !proxy.is_empty()).map(parse_proxy).transpose()?;
        let builder = match &proxy {
            None => guard.client(),
            Some(proxy) => guard
                .client_trusting(proxy.host_str().map(str::to_owned))
                .proxy(reqwest::Proxy::all(proxy.as_str()).map_err(|_| SetupError::Proxy)?),
        };
        // Old government servers send headers that only browsers forgive.
        let client = builder
            .read_timeout(SILENCE)
            .http1_title_case_headers()
            .http1_allow_obsolete_multiline_headers_in_responses(true)
            .http1_allow_spaces_after_header_name_in_responses(true)
            .http1_ignore_invalid_headers_in_responses(true)
            .build()?;
        Ok(Transport { guard, client, proxied: proxy.is_some() })
    }

    pub(crate) fn guard(&self) -> &Guard {
        &self.guard
    }

    pub(crate) async fn send(&self, request: Request, beyond: Beyond) -> Result<Response, Failure> {
        let Request { method, url, headers, body } = request;
        self.guard.check(&url)?;
        if self.proxied {
            self.guard.check_resolved(&url).await?;
        }
        let mut builder = self.client.request(method, url.clone());
        for (name, value) in headers {
            if let (Ok(name), Ok(value)) = (HeaderName::try_from(name), HeaderValue::try_from(value)) {
                builder = builder.header(name, value);
            }
        }
        if !body.is_empty() {
            builder = builder.body(body);
        }
        let response = builder.send().await?;
        let status = response.status();
        let headers = response.headers().iter();
        let headers = headers.map(|(name, value)| (name.to_string(), header_text(value))).collect();
        let body = if status.is_success() {
            read_body(response, beyond).await?
        } else {
            // The status says it all; a broken error page must not hide it.
            read_body(response, Beyond::Cut(ERROR_BODY_BYTES)).await.unwrap_or_default()
        };
        Ok(Response { url, status: status.as_u16(), headers, body })
    }
}

fn parse_proxy(proxy: &str) -> Result<Url, SetupError> {
    Url::parse(proxy)
        .ok()
        .filter(|url| matches!(url.scheme(), "http" | "https" | "socks5" | "socks5h") && url.has_host())
        .ok_or(SetupError::Proxy)
}

/// UTF-8 where it is that, else Latin-1, as browsers read a header.
fn header_text(value: &HeaderValue) -> String {
    let bytes = value.as_bytes();
    std::str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned)
}

async fn read_body(mut response: reqwest::Response, beyond: Beyond) -> Result<Bytes, Failure> {
    if let Beyond::Fail(limit) = beyond
        && response.content_length().is_some_and(|length| length > limit as u64)
    {
        return Err(too_large(limit));
    }
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await? {
        body.extend_from_slice(&chunk);
        match beyond {
            Beyond::Fail(limit) if body.len() > limit => return Err(too_large(limit)),
            Beyond::Cut(limit) if body.len() >= limit => {
                body.truncate(limit);
                break;
            }
            _ => {}
        }
    }
    Ok(body.into())
}

fn too_large(limit: usize) -> Failure {
    let reason = format!("The document is too large: the limit is {} MB.", limit.div_ceil(1024 * 1024));
    Failure::new(FailureKind::TooLarge, reason)
}
