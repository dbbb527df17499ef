//! What an answer's status and headers mean.

use std::time::{Duration, SystemTime};

use crate::{Failure, FailureKind, Response};

/// A longer `Retry-After` is more likely a mistake than a wish, and would leave a source unwatched.
const LONGEST_WAIT: Duration = Duration::from_secs(24 * 60 * 60);

/// Found in the refusals of bot-protection services. A bare "captcha" is not enough: error pages carry contact forms.
const CHALLENGE_MARKS: [&str; 12] = [
    "_cf_chl_opt",
    "_incapsula_resource",
    "are you a robot",
    "captcha-delivery",
    "checking your browser",
    "complete the captcha",
    "enable javascript and cookies",
    "px-captcha",
    "solve the captcha",
    "<title>just a moment",
    "you are a human",
    "you are human",
];

/// Reads a `Retry-After` header, in seconds or as a date, up to one day.
pub fn retry_after(value: &str) -> Option<Duration> {
    let value = value.trim();
    let wait = match value.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Duration::from_secs_f64(seconds.min(LONGEST_WAIT.as_secs_f64())),
        Ok(_) => return None,
        Err(_) => httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).unwrap_or_default(),
    };
    Some(wait.min(LONGEST_WAIT))
}

impl Response {
    /// Fails unless the request succeeded.
    pub fn check_status(&self) -> Result<(), Failure> {
        let (kind, what, advice) = match self.status {
            _ if self.is_challenge() => (
                FailureKind::Challenge,
                "The site answered with a bot challenge, a test for human visitors, instead of the page",
                " Ask its owner to admit this monitor, or watch another address that has the same text.",
            ),
            200..=299 => return Ok(()),
            401 => (FailureKind::Denied, "The site asks for a sign-in", " Add or correct the source's credentials."),
            402 => (FailureKind::Denied, "The site asks for payment", ""),
            403 => (FailureKind::Denied, "The site refused access", " It may bar automated visitors or this country."),
            404 => (FailureKind::NotFound, "The page was not found", " It may have been moved or withdrawn."),
            405 => {
                (FailureKind::Unexpected, "The site rejected this kind of request", " Check whether it needs a POST.")
            }
            407 => (FailureKind::Denied, "The proxy asks for a sign-in", " The operator must correct its settings."),
            408 => (FailureKind::TimedOut, "The site gave up waiting for the request", ""),
            410 => (FailureKind::NotFound, "The site says that the page was removed for good", ""),
            429 => (FailureKind::RateLimited, "The site asks for fewer visits", ""),
            451 => (FailureKind::Denied, "The site withholds the page for legal reasons", ""),
            503 => (FailureKind::ServerError, "The site is unavailable, through maintenance or overload", ""),
            500..=599 => (FailureKind::ServerError, "The site has a fault of its own", ""),
            400..=499 => (FailureKind::Unexpected, "The site rejected the request", " Check the address."),
            _ => (FailureKind::Unexpected, "The site's answer was not a whole page", ""),
        };
        Err(self.failure(kind, what, advice))
    }

    /// Fails for a success that brought something else than the whole document.
    pub(crate) fn check_whole(&self) -> Result<(), Failure> {
        let range = self.header("content-range").and_then(|range| range.strip_prefix("bytes 0-")?.split_once('/'));
        let what = match self.status {
            200 | 201 | 203 => return Ok(()),
            206 if range.is_some_and(|(_, all)| all.parse() == Ok(self.body.len())) => return Ok(()),
            202 => "The site is still preparing the document",
            204 | 205 => "The site answered with no content",
            _ => "The site's answer was not a whole page",
        };
        Err(self.failure(FailureKind::NotReady, what, ""))
    }

    fn failure(&self, kind: FailureKind, what: &str, advice: &str) -> Failure {
        let retry_after = self.header("retry-after").and_then(retry_after);
        Failure { kind, reason: format!("{what} (HTTP {}).{advice}", self.status), retry_after }
    }

    /// A challenge that is served as an ordinary page, with no header to say so, is left to the reader of the text.
    fn is_challenge(&self) -> bool {
        let announced = ["cf-mitigated", "x-amzn-waf-action", "x-vercel-mitigated"]
            .iter()
            .any(|name| matches!(self.header(name), Some("challenge" | "captcha")));
        announced
            || matches!(self.status, 401 | 403 | 405 | 429 | 503) && {
                let body = String::from_utf8_lossy(&self.body).to_ascii_lowercase();
                CHALLENGE_MARKS.iter().any(|mark| body.contains(mark))
            }
    }
}
