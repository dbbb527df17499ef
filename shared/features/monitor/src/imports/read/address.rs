//! Telling a web address from other text. Whether it may be visited is for the guard to say.

use std::net::Ipv4Addr;

use lwd_readers::one_line;
use percent_encoding::percent_decode_str;

/// "fees.pdf" is the name of a file, not of a site.
const FILE_ENDINGS: [&str; 12] =
    ["pdf", "doc", "docx", "xls", "xlsx", "csv", "txt", "htm", "html", "json", "xml", "php"];

/// Without invisible characters, and the brackets or quotation marks around it.
pub(super) fn bare(text: &str) -> String {
    let text = one_line(text);
    let pairs = [('<', '>'), ('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’'), ('(', ')')];
    let inner = pairs.iter().find_map(|(open, close)| text.strip_prefix(*open)?.strip_suffix(*close));
    // A spreadsheet's mark for "this is text", and an address that leaves its scheme to the page.
    inner.unwrap_or(&text).trim().trim_start_matches('\'').trim_start_matches("//").to_owned()
}

pub(super) fn has_scheme(text: &str) -> bool {
    text.split_once("://")
        .is_some_and(|(scheme, _)| !scheme.is_empty() && scheme.bytes().all(|c| c.is_ascii_alphabetic() || c == b':'))
}

/// Beyond doubt, unlike "gov.uk", which could be a name or a tag.
pub(super) fn is_plainly_address(text: &str) -> bool {
    has_scheme(text) || (is_address(text) && (text.contains('/') || text.to_lowercase().starts_with("www.")))
}

pub(super) fn is_address(text: &str) -> bool {
    if has_scheme(text) {
        return true;
    }
    let authority = text.split(['/', '?', '#']).next().unwrap_or_default();
    let host = match authority.rsplit_once(':') {
        Some((host, port)) if port.parse::<u16>().is_ok() => host,
        _ => authority,
    };
    let is_label = |label: &str| !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
    let is_domain = host.rsplit_once('.').is_some_and(|(_, ending)| {
        let is_word = ending.chars().count() >= 2 && ending.chars().all(char::is_alphabetic);
        (is_word || ending.starts_with("xn--")) && !FILE_ENDINGS.contains(&ending.to_lowercase().as_str())
    });
    (is_domain && host.split('.').all(is_label)) || host.parse::<Ipv4Addr>().is_ok()
}

/// The address, and the user name and password that stood in it.
pub(super) fn without_credentials(url: &str) -> (String, Option<(String, String)>) {
    let (scheme, rest) = url.split_at(if has_scheme(url) { url.find("://").map_or(0, |at| at + 3) } else { 0 });
    let authority = rest.split(['/', '?', '#']).next().unwrap_or_default();
    // Without a scheme or a password, it is an email address.
    let Some((login, _)) = authority.rsplit_once('@').filter(|(login, _)| {
        !scheme.is_empty() || (login.contains(':') && !login.to_lowercase().starts_with("mailto:"))
    }) else {
        return (url.to_owned(), None);
    };
    let (user, password) = login.split_once(':').unwrap_or((login, ""));
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    (format!("{scheme}{}", &rest[login.len() + 1..]), Some((decoded(user), decoded(password))))
}

/// Each address of a cell that holds several, or else the cell.
pub(super) fn each_in(text: &str) -> Vec<String> {
    let words: Vec<_> = text.split_whitespace().map(|word| bare(word.trim_end_matches([',', ';']))).collect();
    let is_several = words.len() > 1 && words.iter().all(|word| word.is_empty() || is_plainly_address(word));
    if is_several { words.into_iter().filter(|word| !word.is_empty()).collect() } else { vec![bare(text)] }
}
