//! What to visit, and what came back.

use base64::prelude::{BASE64_STANDARD, Engine};
use bytes::Bytes;
use http::{HeaderName, HeaderValue, Method};
use url::Url;

use crate::{Refusal, Request};

const MAX_HEADER_BYTES: usize = 8192;

/// Headers that steer the connection, or would make a server send something other than the whole page.
const RESERVED_HEADERS: [&str; 11] = [
    "accept-encoding",
    "connection",
    "content-length",
    "expect",
    "host",
    "keep-alive",
    "range",
    "te",
    "trailer",
    "transfer-encoding",
    "upgrade",
];

/// What a register is sent that answers only to a POST.
#[derive(Clone)]
pub struct Post {
    /// The body's media type, unless the source has a header of its own for that.
    pub content_type: &'static str,
    /// A form or JSON, encoded.
    pub body: Bytes,
}

impl Post {
    /// Turns a plain request into this POST.
    pub fn apply(&self, request: &mut Request) {
        (request.method, request.body) = (Method::POST, self.body.clone());
        if header(&request.headers, "content-type").is_none() {
            request.headers.push(("content-type".to_owned(), self.content_type.to_owned()));
        }
    }
}

/// One visit to a source. It holds secrets, so it has no `Debug`.
#[derive(Clone)]
pub struct Visit {
    /// The source's address.
    pub url: Url,
    /// Secret; never sent to another origin.
    pub headers: Vec<(String, String)>,
    /// User name and password; never sent to another origin.
    pub basic_auth: Option<(String, String)>,
    /// The `ETag` of the version that the caller has.
    pub etag: Option<String>,
    /// The `Last-Modified` of the version that the caller has.
    pub last_modified: Option<String>,
    /// Whether the site's robots.txt is obeyed.
    pub respect_robots: bool,
    /// Sent to `url` in place of a GET.
    pub post: Option<Post>,
}

impl Visit {
    /// A plain visit that obeys robots.txt.
    pub fn to(url: Url) -> Visit {
        Visit {
            url,
            headers: Vec::new(),
            basic_auth: None,
            etag: None,
            last_modified: None,
            respect_robots: true,
            post: None,
        }
    }

    /// Adds this visit's secrets to the headers of a request for `url`, if that has the source's own origin.
    pub fn add_secrets(&self, url: &Url, headers: &mut Vec<(String, String)>) -> Result<(), Refusal> {
        if url.origin() != self.url.origin() {
            return Ok(());
        }
        let basic = self.basic_auth.iter().map(|(user, password)| {
            ("authorization".to_owned(), format!("Basic {}", BASE64_STANDARD.encode(format!("{user}:{password}"))))
        });
        for (name, value) in self.headers.iter().cloned().chain(basic) {
            check_header(&name, &value)?;
            let (name, value) = (name.trim().to_ascii_lowercase(), value.trim().to_owned());
            match headers.iter_mut().find(|(present, _)| present.eq_ignore_ascii_case(&name)) {
                Some((_, cookies)) if name == "cookie" => *cookies = merge_cookies(&value, cookies),
                Some((_, present)) => *present = value,
                None => headers.push((name, value)),
            }
        }
        Ok(())
    }
}

/// A cookie that the site has just set replaces the stored one of the same name.
fn merge_cookies(stored: &str, fresh: &str) -> String {
    fn name(cookie: &str) -> &str {
        cookie.split('=').next().unwrap_or_default().trim()
    }
    let kept = stored.split(';').filter(|cookie| !fresh.split(';').any(|newer| name(newer) == name(cookie)));
    kept.chain([fresh]).map(str::trim).collect::<Vec<_>>().join("; ")
}

/// Whether a source may send this header. The refusal never repeats the value.
pub fn check_header(name: &str, value: &str) -> Result<(), Refusal> {
    if name.len() + value.len() > MAX_HEADER_BYTES {
        return Err(Refusal::new("A header may be at most 8,192 characters long."));
    }
    let name = HeaderName::try_from(name.trim())
        .map_err(|_| Refusal::new("A header's name is one word of letters, digits and hyphens, such as X-Api-Key."))?;
    let word = name.as_str();
    if RESERVED_HEADERS.contains(&word) || word.starts_with("proxy-") || word.starts_with("if-") {
        return Err(Refusal::new(format!("The header {name} is set automatically and cannot be changed.")));
    }
    HeaderValue::try_from(value.trim()).map(drop).map_err(|_| {
        Refusal::new(format!("The value of the header {name} contains a line break or another invisible character."))
    })
}

/// The result of a visit that worked.
#[derive(Debug, Clone)]
pub enum Fetched {
    /// The server says that the caller's version is still current.
    NotModified,
    /// The page as served.
    Page(Page),
}

/// A page as it was served, decompressed.
#[derive(Debug, Clone)]
pub struct Page {
    /// The body.
    pub bytes: Bytes,
    /// The HTTP status.
    pub status: u16,
    /// With lower-case names, and without `set-cookie`.
    pub headers: Vec<(String, String)>,
    /// Where the redirects ended.
    pub final_url: Url,
}

impl Page {
    /// The first header of this name, in any letter case.
    pub fn header(&self, name: &str) -> Option<&str> {
        header(&self.headers, name)
    }
}

pub(crate) fn header<'a>(headers: &'a [(String, String)], name: &str) -> Option<&'a str> {
    headers.iter().find(|(present, _)| present.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
}
