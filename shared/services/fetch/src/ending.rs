//! Whether a document shows by its own form that it is whole.

use serde::de::IgnoredAny;

/// Elements with which a page may begin, and that need no end tag.
const NEVER_CLOSED: [&str; 8] = ["base", "br", "head", "hr", "img", "link", "meta", "p"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Whole,
    Cut,
    /// Its format has no mark at the end, and nothing looks amiss.
    Unknown,
}

impl Ending {
    fn whole_if(proven: bool) -> Ending {
        if proven { Ending::Whole } else { Ending::Cut }
    }
}

pub(crate) fn ending(body: &[u8]) -> Ending {
    let ends_with = |mark: &[u8], within: usize| body.windows(mark.len()).rev().take(within).any(|part| part == mark);
    let text = body.strip_prefix(b"\xef\xbb\xbf").unwrap_or(body).trim_ascii_start();
    match text {
        [] => Ending::Cut,
        [b'%', b'P', b'D', b'F', ..] => Ending::whole_if(ends_with(b"%%EOF", 1024)),
        // A zip's directory may be followed by a comment of 64 KB.
        [b'P', b'K', 3, 4, ..] => Ending::whole_if(ends_with(b"PK\x05\x06", 66_000)),
        [b'<', ..] => of_markup(&String::from_utf8_lossy(text).to_ascii_lowercase()),
        [b'{' | b'[', ..] => match serde_json::from_slice::<IgnoredAny>(text) {
            Ok(_) => Ending::Whole,
            Err(error) if error.is_eof() => Ending::Cut,
            Err(_) => of_lines(text),
        },
        _ => of_lines(text),
    }
}

fn of_markup(text: &str) -> Ending {
    let text = text.trim_end();
    let tags = || text.split('<').filter_map(|rest| Some(rest.split_once('>')?.0)).filter(|tag| !tag.ends_with('/'));
    let names = || tags().filter_map(|tag| tag.split_whitespace().next());
    let count = |name: &str| names().filter(|other| *other == name).count();
    let is_closed = |name: &str| count(&format!("/{name}")) >= count(name);
    let root = names().find(|name| name.starts_with(char::is_alphabetic)).unwrap_or_default();
    let is_xml = root != "html" && (text.starts_with("<?xml") || matches!(root, "rss" | "feed"));
    if is_xml {
        Ending::whole_if(is_closed(root) && text.ends_with('>'))
    } else if count("html") > 0 {
        // A page may hold the beginnings of others that were pasted into it.
        Ending::whole_if(is_closed("html") || text.ends_with("</html>") || text.ends_with("</body>"))
    } else if text.ends_with('>') && (is_closed(root) || NEVER_CLOSED.contains(&root)) {
        Ending::Unknown
    } else {
        Ending::Cut
    }
}

/// Cut inside a character, or in a last row that has fewer cells than the two before it.
fn of_lines(text: &[u8]) -> Ending {
    let in_a_character = str::from_utf8(text).is_err_and(|error| error.error_len().is_none());
    let rows: Vec<_> = text.rsplit(|byte| *byte == b'\n').take(3).collect();
    let count = |row: &[u8], mark: u8| row.iter().filter(|byte| **byte == mark).count();
    let in_a_row = match rows[..] {
        [last, one, other] if !last.is_empty() => {
            let is_short = |mark: u8| count(last, mark) < count(one, mark) && count(one, mark) == count(other, mark);
            b",;\t|".iter().copied().any(is_short) || !count(last, b'"').is_multiple_of(2) && count(one, b'"') > 0
        }
        _ => false,
    };
    if in_a_character || in_a_row { Ending::Cut } else { Ending::Unknown }
}
