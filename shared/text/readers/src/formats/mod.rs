//! Every format but HTML.

mod archive;
mod counting;
mod csv;
mod docx;
mod feed;
mod header;
mod json;
mod limits;
mod listing;
mod mail;
mod members;
mod odt;
mod openings;
mod pdf;
mod prose;
mod rtf;
mod sheets;
mod sniff;
mod struck;
mod table;
mod text;
mod tree;
mod workbook;
mod xlsx;
mod xml;

use std::panic::{AssertUnwindSafe, catch_unwind};

use lwd_document::{Document, Format, Input, Unreadable, UnreadableKind};

pub use archive::Archive;
pub(crate) use pdf::read_scan;
pub use pdf::{RecognisedPage, Word, picture_type, single_pages};
pub use sheets::{Sheet, SheetCell, SheetRow, decode_file};
pub use sniff::sniff;

use super::{encoding, html};
use crate::ReadOptions;

/// Reads a document of a known format. A parser's panic fails this read only.
pub(crate) fn read(format: Format, input: &Input, options: &ReadOptions) -> Result<Document, Unreadable> {
    let decoded = || encoding::decode(input.bytes, input.content_type, options.encoding.as_deref());
    let parse = || match format {
        Format::Pdf => pdf::read(input.bytes),
        Format::Docx => docx::read(input.bytes),
        Format::Xlsx | Format::Xls | Format::Ods => workbook::read(format, input.bytes),
        Format::Odt => odt::read(input.bytes),
        Format::Rtf => rtf::read(input.bytes),
        Format::Zip | Format::Email => members::read(format, input, &|format, member| read(format, member, options)),
        Format::Binary => Ok(members::hashed(input.bytes)),
        Format::Csv => csv::read(&decoded()),
        Format::Json => json::read(&decoded(), options.json_path.as_deref(), input.url),
        Format::Xml => xml::read(&decoded()),
        Format::Feed => feed::read(&decoded(), input.url),
        Format::Markdown => text::read_markdown(&decoded()),
        Format::Text => text::read(&decoded()),
        Format::Html => html::read(input, options),
        Format::Image => pdf::read_scan(input.bytes, &[]),
    };
    catch_unwind(AssertUnwindSafe(parse)).unwrap_or_else(|_| Err(corrupt("The file is damaged and cannot be read.")))
}

/// A file of no known format is compared by its hash, unless it should have been of one: then the read has failed.
pub(crate) fn unknown(input: &Input) -> Result<Document, Unreadable> {
    if sniff::is_mislabelled(input) {
        let reason = "The file cannot be read: it is not of the kind that its name or its server says.";
        return Err(Unreadable::new(UnreadableKind::Unsupported, reason));
    }
    Ok(members::hashed(input.bytes))
}

fn corrupt(reason: impl Into<String>) -> Unreadable {
    Unreadable::new(UnreadableKind::Corrupt, reason)
}

/// Text on one line, with single spaces and without invisible characters.
pub fn one_line(text: &str) -> String {
    // Nearly every cell of a large table needs no more than this.
    let bare = text.trim_ascii();
    if bare.bytes().all(|byte| matches!(byte, b' '..=b'~')) && !bare.contains("  ") {
        return bare.to_owned();
    }
    let mut line = String::with_capacity(text.len());
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        match c {
            // A terminal's colour code, left in by the program that wrote the file.
            '\u{1b}' if chars.as_str().starts_with('[') => _ = chars.find(char::is_ascii_alphabetic),
            '!'..='~' => line.push(c),
            '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' => {}
            _ if !c.is_whitespace() && !c.is_control() => line.push(c),
            _ if line.is_empty() || line.ends_with(' ') => {}
            _ => line.push(' '),
        }
    }
    line.truncate(line.trim_end().len());
    if line.is_ascii() { line } else { unicode_normalization::UnicodeNormalization::nfc(line.as_str()).collect() }
}

/// Whether a piece of a feed or of JSON is HTML.
fn has_markup(text: &str) -> bool {
    let ends =
        ["</p>", "</a>", "</li>", "</div>", "</td>", "</span>", "</b>", "</strong>", "</em>", "</h", "<br", "<p>"];
    text.contains('<') && ends.iter().any(|end| text.contains(end))
}
