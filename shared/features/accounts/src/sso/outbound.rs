//! Requests to a provider: behind the address guard, small and quick.

use std::time::Duration;

use axum::http::Method;
use lwd_fetch::{Failure, Fetched, Fetcher, Guard, Limits, Request, Response, Visit};
use lwd_platform::{Error, ErrorKind, Platform, Result};
use url::Url;

/// A sign-in makes up to five requests, and API Gateway waits 29 seconds.
const TIME: Duration = Duration::from_secs(5);
const BYTES: usize = 1 << 20;

/// Why a provider was of no use, in a sentence for the person who waits.
#[derive(Debug)]
pub(crate) struct Trouble {
    pub cause: String,
    passing: bool,
}

impl Trouble {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), passing: false }
    }

    /// As the fault of what was typed into a field.
    pub(crate) fn in_field(self, field: &str) -> Error {
        Error::invalid(field, self.cause)
    }
}

impl From<Failure> for Trouble {
    fn from(failure: Failure) -> Self {
        Self { passing: failure.is_passing(), cause: failure.reason }
    }
}

impl From<Trouble> for Error {
    fn from(trouble: Trouble) -> Self {
        if trouble.passing {
            let detail = format!("Your organisation's sign-in provider cannot be reached. {}", trouble.cause);
            return Error::new(ErrorKind::Unavailable, detail);
        }
        Error::new(ErrorKind::Forbidden, trouble.cause)
    }
}

pub(crate) struct Outbound {
    guard: Guard,
    fetcher: Fetcher,
    allows_http: bool,
}

impl Outbound {
    pub(crate) fn new(platform: &Platform) -> Result<Self> {
        let guard = Guard::new(platform.allows_private_hosts());
        let fetcher = Fetcher::new(guard.clone(), None).map_err(Error::internal)?;
        let fetcher = fetcher.with_limits(Limits { time: TIME, bytes: BYTES, ..Limits::default() });
        Ok(Self { guard, fetcher, allows_http: platform.allows_private_hosts() })
    }

    /// An address that may be dialled, or that a browser may be sent to.
    pub(crate) fn address(&self, text: &str) -> Result<Url, Trouble> {
        if !self.allows_http && Url::parse(text).is_ok_and(|url| url.scheme() != "https") {
            return Err(Trouble::new("A sign-in provider's addresses must start with https://."));
        }
        Ok(self.guard.check_url(text).map_err(Failure::from)?)
    }

    /// Like [`Outbound::address`], for one that was typed, perhaps without its scheme.
    pub(crate) fn typed_address(&self, text: &str) -> Result<Url, Trouble> {
        if text.contains("://") { self.address(text) } else { self.address(&format!("https://{text}")) }
    }

    /// A public document, after any redirects.
    pub(crate) async fn document(&self, url: &str) -> Result<Vec<u8>, Trouble> {
        let visit = Visit { respect_robots: false, ..Visit::to(self.address(url)?) };
        match self.fetcher.fetch(&visit).await? {
            Fetched::Page(page) => self.address(page.final_url.as_str()).map(|_| page.bytes.into()),
            Fetched::NotModified => Err(Trouble::new("The provider's answer is empty.")),
        }
    }

    /// A request with credentials, which follows no redirect. With a form it is a POST.
    pub(crate) async fn ask(
        &self,
        url: &str,
        authorization: Option<String>,
        form: Option<String>,
    ) -> Result<Response, Trouble> {
        let mut headers = vec![("accept".to_owned(), "application/json".to_owned())];
        headers.extend(authorization.map(|value| ("authorization".to_owned(), value)));
        let method = if form.is_some() { Method::POST } else { Method::GET };
        if form.is_some() {
            headers.push(("content-type".to_owned(), "application/x-www-form-urlencoded".to_owned()));
        }
        let request = Request { method, url: self.address(url)?, headers, body: form.unwrap_or_default().into() };
        Ok(self.fetcher.send(request).await?)
    }
}
