//! Delimited text, whichever separator it was saved with.

use csv::{Reader, ReaderBuilder, StringRecord};
use itertools::Itertools;
use lwd_document::{Document, Format, Unreadable};

use super::limits::{Blocks, MAX_PARTS, too_many_parts};
use super::{corrupt, one_line, table};

/// In order of preference: a comma can also be a decimal comma, so it wins no tie.
const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];
const SAMPLE_BYTES: usize = 16 * 1024;
const SAMPLE_ROWS: usize = 40;
/// This many rows of one shape show what a whole row is.
const REGULAR_ROWS: usize = 10;

/// The separator, and the text as a strict reader needs it.
pub(super) fn prepared(text: &str) -> (u8, String) {
    let (declared, text) = declared_separator(text);
    let separator = declared.unwrap_or_else(|| likeliest(text).separator);
    (separator, without_padding(text, separator))
}

pub(super) fn read(text: &str) -> Result<Document, Unreadable> {
    let (separator, text) = prepared(text);
    let mut rows = Vec::new();
    let (mut reader, mut record) = (reader(&text, separator), StringRecord::new());
    let (mut cells, mut last, mut width) = (0, 0, 0);
    while reader.read_record(&mut record).map_err(|_| fault(rows.len() + 1, "cannot be read"))? {
        last = record.position().map_or(0, |start| start.byte() as usize);
        width = record.len();
        let row = table::row_of(record.iter().map(one_line));
        cells += row.len();
        if cells > MAX_PARTS {
            return Err(too_many_parts());
        }
        rows.extend((!row.is_empty()).then_some(row));
    }
    // Every row after it would seem to have left the table.
    if has_open_quote(text.get(last..).unwrap_or_default()) {
        return Err(fault(rows.len(), "opens a quotation mark that is never closed"));
    }
    if !text.ends_with(['\n', '\r'])
        && (ends_in_quotes(text.get(last..).unwrap_or_default(), separator) || is_cut(&rows, width))
    {
        return Err(fault(rows.len(), "breaks off before its end, so the file is incomplete"));
    }
    let mut blocks = Blocks::default();
    let title = table::read(rows, &mut blocks)?;
    Ok(Document { title, ..Document::new(Format::Csv, blocks.list) })
}

/// Whether a row's last cell opens a quotation mark, and does not close it. An inch sign opens none.
fn ends_in_quotes(row: &str, separator: u8) -> bool {
    let unquoted = row.split('"').step_by(2).flat_map(str::bytes);
    row.matches('"').count() % 2 == 1 && unquoted.last().is_none_or(|last| last == separator)
}

/// Whether the last row, which is `width` cells long, starts like those above it and lacks a column that they all
/// fill. A note or a total under a table does not start like them.
fn is_cut(rows: &[table::Row], width: usize) -> bool {
    let Some((last, above)) = rows.split_last().filter(|(_, above)| above.len() > REGULAR_ROWS) else { return false };
    let is_figure = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
    let is_like = |row: &table::Row| {
        let has = |(column, text): &(usize, String)| {
            row.iter().any(|it| it.0 == *column && is_figure(&it.1) == is_figure(text))
        };
        row.last().is_some_and(|(column, _)| *column >= width) && last.iter().all(has)
    };
    width > 1 && above.iter().rev().take(REGULAR_ROWS).all(is_like)
}

fn fault(row: usize, what: &str) -> Unreadable {
    corrupt(format!("Row {row} of the table {what}."))
}

/// Whether a row, as it is written, has run on into the next ones.
pub(super) fn has_open_quote(row: &str) -> bool {
    row.trim().contains('\n') && row.matches('"').count() % 2 == 1
}

/// Whether some text is a table, with nothing but its shape to go by.
pub(super) fn is_table(text: &str) -> bool {
    let (declared, text) = declared_separator(text);
    let Shape { separator, regular, rows } = likeliest(text);
    // In prose a space follows nearly every comma and semicolon; tabs indent it, and bars draw Markdown's tables.
    let count = |pattern: &str| text.matches(pattern).count();
    let sign = char::from(separator).to_string();
    let is_prose = match separator {
        b'\t' => count("\n\t") * 2 > rows,
        b'|' => text.contains("---"),
        _ => count(&format!("{sign} ")) * 2 > count(&sign),
    };
    declared.is_some() || (regular >= 2 && regular * 10 >= rows * 7 && !is_prose)
}

/// Excel's own first line, "sep=;".
fn declared_separator(text: &str) -> (Option<u8>, &str) {
    let (first, rest) = text.split_once(['\n', '\r']).unwrap_or_default();
    match first.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] => (Some(*separator), rest),
        _ => (None, text),
    }
}

/// A space between a separator and an opening quote would make the quote part of the cell.
fn without_padding(text: &str, separator: u8) -> String {
    let mut bare = String::with_capacity(text.len());
    for (index, part) in text.split('"').enumerate() {
        let trimmed = part.trim_end_matches(' ');
        let opens_cell =
            index % 2 == 0 && trimmed.bytes().next_back().is_none_or(|last| last == separator || last == b'\n');
        bare.extend([if index > 0 { "\"" } else { "" }, if opens_cell { trimmed } else { part }]);
    }
    bare
}

pub(super) fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

struct Shape {
    separator: u8,
    /// How many of the sampled rows have the commonest number of cells, if that is more than one.
    regular: usize,
    rows: usize,
}

fn likeliest(text: &str) -> Shape {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let shape = |separator| {
        let sample = without_padding(sample, separator);
        let records = reader(&sample, separator).into_records().map_while(Result::ok);
        let filled = records.filter(|row| row.iter().any(|cell| !cell.trim().is_empty()));
        let widths = filled.take(SAMPLE_ROWS).counts_by(|row| row.len());
        let split = || widths.iter().filter(|(width, _)| **width > 1).map(|(_, rows)| *rows);
        let regular = split().max().unwrap_or(0);
        (split().sum::<usize>() + regular, Shape { separator, regular, rows: widths.values().sum() })
    };
    let [first, others @ ..] = SEPARATORS.map(shape);
    others.into_iter().fold(first, |best, other| if other.0 > best.0 { other } else { best }).1
}
