//! Bytes to text. `encoding_rs` decodes and `chardetng` guesses; this only says whose word counts.
//!
//! Neither is enough alone. Servers give wrong labels, and a guess misread 13 of 178 pages that were saved in
//! windows-1252 and said so: `£21` became `Ł21`.

use std::borrow::Cow;
use std::sync::LazyLock;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use regex::bytes::Regex;

/// How much is searched for a label, and weighed for a guess after the opening ASCII.
const WINDOW: usize = 64 * 1024;

/// A label in a `<meta>` or an XML declaration. A comment matches too, so that it hides what it holds.
static LABEL: LazyLock<Regex> = LazyLock::new(|| {
    let before = r"(?:<meta\b[^>]*?charset|<\?xml[^>]*?encoding)";
    Regex::new(&format!(r#"(?is-u)<!--.*?-->|{before}\s*=[\s"']*([\w:.-]+)"#)).expect("a valid pattern")
});

/// Decodes text, dropping any byte order mark. `forced` overrides all but that mark.
pub(crate) fn decode<'a>(bytes: &'a [u8], content_type: Option<&str>, forced: Option<&str>) -> Cow<'a, str> {
    forced.and_then(labelled).unwrap_or_else(|| find(bytes, content_type)).decode(bytes).0
}

/// Unlike in a browser, the bytes say whether they are UTF-8: a server whose label is corrected later would otherwise
/// seem to have changed every accented word.
pub(crate) fn find(bytes: &[u8], content_type: Option<&str>) -> &'static Encoding {
    let legacy = |text: &[u8]| label_in(text).filter(|encoding| encoding.output_encoding() != UTF_8);
    let header = content_type.map(|header| format!("<meta {header}>"));
    match bytes {
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => UTF_16LE,
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => UTF_16BE,
        _ if !bytes.is_ascii() && is_mostly_utf8(bytes) => UTF_8,
        _ => header.and_then(|tag| legacy(tag.as_bytes())).or_else(|| legacy(bytes)).unwrap_or_else(|| guess(bytes)),
    }
}

pub(crate) fn labelled(label: &str) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
}

fn label_in(text: &[u8]) -> Option<&'static Encoding> {
    let mut found = LABEL.captures_iter(&text[..text.len().min(WINDOW)]);
    found.find_map(|label| Encoding::for_label_no_replacement(label.get(1)?.as_bytes()))
}

/// A stray byte from a template, or a character cut in half, does not make a page something else.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).is_ok() {
        return true;
    }
    let faults = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let mut letters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().bytes()).filter(|byte| *byte >= 0xC0);
    letters.nth(2 * faults - 1).is_some()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + WINDOW);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Allow);
    detector.feed(&bytes[..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Allow)
}
