//! The values in a table's row.

use std::ops::Range;

use lwd_document::sentences::{pieces, sentences};
use lwd_document::{Block, Cell, Value, values_in};

use super::Candidates;
use crate::naming;
use crate::prose::labelled;

/// A cell up to this many bytes long is one statement; a longer one is read as prose.
const SHORT_CELL_BYTES: usize = 80;

impl Candidates<'_> {
    /// `title` is that of the row's unit. Without one, the first cell that holds words names the row.
    pub(super) fn read_row(&mut self, index: usize, block: &Block, title: Option<&str>) {
        let cells = located_cells(block);
        let is_words =
            |cell: &Located| matches!(cell.whole, Value::Text { .. }) && cell.text.contains(char::is_alphabetic);
        // A year or a band can name its row, but in a row of bare amounts the first is just another.
        let is_key = |first: &&Located| {
            first.source.header.is_some() || cells.iter().any(|cell| cell.whole.kind() != first.whole.kind())
        };
        let first = cells.iter().find(|cell| is_words(cell) && cell.text.len() <= 3 * SHORT_CELL_BYTES);
        let first = first.or(cells.first().filter(is_key)).map(|cell| cell.text);
        let row = title.or(first).filter(|_| cells.len() > 1);

        let mut found = Vec::new();
        let mut breaks = Vec::new();
        for cell in &cells {
            let is_part = |row: &str| is_words(cell) && cell.text.len() > 2 && row.contains(cell.text);
            let names_row = row.is_some_and(|row| row == cell.text || is_part(row));
            let is_named = cell.source.header.is_some() || title.is_some() && cells.len() > 2;
            let column = is_named.then(|| cell.source.column());
            let label = || naming::from_table(row.filter(|_| !names_row), column.as_deref());
            let shift = |span: Range<usize>| cell.start + span.start..cell.start + span.end;
            if cell.text.len() > SHORT_CELL_BYTES {
                let values = values_in(cell.text);
                let sentences = sentences(cell.text, &values);
                breaks.extend(sentences.iter().skip(1).map(|sentence| cell.start + sentence.start));
                for (span, value, own) in labelled(cell.text, &sentences, values, false) {
                    found.push((shift(span), value, own.or_else(label), cell));
                }
            } else if !names_row {
                found.extend(cell.values().into_iter().map(|(span, value)| (shift(span), value, label(), cell)));
            }
        }
        let text = &block.text;
        let spans: Vec<_> = found.iter().map(|(span, value, ..)| (span.clone(), value.clone())).collect();
        let starts = std::iter::once(0).chain(breaks.iter().copied());
        let parts = starts.zip(breaks.iter().copied().chain([text.len()]));
        let parts = parts.map(|(start, end)| start..start + text[start..end].trim_end().len());
        let first = self.add_passages(index, pieces(text, parts, &spans));
        for (span, value, label, cell) in found {
            if let Some(candidate) = self.add(first, span, value, label) {
                candidate.confidence += 0.1;
                candidate.header = cell.header_span.clone();
                candidate.column = cell.source.column().into_owned();
            }
        }
    }
}

/// Whether a row only names the columns of the next.
pub(super) fn heads(row: &Block, next: &Block) -> bool {
    let names = |header: &String| row.cells.iter().take(64).any(|cell| cell.header.is_none() && cell.text == *header);
    next.cells.last().and_then(|cell| cell.header.as_ref()).is_some_and(names)
}

/// A cell, found in its row's text.
struct Located<'a> {
    source: &'a Cell,
    start: usize,
    text: &'a str,
    header_span: Option<Range<usize>>,
    whole: Value,
}

impl Located<'_> {
    /// A short cell is one value, or holds values with units ("from 60 EUR"), or else is a statement as it stands.
    fn values(&self) -> Vec<(Range<usize>, Value)> {
        let mut values = if matches!(self.whole, Value::Text { .. }) { values_in(self.text) } else { Vec::new() };
        values.retain(|(_, value)| !matches!(value, Value::Number { .. }));
        if values.is_empty() && self.text.contains(char::is_alphanumeric) {
            values.push((0..self.text.len(), self.whole.clone()));
        }
        values
    }
}

fn located_cells(block: &Block) -> Vec<Located<'_>> {
    let mut from = 0;
    let located = block.cells.iter().filter(|cell| !cell.text.is_empty()).filter_map(|cell| {
        let header = cell.header.as_deref().map(|header| header.trim_end_matches(':'));
        let next = block.text.len() - block.text[from..].trim_start_matches([' ', '|']).len();
        let shown = header.filter(|header| block.text[next..].strip_prefix(header).is_some_and(|s| s.starts_with(':')));
        let header_span = shown.map(|header| next..next + header.len());
        let search = header_span.as_ref().map_or(from, |span| span.end);
        let start = search + block.text[search..].find(&cell.text)?;
        from = start + cell.text.len();
        Some(Located { source: cell, start, text: &cell.text, header_span, whole: Value::parse(&cell.text, None) })
    });
    located.collect()
}
