//! Finding the character encoding in a browser's order: BOM, header, declaration, detection.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};

/// Browsers honour a late `<meta>` by parsing again, so this is more than the standard's 1024.
const DECLARATION_WINDOW: usize = 16 * 1024;
const DETECTION_WINDOW: usize = 64 * 1024;

/// Decodes text, dropping any byte order mark. `forced` overrides all but that mark.
pub(crate) fn decode<'a>(bytes: &'a [u8], content_type: Option<&str>, forced: Option<&str>) -> Cow<'a, str> {
    let encoding = forced.and_then(|label| labelled(label.as_bytes())).unwrap_or_else(|| find(bytes, content_type));
    encoding.decode(bytes).0
}

pub(crate) fn find(bytes: &[u8], content_type: Option<&str>) -> &'static Encoding {
    if let Some(encoding) = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes)) {
        return encoding;
    }
    // Unlike a browser, overrule a declaration that the bytes disprove: a server whose label is
    // corrected later would otherwise seem to have changed every accented word.
    if !bytes.is_ascii() && is_mostly_utf8(bytes) {
        return UTF_8;
    }
    let header = content_type.and_then(|header| parameter(header.to_ascii_lowercase().as_bytes(), b"charset"));
    let believable = |encoding: &&'static Encoding| *encoding != UTF_8 || bytes.is_ascii();
    header.filter(believable).or_else(|| declared(bytes).filter(believable)).unwrap_or_else(|| detect(bytes))
}

/// A stray byte from a template, or a character cut in half, does not make a page something else.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).is_ok() {
        return true;
    }
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good >= 2 * bad
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(UTF_16LE),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The encoding named by an XML declaration or a `<meta>` element.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes[..bytes.len().min(DECLARATION_WINDOW)].to_ascii_lowercase();
    let mut rest = head.as_slice();
    while let Some(start) = rest.iter().position(|&byte| byte == b'<') {
        rest = &rest[start..];
        let close: &[u8] = if rest.starts_with(b"<!--") { b"-->" } else { b">" };
        let (tag, after) = rest.split_at(position(rest, close)?);
        let found = match tag {
            [b'<', b'm', b'e', b't', b'a', ..] => parameter(tag, b"charset"),
            [b'<', b'?', b'x', b'm', b'l', ..] => parameter(tag, b"encoding"),
            _ => None,
        };
        if let Some(encoding) = found {
            // A declaration that could be read as ASCII cannot be in UTF-16.
            return Some(encoding.output_encoding());
        }
        rest = after;
    }
    None
}

fn parameter(text: &[u8], name: &[u8]) -> Option<&'static Encoding> {
    let value = text[position(text, name)? + name.len()..].trim_ascii_start().strip_prefix(b"=")?;
    labelled(value.split(|byte| b"\"'; \t\r\n/?".contains(byte)).find(|part| !part.is_empty())?)
}

fn labelled(label: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(label)
}

fn position(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    haystack.windows(needle.len()).position(|window| window == needle)
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let ascii = Encoding::ascii_valid_up_to(bytes);
    if ascii == bytes.len() {
        return if bytes.contains(&0x1B) && position(bytes, b"\x1B$B").is_some() { ISO_2022_JP } else { UTF_8 };
    }
    let end = bytes.len().min(ascii + DETECTION_WINDOW);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}
