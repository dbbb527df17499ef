//! The structured versions that a page names of itself, in its markup or in its `Link` header.

use std::sync::LazyLock;

use lwd_document::{Alternate, AlternateKind};
use regex::Regex;
use scraper::Html;
use url::Url;

use super::links::base_of;
use super::page::attribute;
use crate::one_line;

const MAX_ALTERNATES: usize = 10;
const MAX_URL_BYTES: usize = 4096;
const MAX_TITLE_CHARS: usize = 200;

pub(super) fn in_markup(html: &Html, base: Option<&Url>) -> Vec<Alternate> {
    let mut found = Vec::new();
    let tags = html.tree.values().filter_map(|node| node.as_element());
    for tag in tags.filter(|tag| matches!(tag.name(), "link" | "a")) {
        add(&mut found, base, attribute(tag, "href").unwrap_or_default(), |name| attribute(tag, name));
    }
    found
}

/// Adds those of a `Link` header (RFC 8288) that was served from `url`.
pub fn add_alternates(found: &mut Vec<Alternate>, header: &str, url: Option<&str>) {
    const PARAMETER: &str = r#"\s*;\s*([^\s;,=]+)(?:\s*=\s*(?:"([^"]*)"|([^\s;,]*)))?"#;
    static PATTERNS: LazyLock<[Regex; 2]> = LazyLock::new(|| {
        [format!("<([^>]*)>((?:{PARAMETER})*)").as_str(), PARAMETER].map(|it| Regex::new(it).expect("a fixed pattern"))
    });
    let ([links, parameters], base) = (&*PATTERNS, base_of(url, None));
    for link in links.captures_iter(header) {
        let rest = link.get(2).map_or("", |rest| rest.as_str());
        add(found, base.as_ref(), &link[1], |name| {
            let parameter = parameters.captures_iter(rest).find(|parameter| parameter[1].eq_ignore_ascii_case(name))?;
            parameter.get(2).or(parameter.get(3)).map(|value| value.as_str())
        });
    }
}

fn add<'a>(found: &mut Vec<Alternate>, base: Option<&Url>, target: &str, says: impl Fn(&str) -> Option<&'a str>) {
    let is_alternate =
        says("rel").is_some_and(|rel| rel.split_whitespace().any(|it| it.eq_ignore_ascii_case("alternate")));
    if !is_alternate || found.len() == MAX_ALTERNATES || target.trim().is_empty() {
        return;
    }
    let media_type = says("type").and_then(|it| it.split(';').next()).unwrap_or_default();
    let kind = match media_type.trim().to_ascii_lowercase().as_str() {
        "application/akn+xml" => AlternateKind::AkomaNtoso,
        "application/rss+xml" | "application/atom+xml" | "application/feed+json" => AlternateKind::Feed,
        "application/xml" | "text/xml" => AlternateKind::Xml,
        _ => return,
    };
    let Ok(url) = Url::options().base_url(base).parse(target.trim()) else { return };
    let is_usable = matches!(url.scheme(), "http" | "https") && url.as_str().len() <= MAX_URL_BYTES;
    if is_usable && found.iter().all(|known| known.url != url.as_str()) {
        let title = says("title").map(|title| one_line(title).chars().take(MAX_TITLE_CHARS).collect::<String>());
        found.push(Alternate { kind, url: url.into(), title: title.filter(|title| !title.is_empty()) });
        found.sort_by_key(|alternate| alternate.kind);
    }
}
