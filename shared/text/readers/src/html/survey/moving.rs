//! Pages that send their visitors on, by a refresh or by a script that does nothing else.

use std::sync::LazyLock;

use ego_tree::NodeRef;
use regex::Regex;
use scraper::{Html, Node};
use url::Url;

use crate::html::page::attribute;

/// Nobody reads a page in this many seconds, so it is not what they came for.
const AT_ONCE: f64 = 5.0;
/// A stub gives time to read its notice. A longer wait is a session's time-out.
const AFTER_A_NOTICE: f64 = 30.0;

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("a valid pattern")
}

/// A comment matches too, so that it hides what it holds.
static SCRIPT: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?is)<!--.*?-->|<script(\s[^>]*)?>(.*?)</script"));
static REFRESH: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"(?is)^\s*([0-9.]+)[\s;,]+(?:url\s*=\s*)?(?:'([^']*)|"([^"]*)|(.*))"#));
static COMMENT: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?m)(?s:/\*.*?\*/)|(?:^|[\s;])//.*$|<!--.*$|-->"));
static SETS_LOCATION: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"\blocation(?:(?:\.href)?\s*=[^=]|\.(?:replace|assign)\s*\()"));
/// A whole script, without its spaces, that sets `location` now, once the page has loaded, or after a time.
static ONLY_MOVES: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r#"(?x)^
        (?:(?:window\.)?(?:setTimeout\(|onload=)(?:function\(\)\{|\(\)=>\{?|["'])){0,2}
        (?:(?:window|document|top|self|parent)\.)*location
        (?:(?:\.href)?=|\.(?:replace|assign)\()
        ["'`](?<url>[^"'`$\\]+)["'`]
        [);}"']*(?:,(?<milliseconds>[0-9]+)[);}]*)?$"#,
    )
});

/// The code in a page's own `<script>` elements.
pub(super) fn inline_scripts(source: &str) -> Vec<&str> {
    let is_code = |found: &regex::Captures| found.get(1).is_none_or(|attributes| !attributes.as_str().contains("json"));
    SCRIPT.captures_iter(source).filter(is_code).filter_map(|found| Some(found.get(2)?.as_str())).collect()
}

/// Whether a script sets `location` at all. Only a browser can tell where to, and when.
pub(super) fn may_move(script: &str) -> bool {
    SETS_LOCATION.is_match(script)
}

pub(super) struct Leaving<'a> {
    pub html: &'a Html,
    pub scripts: &'a [&'a str],
    /// The header.
    pub refresh: Option<&'a str>,
    pub own: &'a Url,
    pub base: &'a Url,
    pub is_short: bool,
}

impl Leaving<'_> {
    pub fn target(&self) -> Option<Url> {
        let (mut refreshes, mut scripts) = (Vec::from_iter(self.refresh), self.scripts.to_vec());
        for node in self.html.tree.nodes() {
            let Node::Element(tag) = node.value() else { continue };
            let is_refresh = || attribute(tag, "http-equiv").is_some_and(|name| name.eq_ignore_ascii_case("refresh"));
            match tag.name() {
                // A visitor who has scripts is not sent on by `<noscript>`.
                "meta" if is_refresh() && !is_in_noscript(node) => refreshes.extend(attribute(tag, "content")),
                "body" => scripts.extend(attribute(tag, "onload")),
                _ => {}
            }
        }
        let mut ways = scripts.into_iter().filter_map(by_script).chain(refreshes.into_iter().filter_map(by_refresh));
        ways.find_map(|(seconds, address)| self.leads_away(seconds, &address))
    }

    fn leads_away(&self, seconds: f64, address: &str) -> Option<Url> {
        let url = self.base.join(address).ok().filter(|url| matches!(url.scheme(), "http" | "https"))?;
        let is_same_path = url.origin() == self.own.origin() && url.path() == self.own.path();
        let follows = match is_same_path {
            // A page that refreshes itself may add a query, to get past caches.
            true => self.is_short && seconds <= 1.0 && url.query() != self.own.query(),
            false => seconds <= if self.is_short { AFTER_A_NOTICE } else { AT_ONCE },
        };
        (follows && !address.is_empty()).then_some(url)
    }
}

fn is_in_noscript(node: NodeRef<Node>) -> bool {
    node.ancestors().any(|around| around.value().as_element().is_some_and(|tag| tag.name() == "noscript"))
}

/// After how many seconds, and where to.
fn by_refresh(content: &str) -> Option<(f64, String)> {
    let found = REFRESH.captures(content)?;
    let address = (2..=4).find_map(|group| found.get(group))?;
    Some((found[1].parse().ok()?, address.as_str().trim().to_owned()))
}

fn by_script(script: &str) -> Option<(f64, String)> {
    if script.len() > 5_000 || !may_move(script) {
        return None;
    }
    let code: String = COMMENT.replace_all(script, "").replace("\\/", "/").split_whitespace().collect();
    let found = ONLY_MOVES.captures(&code)?;
    let milliseconds = found.name("milliseconds").map_or(Some(0.0), |time| time.as_str().parse::<f64>().ok())?;
    // An address with a space in it has lost that here, and is left to the browser.
    let url = Some(&found["url"]).filter(|url| script.replace("\\/", "/").contains(url))?;
    Some((milliseconds / 1000.0, url.to_owned()))
}
