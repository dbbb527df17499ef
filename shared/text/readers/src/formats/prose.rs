//! The paragraphs and tables of a word processor, whichever format it saved them in.

use std::collections::HashSet;

use lwd_document::{Block, BlockKind, Unreadable, Value};

use super::limits::Blocks;
use super::struck::Marked;
use super::table::{self, Row};
use super::{header, one_line};

/// A table with more than this in a cell only lays out prose.
const MAX_CELL_BYTES: usize = 400;
const MAX_HEADING_BYTES: usize = 150;
/// What is left of "Page 3 of 9" without its fields.
const MAX_PAGE_LABEL_BYTES: usize = 12;
/// Fields that Word fills in afresh whenever the document is laid out or printed.
const LIVE_FIELDS: [&str; 7] = ["PAGE", "NUMPAGES", "SECTIONPAGES", "DATE", "TIME", "PRINTDATE", "PAGEREF"];

pub(super) fn is_live_field(instruction: &str) -> bool {
    instruction.split_whitespace().next().is_some_and(|field| LIVE_FIELDS.contains(&field))
}

/// The rank, from 0, of a built-in heading style, whose name is English in every language.
pub(super) fn rank_of_style(name: &str) -> Option<u8> {
    match name.to_ascii_lowercase().as_str() {
        "title" => Some(0),
        name => name.strip_prefix("heading")?.trim().parse::<u8>().ok()?.checked_sub(1),
    }
}

/// A paragraph, unless it is empty. `number` is empty for a bullet, and `rank` counts from 0.
/// `may_count_pages` says that it stands in a header or footer, and had a live field.
pub(super) fn paragraph(
    words: &Marked,
    number: Option<&str>,
    rank: Option<u8>,
    may_count_pages: bool,
) -> Option<Block> {
    if words.plain().trim().is_empty() {
        return None;
    }
    let text = one_line(&format!("{} {}", number.unwrap_or_default(), words.written()));
    let block = match rank {
        Some(rank @ 0..9) if text.len() <= MAX_HEADING_BYTES => Block::heading(rank + 1, text),
        _ => Block::new(if number.is_some() { BlockKind::ListItem } else { BlockKind::Paragraph }, text),
    };
    let is_page_label = may_count_pages && block.text.len() <= MAX_PAGE_LABEL_BYTES;
    Some(Block { main: !is_page_label, ..block })
}

/// The words of headers and footers are watched once, since they may give the version.
pub(super) fn watch_once(margins: &mut [Block]) {
    let mut seen = HashSet::new();
    margins.iter_mut().for_each(|block| block.main &= seen.insert(block.text.clone()));
}

#[derive(Default)]
pub(super) struct TableRow {
    /// Each with its column.
    pub cells: Vec<(usize, Vec<Block>)>,
    /// Whether it is set to repeat on each page.
    pub repeats: bool,
    pub is_bold: bool,
}

pub(super) fn table(mut rows: Vec<TableRow>, blocks: &mut Blocks) -> Result<(), Unreadable> {
    rows.iter_mut().for_each(|row| row.cells.retain(|(_, blocks)| !blocks.is_empty()));
    let mut header = Row::new();
    for (index, source) in rows.iter().enumerate() {
        let inner = source.cells.iter().flat_map(|(_, blocks)| blocks);
        let Some(row) = as_row(source) else {
            blocks.extend(inner.cloned())?;
            continue;
        };
        let next = rows.get(index + 1).filter(|_| index < 2 && header.is_empty());
        if next.is_some_and(|next| heads(&row, source, next)) {
            header.clone_from(&row);
            blocks.push(Block { kind: BlockKind::TableHeader, ..table::to_block(row, &[], 0) })?;
        } else {
            blocks.push(table::to_block(row, &header, 0))?;
        }
        blocks.extend(inner.filter(|block| is_aside(block)).cloned())?;
    }
    Ok(())
}

fn is_aside(block: &Block) -> bool {
    block.kind == BlockKind::Footnote || !block.main
}

/// The cells of a row as short texts, unless the row only lays out prose or holds a table of its own.
fn as_row(row: &TableRow) -> Option<Row> {
    let cell = |(column, blocks): &(usize, Vec<Block>)| {
        let own: Vec<_> = blocks.iter().filter(|block| !is_aside(block)).map(|block| &*block.text).collect();
        let text = own.join(" ");
        (text.len() <= MAX_CELL_BYTES && blocks.iter().all(|block| block.cells.is_empty())).then_some((*column, text))
    };
    let mut cells = row.cells.iter().map(cell).collect::<Option<Row>>()?;
    cells.retain(|(_, text)| !text.is_empty());
    (cells.len() > 1).then_some(cells)
}

/// Many tables in contracts are terms beside their definitions, so a header needs some sign of being one.
fn heads(row: &Row, source: &TableRow, below: &TableRow) -> bool {
    let Some(next) = as_row(below) else { return false };
    let is_marked = source.repeats || (source.is_bold && !below.is_bold);
    let has_figures = next.iter().any(|(_, text)| Value::parse(text, None).number().is_some());
    let is_brief = row.iter().all(|(_, text)| text.split(' ').count() <= 3 && !text.ends_with(':'));
    (is_marked || (has_figures && is_brief)) && header::holds_only_names(row, &next)
}
