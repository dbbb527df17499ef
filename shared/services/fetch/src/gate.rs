//! Some publishers send robots to a "request access" page, and want them to use an API instead.

use url::Url;

use crate::{Failure, FailureKind};

/// As an address or a title names such a page, without spaces or hyphens.
const NAMES: [&str; 2] = ["unblock", "requestaccess"];
const API_NAMES: [&str; 4] = ["api", "apis", "developer", "developers"];
const LARGEST_PAGE: usize = 64 * 1024;
const LONGEST_LINK: usize = 120;

/// Fails if a visit ended at such a page. `body` is empty where it is not known.
pub(crate) fn check_gate(asked: &Url, landed: &Url, body: &[u8]) -> Result<(), Failure> {
    let page = String::from_utf8_lossy(if body.len() <= LARGEST_PAGE { body } else { &[] });
    let title = page.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>")).map(|(title, _)| title);
    let titled = title.is_some_and(|title| title.split([':', '|']).any(is_name));
    let moved = (asked.host(), asked.path()) != (landed.host(), landed.path());
    let is_gate = if moved { titled || labels(landed).any(is_name) } else { titled && page.contains("captcha") };
    // Whoever watches a page about getting access is not being kept from it.
    if !is_gate || labels(asked).any(|label| is_name(label) || label.contains("access")) && known_api(asked).is_none() {
        return Ok(());
    }
    let advice = known_api(asked).or_else(|| linked_api(landed, &page)).unwrap_or_else(|| {
        "Watch the publisher's API or feed instead, if it has one, or ask it to admit this monitor.".to_owned()
    });
    let reason = format!("The site sends automated visitors to a \"request access\" page. {advice}");
    Err(Failure::new(FailureKind::Challenge, reason))
}

fn is_name(text: &str) -> bool {
    NAMES.contains(&text.replace(|letter: char| !letter.is_alphanumeric(), "").to_lowercase().as_str())
}

fn labels(url: &Url) -> impl Iterator<Item = &str> {
    url.host_str().unwrap_or_default().split('.').take(1).chain(url.path().split(['/', '.']))
}

/// The address in the publisher's API that answers for the page.
fn known_api(asked: &Url) -> Option<String> {
    let path: Vec<_> = asked.path_segments()?.collect();
    let site = asked.host_str()?.trim_start_matches("www.");
    let (publisher, address) = match (site, &path[..]) {
        ("ecfr.gov", _) => {
            let level = |name: &str| path.iter().find_map(|part| part.strip_prefix(name)?.strip_prefix('-'));
            let within = ["part", "section"].into_iter().filter_map(|name| Some(format!("{name}={}", level(name)?)));
            let query = within.collect::<Vec<_>>().join("&");
            let list = level("title").map(|title| format!("versions/title-{title}.json?{query}"));
            ("eCFR", format!("versioner/v1/{}", list.as_deref().unwrap_or("titles.json").trim_end_matches('?')))
        }
        ("federalregister.gov", ["documents", year, _, _, number, ..]) if year.parse::<u16>().is_ok() => {
            ("The Federal Register", format!("v1/documents/{number}.json"))
        }
        ("federalregister.gov", _) => {
            let search = asked.query().filter(|query| query.contains("conditions")).unwrap_or("order=newest");
            ("The Federal Register", format!("v1/documents.json?{search}"))
        }
        _ => return None,
    };
    Some(format!(
        "{publisher} admits them to its API: watch https://www.{site}/api/{address} instead, \
         or see https://www.{site}/developers/documentation/api/v1 for more."
    ))
}

/// The APIs that the page itself points to.
fn linked_api(landed: &Url, page: &str) -> Option<String> {
    let links = page.split("href=").skip(1).filter_map(|rest| landed.join(rest.split(['"', '\'']).nth(1)?).ok());
    let links = links.filter(|link| link.scheme().starts_with("http") && link.as_str().len() <= LONGEST_LINK);
    let apis = links.filter(|link| labels(link).any(|label| API_NAMES.contains(&label)));
    let apis: Vec<String> = apis.take(2).map(String::from).collect();
    (!apis.is_empty())
        .then(|| format!("Watch the publisher's API instead: see {} for its addresses.", apis.join(" or ")))
}
