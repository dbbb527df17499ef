//! A grid of cells, as people lay one out: with a title, empty rows, a margin, and notes below.

use lwd_document::{Block, BlockKind, Cell, Unreadable, Value};

use super::limits::Blocks;

const MAX_HEADER_BYTES: usize = 200;
/// Words that make a line above a table a statement, and more than its name.
const VERBS: &str = "is are was were not no must may shall will has have est sont pas ist sind nicht es son";

/// A row's cells that are not empty, each with its column.
pub(super) type Row = Vec<(usize, String)>;

pub(super) fn row_of(cells: impl IntoIterator<Item = String>) -> Row {
    cells.into_iter().enumerate().filter(|(_, text)| !text.is_empty()).collect()
}

/// Reads the rows of a sheet, and gives its title, if it has one.
pub(super) fn read(mut rows: Vec<Row>, blocks: &mut Blocks) -> Result<Option<String>, Unreadable> {
    rows.retain(|row| !row.is_empty());
    let Some(first_wide) = rows.iter().position(|row| row.len() > 1) else {
        let lines = rows.into_iter().flatten().map(|(_, text)| Block::row(vec![Cell::new(None, text)]));
        return blocks.extend(lines).map(|()| None);
    };
    // A line such as "Valid from | 1 May 2026" can stand above the header too.
    let usual = rows.iter().skip(first_wide).take(20).map(Vec::len).max().unwrap_or(0);
    let start = rows.iter().position(|row| row.len() > 1 && row.len() * 2 > usual).unwrap_or(first_wide);
    // A header can have a row of group names above it, with fewer cells than its own.
    let is_group =
        rows.get(start + 1).is_some_and(|next| next.len() > rows[start].len() && is_header(next, rows.get(start + 2)));
    let start = start + usize::from(is_group && rows.get(start + 2).is_some_and(|row| !is_header(row, Some(row))));
    let start = if is_header(&rows[start], rows.get(start + 1)) { start } else { first_wide };
    let mut body = rows.split_off(start);
    let title = rows.first().map(|row| row[0].1.clone());
    for (index, row) in rows.into_iter().enumerate() {
        let mut block = to_block(row, &[], 0);
        // A bare name for the table is its title. Anything that states something is watched.
        block.main = index > 0 || block.cells.len() > 1 || !is_bare_name(&block.text);
        blocks.push(block)?;
    }
    let header = if is_header(&body[0], body.get(1)) { body.remove(0) } else { Vec::new() };
    let margin = body.iter().chain([&header]).filter_map(|row| Some(row.first()?.0)).min().unwrap_or(0);
    // A long export repeats its header on every printed page.
    blocks.extend(body.into_iter().filter(|row| *row != header).map(|row| to_block(row, &header, margin)))?;
    Ok(title)
}

fn is_bare_name(line: &str) -> bool {
    let is_verb = |word: &str| VERBS.split(' ').any(|verb| verb.eq_ignore_ascii_case(word));
    let is_short = line.split(' ').count() <= 6 && line.chars().all(|c| c.is_ascii() || c < '\u{2100}');
    is_short && !line.contains(|c: char| c.is_numeric() || ".!:".contains(c)) && !line.split(' ').any(is_verb)
}

/// Whether a row names columns: it holds no values, other than years or dates above figures.
pub(super) fn is_header(row: &Row, next: Option<&Row>) -> bool {
    let Some(next) = next else { return false };
    let is_time = |text: &str| match Value::parse(text, None) {
        Value::Number { value } => text.len() == 4 && (1900.0..2100.0).contains(&value),
        other => matches!(other, Value::Date { .. }),
    };
    row.iter().all(|(column, text)| {
        let is_words = || matches!(Value::parse(text, None), Value::Text { .. }) || text.eq_ignore_ascii_case("no");
        let heads_figures = || is_time(text) && !cell_at(next, *column).is_some_and(is_time) && row.len() > 2;
        text.len() <= MAX_HEADER_BYTES && (is_words() || heads_figures())
    })
}

fn cell_at(row: &[(usize, String)], column: usize) -> Option<&str> {
    row.binary_search_by_key(&column, |(column, _)| *column).ok().map(|at| row[at].1.as_str())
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
    for (column, text) in row {
        if header.is_empty() {
            cells.extend((next..column).take(64).map(|_| Cell::new(None, String::new())));
        }
        cells.push(Cell::new(cell_at(header, column).map(str::to_owned), text));
        next = column + 1;
    }
    Block::row(cells)
}
