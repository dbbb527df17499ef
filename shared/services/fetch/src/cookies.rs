//! Cookies for the length of one redirect chain: some sites set one and redirect until it comes back.

use cookie_store::{Cookie, CookieDomain, CookieStore};
use url::Url;

use crate::Response;

const MAX_COOKIES: usize = 50;
const MAX_COOKIE_BYTES: usize = 4096;

#[derive(Default)]
pub(crate) struct Jar(CookieStore);

impl Jar {
    pub(crate) fn keep_from(&mut self, Response { url, headers, .. }: &Response) {
        let lines = headers.iter().filter(|(name, line)| name == "set-cookie" && line.len() <= MAX_COOKIE_BYTES);
        for cookie in lines.filter_map(|(_, line)| Cookie::parse(line.clone(), url).ok()) {
            // The store has no list of public suffixes, and would share a cookie with a whole top-level domain.
            let too_wide = |domain: &str| !domain.contains('.') && url.host_str() != Some(domain);
            if !matches!(&cookie.domain, CookieDomain::Suffix(domain) if too_wide(domain)) {
                self.0.insert(cookie, url).ok();
            }
        }
    }

    /// The `Cookie` header for a request to `url`.
    pub(crate) fn header_for(&self, url: &Url) -> Option<String> {
        let sent = self.0.get_request_values(url).take(MAX_COOKIES);
        let pairs: Vec<_> = sent.map(|(name, value)| format!("{name}={value}")).collect();
        (!pairs.is_empty()).then(|| pairs.join("; "))
    }
}
