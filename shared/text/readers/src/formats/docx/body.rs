//! Paragraphs and tables, in order.

use std::collections::{HashMap, HashSet};

use lwd_document::{Block, BlockKind, Unreadable, Value};

use super::numbering::Numbering;
use super::styles::Styles;
use super::{is_on, property};
use crate::formats::limits::Blocks;
use crate::formats::one_line;
use crate::formats::table::{self, Row};
use crate::formats::text::struck_out;
use crate::formats::tree::Element;

/// A table with more than this in a cell only lays out prose.
const MAX_CELL_BYTES: usize = 400;
const MAX_HEADING_BYTES: usize = 150;
/// Fields that Word fills in afresh whenever the document is laid out or printed.
const LIVE_FIELDS: [&str; 7] = ["PAGE", "NUMPAGES", "SECTIONPAGES", "DATE", "TIME", "PRINTDATE", "PAGEREF"];

pub(super) struct Reader<'a> {
    pub blocks: Blocks,
    styles: Styles,
    numbering: Numbering,
    /// By the name of their reference and their id. Each is taken out when it is first cited.
    notes: HashMap<(String, String), &'a Element>,
    margins: HashSet<String>,
}

/// The text of a paragraph, as it is gathered from its runs.
#[derive(Default)]
struct Runs<'e> {
    text: String,
    /// Struck-out text that has not been written yet, as Word splits it into runs at will.
    struck: String,
    /// Whether the runs are the result of a live field, which is left out.
    in_live_field: bool,
    has_live_field: bool,
    /// Text boxes and references to notes, which are read after the paragraph.
    asides: Vec<&'e Element>,
}

fn is_live(instruction: &str) -> bool {
    instruction.split_whitespace().next().is_some_and(|field| LIVE_FIELDS.contains(&field))
}

impl<'e> Runs<'e> {
    fn push(&mut self, text: &str, is_struck: bool) {
        if self.in_live_field {
            self.has_live_field = true;
        } else if is_struck {
            self.struck.push_str(text);
        } else {
            self.text.extend([&struck_out(&std::mem::take(&mut self.struck)), text]);
        }
    }

    fn gather(&mut self, parent: &'e Element, is_struck: bool) {
        for element in parent.elements() {
            match element.name.as_str() {
                "t" | "delText" => self.push(&element.text(), is_struck),
                "tab" | "br" | "cr" | "ptab" => self.push(" ", is_struck),
                "noBreakHyphen" => self.push("-", is_struck),
                "instrText" => self.in_live_field |= is_live(&element.text()),
                "fldChar" if element.attribute("fldCharType") == Some("end") => self.in_live_field = false,
                "fldSimple" if element.attribute("instr").is_some_and(is_live) => self.has_live_field = true,
                "checkBox" => {
                    let state = if element.child("checked").is_some() { "checked" } else { "default" };
                    self.push(if is_on(Some(element), state) { "☒" } else { "☐" }, is_struck);
                }
                "footnoteReference" | "endnoteReference" | "txbxContent" => self.asides.push(element),
                "del" => self.gather(element, true),
                "r" => {
                    let has = |name| is_on(element.child("rPr"), name);
                    if !has("vanish") {
                        self.gather(element, is_struck || has("strike") || has("dstrike"));
                    }
                }
                // Text that moved is read where it now stands, and a drawing's fallback repeats the drawing.
                "pPr" | "rPr" | "sdtPr" | "moveFrom" | "Fallback" => {}
                _ => self.gather(element, is_struck),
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
        Reader { blocks: Blocks::default(), styles, numbering, notes, margins: HashSet::new() }
    }

    pub fn read(&mut self, parent: &Element) -> Result<(), Unreadable> {
        parent.elements().try_for_each(|element| match element.name.as_str() {
            "p" => self.paragraph(element, false),
            "tbl" => self.table(element),
            "Fallback" | "moveFrom" => Ok(()),
            _ => self.read(element),
        })
    }

    /// Reads a header or footer. Its words are watched once, since they may give the version; page numbers are not.
    pub fn read_margin(&mut self, part: &Element) -> Result<(), Unreadable> {
        let first = self.blocks.list.len();
        within(part, "p").into_iter().try_for_each(|paragraph| self.paragraph(paragraph, true))?;
        for block in &mut self.blocks.list[first..] {
            block.main &= self.margins.insert(block.text.clone());
        }
        Ok(())
    }

    fn paragraph(&mut self, paragraph: &Element, is_margin: bool) -> Result<(), Unreadable> {
        let mut runs = Runs::default();
        runs.gather(paragraph, false);
        runs.in_live_field = false;
        runs.push("", false);
        let look = self.styles.look(paragraph);
        let is_deleted = paragraph.child("pPr").and_then(|properties| properties.child("rPr")?.child("del")).is_some();
        let list = look.list.filter(|_| !is_deleted);
        let number = list.and_then(|list| self.numbering.next(list, look.depth.unwrap_or(0)));
        if !runs.text.trim().is_empty() {
            let text = one_line(&format!("{} {}", number.as_deref().unwrap_or_default(), runs.text));
            let mut block = match look.outline {
                Some(rank @ 0..9) if text.len() <= MAX_HEADING_BYTES => Block::heading(rank + 1, text),
                _ => Block::new(if number.is_some() { BlockKind::ListItem } else { BlockKind::Paragraph }, text),
            };
            // All that is left of "Page 3 of 9".
            block.main = !(is_margin && runs.has_live_field && block.text.len() <= 12);
            self.blocks.push(block)?;
        }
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
        let rows = within(table, "tr");
        let mut read = Vec::new();
        for row in &rows {
            let mut cells: Vec<(usize, Vec<Block>)> = Vec::new();
            let mut column = 0usize;
            for cell in within(row, "tc") {
                let first = self.blocks.list.len();
                self.read(cell)?;
                cells.push((column, self.blocks.list.split_off(first)));
                let span =
                    cell.child("tcPr").and_then(|properties| property(properties, "gridSpan")?.parse::<u8>().ok());
                column += usize::from(span.unwrap_or(1).max(1));
            }
            cells.retain(|(_, blocks)| !blocks.is_empty());
            read.push(cells);
        }
        let mut header = Row::new();
        for (index, cells) in read.iter().enumerate() {
            let blocks = cells.iter().flat_map(|(_, blocks)| blocks);
            let Some(row) = as_row(cells) else {
                self.blocks.extend(blocks.cloned())?;
                continue;
            };
            let next = (index < 2 && header.is_empty()).then(|| as_row(read.get(index + 1)?)).flatten();
            if next.is_some_and(|next| heads(&row, &next, rows[index], rows[index + 1])) {
                header.clone_from(&row);
                self.blocks.push(table::to_block(row, &[], 0))?;
            } else {
                self.blocks.push(table::to_block(row, &header, 0))?;
            }
            self.blocks.extend(blocks.filter(|block| block.kind == BlockKind::Footnote).cloned())?;
        }
        Ok(())
    }
}

/// The cells of a row as short texts, unless the row only lays out prose or holds a table of its own.
fn as_row(cells: &[(usize, Vec<Block>)]) -> Option<Row> {
    let cell = |(column, blocks): &(usize, Vec<Block>)| {
        let own: Vec<_> =
            blocks.iter().filter(|block| block.kind != BlockKind::Footnote).map(|block| &*block.text).collect();
        let text = own.join(" ");
        (text.len() <= MAX_CELL_BYTES && blocks.iter().all(|block| block.cells.is_empty())).then_some((*column, text))
    };
    cells.iter().map(cell).collect::<Option<Row>>().filter(|row| row.len() > 1)
}

/// Many tables in contracts are terms beside their definitions, so a header needs some sign of being one.
fn heads(row: &Row, next: &Row, element: &Element, next_element: &Element) -> bool {
    let is_marked = is_on(element.child("trPr"), "tblHeader") || (is_bold(element) && !is_bold(next_element));
    let has_figures = next.iter().any(|(_, text)| Value::parse(text, None).number().is_some());
    let is_brief = row.iter().all(|(_, text)| text.split(' ').count() <= 3 && !text.ends_with(':'));
    (is_marked || (has_figures && is_brief)) && table::is_header(row, Some(next))
}
