//! Paragraphs and tables, in order.

use std::collections::HashMap;

use lwd_document::{BlockKind, Unreadable};

use super::numbering::Numbering;
use super::styles::Styles;
use super::{is_on, property};
use crate::formats::limits::Blocks;
use crate::formats::prose::{self, TableRow, is_live_field};
use crate::formats::struck::Marked;
use crate::formats::tree::Element;

pub(super) struct Reader<'a> {
    pub blocks: Blocks,
    styles: Styles,
    numbering: Numbering,
    /// By the name of their reference and their id. Each is taken out when it is first cited.
    notes: HashMap<(String, String), &'a Element>,
}

/// The text of a paragraph, as it is gathered from its runs.
#[derive(Default)]
struct Runs<'e> {
    words: Marked,
    /// Whether the paragraph's style strikes it out.
    is_struck: bool,
    /// Whether the runs are the result of a live field, which is left out.
    in_live_field: bool,
    has_live_field: bool,
    /// Text boxes and references to notes, which are read after the paragraph.
    asides: Vec<&'e Element>,
}

impl<'e> Runs<'e> {
    fn push(&mut self, text: &str, is_struck: bool) {
        if self.in_live_field {
            self.has_live_field = true;
        } else {
            self.words.push(text, is_struck);
        }
    }

    fn gather(&mut self, parent: &'e Element, styles: &Styles, is_struck: bool) {
        for element in parent.elements() {
            match element.name.as_str() {
                "t" | "delText" => self.push(&element.text(), is_struck),
                "tab" | "br" | "cr" | "ptab" => self.push(" ", is_struck),
                "noBreakHyphen" => self.push("-", is_struck),
                "instrText" => self.in_live_field |= is_live_field(&element.text()),
                "fldChar" if element.attribute("fldCharType") == Some("end") => self.in_live_field = false,
                "fldSimple" if element.attribute("instr").is_some_and(is_live_field) => self.has_live_field = true,
                "checkBox" => {
                    let state = if element.child("checked").is_some() { "checked" } else { "default" };
                    self.push(if is_on(Some(element), state) { "☒" } else { "☐" }, is_struck);
                }
                "footnoteReference" | "endnoteReference" | "txbxContent" => self.asides.push(element),
                "del" => self.gather(element, styles, true),
                "r" if is_on(element.child("rPr"), "vanish") => {}
                "r" => self.gather(element, styles, is_struck || styles.is_struck(element).unwrap_or(self.is_struck)),
                // Text that moved is read where it now stands, and a drawing's fallback repeats the drawing.
                "pPr" | "rPr" | "sdtPr" | "moveFrom" | "Fallback" => {}
                _ => self.gather(element, styles, is_struck),
            }
        }
    }
}

/// The elements of a name, also inside content controls and tracked changes.
fn within<'e>(parent: &'e Element, name: &str) -> Vec<&'e Element> {
    let inside = |element: &'e Element| if element.name == name { vec![element] } else { within(element, name) };
    parent.elements().flat_map(inside).collect()
}

fn is_bold(row: &Element) -> bool {
    let runs = within(row, "r");
    runs.iter().filter(|run| !run.text().trim().is_empty()).all(|run| is_on(run.child("rPr"), "b"))
}

impl<'a> Reader<'a> {
    pub fn new(styles: Styles, numbering: Numbering, notes: &'a [Element]) -> Self {
        let keyed =
            |note: &'a Element| Some(((format!("{}Reference", note.name), note.attribute("id")?.to_owned()), note));
        let notes = notes.iter().flat_map(Element::elements).filter_map(keyed).collect();
        Reader { blocks: Blocks::default(), styles, numbering, notes }
    }

    pub fn read(&mut self, parent: &Element) -> Result<(), Unreadable> {
        parent.elements().try_for_each(|element| match element.name.as_str() {
            "p" => self.paragraph(element, false),
            "tbl" => self.table(element),
            "Fallback" | "moveFrom" => Ok(()),
            _ => self.read(element),
        })
    }

    /// Reads a header or footer, whose page numbers are not watched.
    pub fn read_margin(&mut self, part: &Element) -> Result<(), Unreadable> {
        within(part, "p").into_iter().try_for_each(|paragraph| self.paragraph(paragraph, true))
    }

    fn paragraph(&mut self, paragraph: &Element, is_margin: bool) -> Result<(), Unreadable> {
        let look = self.styles.look(paragraph);
        let mut runs = Runs { is_struck: look.struck == Some(true), ..Runs::default() };
        runs.gather(paragraph, &self.styles, false);
        let is_deleted = paragraph.child("pPr").and_then(|properties| properties.child("rPr")?.child("del")).is_some();
        let ends_section = paragraph.child("pPr").is_some_and(|properties| properties.child("sectPr").is_some());
        // Word counts an empty paragraph, unless it only holds a section break.
        let is_uncounted = is_deleted || (ends_section && runs.words.plain().is_empty());
        let list = look.list.filter(|_| !is_uncounted);
        let number = list.and_then(|list| self.numbering.next(list, look.depth.unwrap_or(0)));
        let may_count_pages = is_margin && runs.has_live_field;
        self.blocks.extend(prose::paragraph(&runs.words, number.as_deref(), look.outline, may_count_pages))?;
        runs.asides.into_iter().try_for_each(|aside| self.aside(aside))
    }

    fn aside(&mut self, aside: &Element) -> Result<(), Unreadable> {
        let Some(id) = aside.attribute("id") else { return self.read(aside) };
        let Some(note) = self.notes.remove(&(aside.name.clone(), id.to_owned())) else { return Ok(()) };
        // A note cannot cite another, and so no chain of them can be endless.
        let others = std::mem::take(&mut self.notes);
        let first = self.blocks.list.len();
        self.read(note)?;
        self.notes = others;
        self.blocks.list[first..].iter_mut().for_each(|block| block.kind = BlockKind::Footnote);
        Ok(())
    }

    fn table(&mut self, table: &Element) -> Result<(), Unreadable> {
        let mut rows = Vec::new();
        for row in within(table, "tr") {
            let mut cells = Vec::new();
            let mut column = 0usize;
            for cell in within(row, "tc") {
                let first = self.blocks.list.len();
                self.read(cell)?;
                cells.push((column, self.blocks.list.split_off(first)));
                let span =
                    cell.child("tcPr").and_then(|properties| property(properties, "gridSpan")?.parse::<u8>().ok());
                column += usize::from(span.unwrap_or(1).max(1));
            }
            rows.push(TableRow { cells, repeats: is_on(row.child("trPr"), "tblHeader"), is_bold: is_bold(row) });
        }
        prose::table(rows, &mut self.blocks)
    }
}
