//! Telling formats apart. The bytes decide; the header and the file name only break ties.

use lwd_document::{Format, Input};

use super::{archive, csv, json, mail};
use crate::encoding;

const HEAD_BYTES: usize = 8 * 1024;
const HTML_ELEMENTS: &str = "html head body title meta link script style base noscript div span p a br hr img h1 h2 \
    h3 h4 h5 h6 ul ol li dl table tr td form main article section header footer nav aside pre b i em strong font \
    center iframe frameset details blockquote figure";
const PAGE_ENDINGS: [&str; 6] = ["php", "asp", "aspx", "jsp", "cfm", "do"];

/// Tells the format from the bytes, cheaply. `None` if it is not one that can be read.
pub fn sniff(input: &Input) -> Option<Format> {
    if crate::is_packed_page(input.bytes) {
        return Some(Format::Html);
    }
    let head = &input.bytes[..input.bytes.len().min(HEAD_BYTES)];
    let hint = hint(input);
    if let Some(format) = archive::sniff(input.bytes, hint) {
        return format;
    }
    if is_pdf(head) {
        return Some(Format::Pdf);
    }
    // Nearly every page is told by its first bytes, without the cost of finding its encoding.
    let opening = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head).trim_ascii_start();
    if opening.starts_with(b"{\\rtf") {
        return Some(Format::Rtf);
    }
    if [&b"<!doctype html"[..], b"<html"]
        .iter()
        .any(|tag| opening.get(..tag.len()).is_some_and(|s| s.eq_ignore_ascii_case(tag)))
    {
        return Some(Format::Html);
    }
    let text = encoding::decode(head, input.content_type, None);
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    if is_binary(head, text) {
        return None;
    }
    if mail::opens(text, hint == Some(Format::Email)) {
        return Some(Format::Email);
    }
    let is_whole = input.bytes.len() <= HEAD_BYTES;
    Some(match markup(text, hint) {
        Some(format) => format,
        None if json::opens(text, is_whole) => Format::Json,
        None if hint != Some(Format::Markdown) && holds_html(text, hint) => Format::Html,
        // What should be JSON and is not is an error to report, not a new text to compare.
        None if matches!(hint, Some(Format::Csv | Format::Markdown | Format::Json)) => hint?,
        None if hint != Some(Format::Text) && is_markdown(text) => Format::Markdown,
        None if csv::is_table(text) => Format::Csv,
        None => Format::Text,
    })
}

/// Readers accept some bytes before the signature, but a page that only mentions it is no PDF.
fn is_pdf(head: &[u8]) -> bool {
    let has = |bytes: &[u8], part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    head.trim_ascii_start().starts_with(b"%PDF-")
        || (!head.trim_ascii_start().starts_with(b"<")
            && has(&head[..head.len().min(1024)], b"%PDF-")
            && has(head, b" 0 obj"))
}

fn is_binary(head: &[u8], text: &str) -> bool {
    let signatures: [&[u8]; 5] = [b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"%!PS", b"II*\0"];
    // Some programs pad a text file with zeros.
    let text = text.trim_end_matches('\0');
    let controls = text.bytes().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    signatures.iter().any(|signature| head.starts_with(signature)) || controls * 50 > text.len().max(50)
}

/// Whether bytes of no known format were said to be of one. Servers often give Office's other files a wrong type.
pub(super) fn is_mislabelled(input: &Input) -> bool {
    let is_office = input.bytes.starts_with(archive::COMPOUND_FILE) || input.bytes.starts_with(b"PK");
    let has_other_ending = ending(input).is_some_and(|ending| !PAGE_ENDINGS.contains(&ending.as_str()));
    !is_office && (by_name(input).is_some() || (hint(input).is_some() && !has_other_ending))
}

fn hint(input: &Input) -> Option<Format> {
    let media_type = input.content_type.and_then(|header| header.split(';').next()).unwrap_or_default();
    let by_type = match media_type.trim().to_ascii_lowercase().rsplit(['/', '+', '.']).next() {
        Some("html") => Some(Format::Html),
        Some("csv" | "tab-separated-values") => Some(Format::Csv),
        Some("json" | "x-ndjson") => Some(Format::Json),
        Some("xml") => Some(Format::Xml),
        Some("markdown" | "x-markdown") => Some(Format::Markdown),
        Some("document") => Some(Format::Docx),
        Some("sheet") => Some(Format::Xlsx),
        Some("rfc822") => Some(Format::Email),
        Some("pdf") => Some(Format::Pdf),
        Some("zip") => Some(Format::Zip),
        _ => None,
    };
    // Many servers call everything HTML, but one that says so of a PDF's address has usually sent an error page.
    let is_binary = |format: &Format| matches!(format, Format::Pdf | Format::Zip);
    let by_name = by_name(input).filter(|format| by_type.is_none() || !is_binary(format));
    by_type.filter(|format| *format != Format::Html).or(by_name).or(by_type)
}

fn ending(input: &Input) -> Option<String> {
    let address = input.url?.split(['?', '#']).next()?;
    let path = address.split_once("://").map_or(Some(address), |(_, rest)| Some(rest.split_once('/')?.1))?;
    Some(path.rsplit('/').next()?.rsplit_once('.')?.1.to_ascii_lowercase())
}

fn by_name(input: &Input) -> Option<Format> {
    match ending(input).as_deref() {
        Some("html" | "htm") => Some(Format::Html),
        Some("csv" | "tsv") => Some(Format::Csv),
        Some("json" | "jsonl" | "ndjson") => Some(Format::Json),
        Some("xml") => Some(Format::Xml),
        Some("md" | "markdown") => Some(Format::Markdown),
        Some("txt") => Some(Format::Text),
        Some("docx") => Some(Format::Docx),
        Some("xlsx" | "xlsm") => Some(Format::Xlsx),
        Some("xls") => Some(Format::Xls),
        Some("odt") => Some(Format::Odt),
        Some("ods") => Some(Format::Ods),
        Some("eml") => Some(Format::Email),
        Some("rtf") => Some(Format::Rtf),
        Some("pdf") => Some(Format::Pdf),
        Some("zip") => Some(Format::Zip),
        _ => None,
    }
}

/// The format of a text that opens with a tag, from its first element.
fn markup(text: &str, hint: Option<Format>) -> Option<Format> {
    let is_declared = text.starts_with("<?xml");
    let mut rest = text;
    while rest.starts_with("<?") || rest.starts_with("<!") {
        let end = match rest {
            _ if rest.get(..14).is_some_and(|start| start.eq_ignore_ascii_case("<!doctype html")) => {
                return Some(Format::Html);
            }
            _ if rest.starts_with("<!--") => "-->",
            _ if rest.split('>').next().is_some_and(|tag| tag.contains('[')) => "]>",
            _ => ">",
        };
        let Some((_, after)) = rest.split_once(end) else {
            return Some(if is_declared || hint == Some(Format::Xml) { Format::Xml } else { Format::Html });
        };
        rest = after.trim_start();
    }
    let name = rest.strip_prefix('<')?.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next()?;
    if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') || name.contains('@') || name.ends_with(':') {
        return None;
    }
    let name = name.rsplit(':').next()?.to_ascii_lowercase();
    Some(match name.as_str() {
        "rss" | "feed" | "urlset" | "sitemapindex" => Format::Feed,
        "rdf" if text.contains("purl.org/rss/1.0") => Format::Feed,
        "html" => Format::Html,
        _ if is_declared || hint == Some(Format::Xml) => Format::Xml,
        _ if hint == Some(Format::Markdown) => Format::Markdown,
        _ if hint == Some(Format::Html) || HTML_ELEMENTS.split_whitespace().any(|known| known == name) => Format::Html,
        _ if hint != Some(Format::Text) && (text.contains("</") || text.contains("/>")) => Format::Xml,
        _ => return None,
    })
}

/// A page with something in front of it, such as a server's warning.
fn holds_html(text: &str, hint: Option<Format>) -> bool {
    let lower = text.to_ascii_lowercase();
    let has_tags = || lower.contains("</") || lower.contains("<br") || lower.contains("<p>");
    (hint == Some(Format::Html) && has_tags())
        || (lower.contains("<html") && (lower.contains("<head") || lower.contains("<body")))
}

fn is_markdown(text: &str) -> bool {
    let is_sign = |line: &&str| {
        let is_rule = line.contains('|') && line.contains("---") && line.chars().all(|c| "|-: ".contains(c));
        let is_heading =
            line.starts_with('#') && line.trim_start_matches('#').starts_with(' ') && !line.contains([',', ';']);
        is_rule || is_heading || line.contains("](")
    };
    text.lines().any(|line| is_sign(&line)) && !csv::is_table(text)
}
