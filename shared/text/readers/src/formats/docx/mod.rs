//! Word documents: numbered clauses, tables, text boxes, notes and tracked changes.

mod body;
mod numbering;
mod styles;

use body::Reader;
use lwd_document::{Document, Format, Unreadable};
use numbering::Numbering;
use styles::Styles;

use super::archive::{Archive, damaged};
use super::tree::Element;
use super::{one_line, prose};

pub(super) fn read(bytes: &[u8]) -> Result<Document, Unreadable> {
    let mut archive = Archive::open(bytes)?;
    let mut names = archive.names();
    names.sort();
    let named =
        |prefix: &'static str| names.iter().filter(move |name| name.starts_with(prefix) && name.ends_with(".xml"));
    let mut part = |name: &str| archive.xml(name);
    let document = part(named("word/document").next().ok_or_else(damaged)?)?;
    let notes = [part("word/footnotes.xml")?, part("word/endnotes.xml")?];
    let mut reader =
        Reader::new(Styles::of(&part("word/styles.xml")?), Numbering::of(&part("word/numbering.xml")?), &notes);
    reader.read(document.child("body").ok_or_else(damaged)?)?;
    let first_margin = reader.blocks.list.len();
    for name in named("word/header").chain(named("word/footer")) {
        reader.read_margin(&part(name)?)?;
    }
    prose::watch_once(&mut reader.blocks.list[first_margin..]);
    let first_comment = reader.blocks.list.len();
    reader.read(&part("word/comments.xml")?)?;
    reader.blocks.list[first_comment..].iter_mut().for_each(|block| block.main = false);

    let title = part("docProps/core.xml")?.child("title").map(|title| one_line(&title.text()));
    Ok(Document { title: title.filter(|title| !title.is_empty()), ..Document::new(Format::Docx, reader.blocks.list) })
}

/// The `val` of a property: of `<w:pStyle w:val="Heading1"/>`, say.
fn property<'a>(properties: &'a Element, name: &str) -> Option<&'a str> {
    properties.child(name)?.attribute("val")
}

/// Whether a property such as bold is switched on.
fn is_on(properties: Option<&Element>, name: &str) -> bool {
    let switch = properties.and_then(|properties| properties.child(name));
    switch.is_some_and(|switch| !matches!(switch.attribute("val"), Some("0" | "false" | "off")))
}
