//! Many sites send a withdrawn page's visitors to the home page instead of saying that it is gone.

use url::Url;

use crate::gate::check_gate;
use crate::{Failure, FailureKind};

const HOME_NAMES: [&str; 6] = ["index", "default", "home", "homepage", "start", "welcome"];

/// Query parameters that say how a visitor came or what they speak, not which page they see.
const INCIDENTAL_KEYS: [&str; 12] = [
    "aspxerrorpath",
    "error",
    "fbclid",
    "from",
    "gclid",
    "hl",
    "lang",
    "language",
    "locale",
    "redirect",
    "ref",
    "source",
];

/// Fails if a visit to a page deep in a site ended on a home page, or where robots are sent to request access.
pub fn check_landing(asked: &Url, landed: &Url) -> Result<(), Failure> {
    check_gate(asked, landed, &[])?;
    if is_home(asked) || !is_home(landed) || moved_to_own_host(asked, landed) {
        return Ok(());
    }
    let home = format!("{}{}", landed.origin().ascii_serialization(), landed.path());
    let reason = format!(
        "The address now redirects to the home page {home}, so the page was probably moved or withdrawn. \
         Find its new address and update the source."
    );
    Err(Failure::new(FailureKind::HomePage, reason))
}

fn is_home(url: &Url) -> bool {
    let routed_by_script = url.fragment().is_some_and(|route| route.len() > 2 && route.starts_with(['/', '!']));
    !routed_by_script
        && segments(url).all(|segment| HOME_NAMES.contains(&segment.as_str()) || is_language(&segment))
        && url.query_pairs().all(|(key, _)| key.starts_with("utm_") || INCIDENTAL_KEYS.contains(&&*key.to_lowercase()))
}

/// `example.org/privacy` becoming `privacy.example.org` is a move, not a loss.
fn moved_to_own_host(asked: &Url, landed: &Url) -> bool {
    let (old, new) = (asked.host_str().unwrap_or_default(), landed.host_str().unwrap_or_default());
    segments(asked).any(|segment| {
        segment.split(['-', '_']).any(|word| word.len() >= 3 && new.contains(word) && !old.contains(word))
    })
}

/// The path's parts in lower case, without file extensions or session ids.
fn segments(url: &Url) -> impl Iterator<Item = String> {
    let parts = url.path().split('/').filter(|segment| !segment.is_empty());
    parts.map(|segment| segment.split(['.', ';']).next().unwrap_or_default().to_ascii_lowercase())
}

/// `en` or `en-gb`.
fn is_language(segment: &str) -> bool {
    segment.len() <= 5
        && segment.split(['-', '_']).all(|part| part.len() == 2 && part.bytes().all(|byte| byte.is_ascii_alphabetic()))
}
