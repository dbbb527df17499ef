//! Cookies for the length of one redirect chain: some sites set one and redirect until it comes back.

use std::time::SystemTime;

use url::Url;

use crate::Response;

const MAX_COOKIES: usize = 50;
const MAX_COOKIE_BYTES: usize = 4096;

#[derive(Default)]
pub(crate) struct Jar(Vec<Cookie>);

struct Cookie {
    name: String,
    value: String,
    domain: String,
    subdomains: bool,
    path: String,
    secure: bool,
    expired: bool,
}

impl Jar {
    pub(crate) fn keep_from(&mut self, response: &Response) {
        let lines =
            response.headers.iter().filter(|(name, line)| name == "set-cookie" && line.len() <= MAX_COOKIE_BYTES);
        for cookie in lines.filter_map(|(_, line)| Cookie::parse(line, &response.url)) {
            self.0.retain(|old| (&old.name, &old.domain, &old.path) != (&cookie.name, &cookie.domain, &cookie.path));
            if !cookie.expired && self.0.len() < MAX_COOKIES {
                self.0.push(cookie);
            }
        }
    }

    /// The `Cookie` header for a request to `url`.
    pub(crate) fn header_for(&self, url: &Url) -> Option<String> {
        let sent = self.0.iter().filter(|cookie| cookie.goes_to(url));
        let pairs: Vec<_> = sent.map(|cookie| format!("{}={}", cookie.name, cookie.value)).collect();
        (!pairs.is_empty()).then(|| pairs.join("; "))
    }
}

impl Cookie {
    fn parse(line: &str, url: &Url) -> Option<Cookie> {
        let mut parts = line.split(';');
        let (name, value) = parts.next()?.split_once('=')?;
        let mut cookie = Cookie {
            name: name.trim().to_owned(),
            value: value.trim().to_owned(),
            domain: url.host_str()?.to_owned(),
            subdomains: false,
            path: url.path().rsplit_once('/').map_or("", |(folder, _)| folder).to_owned(),
            secure: false,
            expired: false,
        };
        let mut max_age = None;
        for part in parts {
            let (attribute, value) = part.split_once('=').unwrap_or((part, ""));
            let value = value.trim();
            match attribute.trim().to_ascii_lowercase().as_str() {
                "domain" if !value.is_empty() => {
                    let domain = value.trim_start_matches('.').to_ascii_lowercase();
                    if url.host_str() != Some(&domain) && !(domain.contains('.') && is_below(url, &domain)) {
                        return None;
                    }
                    (cookie.domain, cookie.subdomains) = (domain, true);
                }
                "path" if value.starts_with('/') => cookie.path = value.trim_end_matches('/').to_owned(),
                "secure" => cookie.secure = true,
                "max-age" => max_age = value.parse::<i64>().ok(),
                "expires" => {
                    let time = httpdate::parse_http_date(value).or(httpdate::parse_http_date(&value.replace('-', " ")));
                    cookie.expired = time.is_ok_and(|time| time <= SystemTime::now());
                }
                _ => {}
            }
        }
        cookie.expired = max_age.map_or(cookie.expired, |seconds| seconds <= 0);
        Some(cookie)
    }

    fn goes_to(&self, url: &Url) -> bool {
        (url.host_str() == Some(&self.domain) || self.subdomains && is_below(url, &self.domain))
            && url.path().strip_prefix(&self.path).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
            && (!self.secure || url.scheme() == "https")
    }
}

fn is_below(url: &Url, domain: &str) -> bool {
    url.domain().and_then(|host| host.strip_suffix(domain)).is_some_and(|rest| rest.ends_with('.'))
}
