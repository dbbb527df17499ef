//! Every value in a document with its name and its quote, before any ranking.

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;
use lwd_document::sentences::{Piece, pieces, sentences};
use lwd_document::{Block, BlockKind, Document, Habits, Value, values_in};

use super::names::Names;
use super::prose::{Prose, labelled};
use super::{Fact, anchor, naming};

/// A cell up to this many bytes long is one statement; a longer one is read as prose.
const SHORT_CELL_BYTES: usize = 80;

/// A [`Piece`] of one of the document's blocks.
pub(super) struct Passage {
    pub block: usize,
    pub span: Range<usize>,
    /// Whether it is a further piece of the sentence or row before it.
    pub continues: bool,
}

pub(super) struct Candidate {
    /// An index into [`Candidates::passages`].
    pub passage: usize,
    /// Where the value stands in its block's text.
    pub span: Range<usize>,
    pub value: Value,
    /// What it is called, which others may be called too.
    pub label: String,
    /// Its heading, shortened; empty if it has none.
    pub section: Rc<str>,
    /// Another cell of its row that tells it from its namesakes better than the heading does.
    qualifier: Option<String>,
    /// The label, made unique.
    pub name: String,
    pub confidence: f32,
    /// Where its column's header stands in its block's text.
    pub header: Option<Range<usize>>,
}

/// Both lists are in reading order.
pub(super) struct Candidates<'a> {
    pub document: &'a Document,
    pub passages: Vec<Passage>,
    pub list: Vec<Candidate>,
    pub names: Names,
}

impl<'a> Candidates<'a> {
    pub fn of(document: &'a Document) -> Self {
        Self::reading(document, Prose::of)
    }

    /// Those of two versions. A paragraph that both have is read once.
    pub fn of_both(before: &'a Document, after: &'a Document) -> (Self, Self) {
        let mut known = HashMap::default();
        let old = Self::reading(before, |text| known.entry(text).or_insert_with(|| Prose::of(text)).clone());
        (old, Self::reading(after, |text| known.remove(text).unwrap_or_else(|| Prose::of(text))))
    }

    fn reading(document: &'a Document, mut prose: impl FnMut(&'a str) -> Prose) -> Self {
        let mut all = Candidates { document, passages: Vec::new(), list: Vec::new(), names: Names::default() };
        let outline = document.outline();
        let readable = |block: &Block| block.main && block.kind != BlockKind::Attachment && !block.text.is_empty();
        let mut section: (Option<usize>, Rc<str>) = (None, Rc::default());
        let mut previous = "";
        for (index, block) in document.blocks.iter().enumerate().filter(|(_, block)| readable(block)) {
            let first = all.list.len();
            if block.cells.is_empty() {
                all.add_prose(index, prose(&block.text));
            } else if !document.blocks.get(index + 1).is_some_and(|next| heads(block, next)) {
                all.read_row(index, block);
            }
            if section.0 != outline.parent(index) {
                section = (
                    outline.parent(index),
                    outline.heading(index).and_then(naming::shortened).unwrap_or_default().into(),
                );
            }
            for candidate in &mut all.list[first..] {
                candidate.section = section.1.clone();
                if candidate.label.is_empty() {
                    candidate.label = naming::from_surroundings(previous, &section.1, candidate.value.kind());
                    candidate.confidence -= 0.2;
                }
                let qualifier = candidate.qualifier.take().map_or_else(|| section.1.clone(), Rc::from);
                candidate.name = all.names.claim(&candidate.label, qualifier);
            }
            previous = &block.text;
        }
        all.settle_spellings();
        all
    }

    fn settle_spellings(&mut self) {
        let spelling = |passage: usize, span: &Range<usize>| {
            &self.document.blocks[self.passages[passage].block].text[span.clone()]
        };
        let mut habits = Habits::default();
        self.list.iter().for_each(|found| habits.learn(spelling(found.passage, &found.span), &found.value));
        self.list.iter_mut().for_each(|found| habits.settle(spelling(found.passage, &found.span), &mut found.value));
    }

    /// The candidates of one block, as indexes into the list.
    pub fn in_block(&self, block: usize) -> Range<usize> {
        let before = |block| self.list.partition_point(|candidate| self.passages[candidate.passage].block < block);
        before(block)..before(block + 1)
    }

    pub fn spelling(&self, candidate: &Candidate) -> &str {
        &self.document.blocks[self.passages[candidate.passage].block].text[candidate.span.clone()]
    }

    pub fn fact(&self, candidate: &Candidate) -> Fact {
        let Passage { block, span, .. } = &self.passages[candidate.passage];
        Fact {
            name: candidate.name.clone(),
            value: self.spelling(candidate).to_owned(),
            typed: candidate.value.clone(),
            confidence: (candidate.confidence * 100.0).round() / 100.0,
            anchor: anchor::spanning(self.document, (*block, span.start), (*block, span.end)),
        }
    }

    /// Adds the passages of a block, and gives the index of the first.
    fn add_passages(&mut self, block: usize, pieces: Vec<Piece>) -> usize {
        let first = self.passages.len();
        self.passages.extend(pieces.into_iter().map(|Piece { span, continues }| Passage { block, span, continues }));
        first
    }

    fn add(&mut self, first: usize, span: Range<usize>, value: Value, label: Option<String>) -> Option<&mut Candidate> {
        let passage = first + self.passages[first..].partition_point(|passage| passage.span.end < span.end);
        self.passages.get(passage).filter(|passage| passage.span.start <= span.start)?;
        let confidence = if matches!(value, Value::Number { .. } | Value::Text { .. }) { 0.6 } else { 0.8 };
        let (label, name) = (label.unwrap_or_default(), String::new());
        self.list.push(Candidate {
            passage,
            span,
            value,
            label,
            section: Rc::default(),
            qualifier: None,
            name,
            confidence,
            header: None,
        });
        self.list.last_mut()
    }

    fn add_prose(&mut self, index: usize, Prose { pieces, values }: Prose) {
        let first = self.add_passages(index, pieces);
        for (span, value, label) in values {
            self.add(first, span, value, label);
        }
    }

    fn read_row(&mut self, index: usize, block: &Block) {
        let cells = located_cells(block);
        let is_words =
            |cell: &&Located| matches!(cell.whole, Value::Text { .. }) && cell.text.contains(char::is_alphabetic);
        // A year or a band can name its row, but in a row of bare amounts the first is just another.
        let is_key = |first: &&Located| {
            first.header.is_some() || cells.iter().any(|cell| cell.whole.kind() != first.whole.kind())
        };
        let mut naming_cells = cells.iter().filter(is_words).filter(|cell| cell.text.len() <= 3 * SHORT_CELL_BYTES);
        let row = naming_cells.next().or(cells.first().filter(is_key)).filter(|_| cells.len() > 1);
        let second = naming_cells.next();

        let mut found = Vec::new();
        let mut breaks = Vec::new();
        for cell in &cells {
            let is_cell = |other: Option<&Located>| other.is_some_and(|other| other.start == cell.start);
            let label = || naming::from_table(row.filter(|_| !is_cell(row)).map(|row| row.text), cell.header);
            let shift = |span: Range<usize>| cell.start + span.start..cell.start + span.end;
            let qualifier = second.filter(|second| second.start < cell.start);
            if cell.text.len() > SHORT_CELL_BYTES {
                let values = values_in(cell.text);
                let sentences = sentences(cell.text, &values);
                breaks.extend(sentences.iter().skip(1).map(|sentence| cell.start + sentence.start));
                for (span, value, own) in labelled(cell.text, &sentences, values) {
                    found.push((shift(span), value, own.or_else(label), cell, row.filter(|_| !is_cell(row))));
                }
            } else if !is_cell(row) {
                for (span, value) in cell.values() {
                    found.push((shift(span), value, label(), cell, qualifier));
                }
            }
        }
        let text = &block.text;
        let spans: Vec<_> = found.iter().map(|(span, value, ..)| (span.clone(), value.clone())).collect();
        let starts = std::iter::once(0).chain(breaks.iter().copied());
        let parts = starts.zip(breaks.iter().copied().chain([text.len()]));
        let parts = parts.map(|(start, end)| start..start + text[start..end].trim_end().len());
        let first = self.add_passages(index, pieces(text, parts, &spans));
        for (span, value, label, cell, qualifier) in found {
            if let Some(candidate) = self.add(first, span, value, label) {
                candidate.confidence += 0.1;
                candidate.qualifier = qualifier.and_then(|cell| naming::shortened(cell.text));
                candidate.header = cell.header_span.clone();
            }
        }
    }
}

/// Whether a row only names the columns of the next.
fn heads(row: &Block, next: &Block) -> bool {
    let names = |header: &String| row.cells.iter().take(64).any(|cell| cell.header.is_none() && cell.text == *header);
    next.cells.last().and_then(|cell| cell.header.as_ref()).is_some_and(names)
}

/// A cell, found in its row's text.
struct Located<'a> {
    start: usize,
    text: &'a str,
    header: Option<&'a str>,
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
        Some(Located { start, text: &cell.text, header, header_span, whole: Value::parse(&cell.text, None) })
    });
    located.collect()
}
