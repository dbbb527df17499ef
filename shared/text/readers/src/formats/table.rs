//! A grid of cells, as people lay one out: with a title, empty rows, a margin, and notes below.

use std::collections::HashMap;

use lwd_document::{Block, BlockKind, Cell, Unreadable, wording};

pub(super) use super::header::Row;
use super::header::{self, cell_at};
use super::limits::Blocks;

/// Words that make a line above a table a statement, and more than its name.
const VERBS: &str = "is are was were not no must may shall will has have est sont pas ist sind nicht es son";

pub(super) fn row_of(cells: impl IntoIterator<Item = String>) -> Row {
    cells.into_iter().enumerate().filter(|(_, text)| !text.is_empty()).collect()
}

/// Reads the rows of a sheet, and gives its title, if it has one.
pub(super) fn read(mut rows: Vec<Row>, blocks: &mut Blocks) -> Result<Option<String>, Unreadable> {
    rows.retain(|row| !row.is_empty());
    if rows.iter().all(|row| row.len() == 1) {
        let lines = rows.into_iter().flatten().map(|(_, text)| Block::row(vec![Cell::new(None, text)]));
        return blocks.extend(lines).map(|()| None);
    }
    let (start, has_header) = header::find(&rows);
    let mut body = rows.split_off(start);
    let title = rows.first().map(|row| row[0].1.clone());
    for (index, row) in rows.iter().enumerate() {
        let mut block = line_above(row);
        // A bare name for the table is its title. Anything that states something is watched.
        block.main = index > 0 || row.len() > 1 || !is_bare_name(&block.text);
        blocks.push(block)?;
    }
    if let [only] = body.as_slice()
        && only.iter().all(|(_, text)| !wording::has_digit(text))
    {
        // A register with nobody in it yet.
        return blocks.push(Block { kind: BlockKind::TableHeader, ..to_block(body.remove(0), &[], 0) }).map(|()| title);
    }
    let header = if has_header { body.remove(0) } else { Vec::new() };
    let margin = body.iter().chain([&header]).filter_map(|row| Some(row.first()?.0)).min().unwrap_or(0);
    let names = distinct(header.clone());
    // A long export repeats its header on every printed page.
    blocks.extend(body.into_iter().filter(|row| *row != header).map(|row| to_block(row, &names, margin)))?;
    Ok(title)
}

/// It is no record of the table, and reads the same whether its label has a cell of its own or not.
fn line_above(row: &Row) -> Block {
    let cells: Vec<&str> = row.iter().map(|(_, text)| text.as_str()).collect();
    match cells[..] {
        [label, value] => Block::new(BlockKind::Paragraph, format!("{}: {value}", label.trim_end_matches([':', ' ']))),
        _ => Block::new(BlockKind::Paragraph, cells.join(" | ")),
    }
}

/// A second column that is called "Date" becomes "Date (2)".
fn distinct(mut header: Row) -> Row {
    let mut seen: HashMap<String, usize> = HashMap::new();
    for (_, name) in &mut header {
        let count = *seen.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if count > 1 {
            *name = format!("{name} ({count})");
        }
    }
    header
}

fn is_bare_name(line: &str) -> bool {
    let is_verb = |word: &str| VERBS.split(' ').any(|verb| verb.eq_ignore_ascii_case(word));
    let is_short = line.split(' ').count() <= 6 && line.chars().all(|c| c.is_ascii() || c < '\u{2100}');
    is_short && !line.contains(|c: char| c.is_numeric() || ".!:".contains(c)) && !line.split(' ').any(is_verb)
}

/// One row under its header. `margin` is the table's first column.
pub(super) fn to_block(row: Row, header: &[(usize, String)], margin: usize) -> Block {
    // A note or a subheading between the rows belongs to no column.
    if let [(column, text)] = row.as_slice()
        && (*column <= margin || header.is_empty() && text.len() > 20)
    {
        return Block::new(BlockKind::Paragraph, text);
    }
    let mut cells = Vec::with_capacity(row.len());
    let mut next = margin;
    let places: Vec<u16> = row.iter().map(|(column, _)| (column + 1 - margin).try_into().unwrap_or(u16::MAX)).collect();
    for (column, text) in row {
        if header.is_empty() {
            cells.extend((next..column).take(64).map(|_| Cell::new(None, String::new())));
        }
        cells.push(Cell::new(cell_at(header, column).map(str::to_owned), text));
        next = column + 1;
    }
    let mut block = Block::row(cells);
    // Under a header the empty cells were left out, and would not be counted.
    let unnamed = block.cells.iter_mut().zip(places).filter(|(cell, _)| cell.header.is_none());
    unnamed.for_each(|(cell, place)| cell.place = place);
    block
}
