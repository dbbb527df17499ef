//! Every value in a document with its name and its quote, before any ranking.

mod namesakes;
mod rows;

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;
use itertools::Itertools;
use lwd_document::sentences::Piece;
use lwd_document::{Block, BlockKind, Document, Habits, Unit, UnitKind, Value};

use super::items::item_of;
use super::names::{self, Names};
use super::prose::Prose;
use super::{Fact, anchor_at, naming};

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
    /// The name of its cell's column; empty in running text.
    pub column: String,
    /// The label with the unit that it stands in, made unique.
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
    /// Of the rows and entries, only those that are `wanted` are read.
    pub fn of(document: &'a Document, wanted: impl Fn(u32) -> bool) -> Self {
        Self::reading(document, wanted, Prose::of)
    }

    /// Those of two versions. A paragraph that both have is read once.
    pub fn of_both(documents: [&'a Document; 2], wanted: impl Fn(usize, u32) -> bool) -> (Self, Self) {
        let mut known = HashMap::default();
        let remember = |text, is_law| known.entry((text, is_law)).or_insert_with(|| Prose::of(text, is_law)).clone();
        let old = Self::reading(documents[0], |item| wanted(0, item), remember);
        let recall = |text, is_law| known.remove(&(text, is_law)).unwrap_or_else(|| Prose::of(text, is_law));
        (old, Self::reading(documents[1], |item| wanted(1, item), recall))
    }

    fn reading(
        document: &'a Document,
        wanted: impl Fn(u32) -> bool,
        mut prose: impl FnMut(&'a str, bool) -> Prose,
    ) -> Self {
        let mut all = Candidates { document, passages: Vec::new(), list: Vec::new(), names: Names::default() };
        let outline = document.outline();
        let rows = document.units.iter().filter(|unit| unit.kind == UnitKind::Row);
        let titles = rows.counts_by(|row| row.title.as_deref().and_then(naming::shortened));
        let readable = |block: &Block| {
            let has_words = block.main && block.kind != BlockKind::Attachment && !block.words().is_empty();
            has_words && !block.is_hash() && item_of(document, block).is_none_or(&wanted)
        };
        let mut section: (Option<usize>, Rc<str>) = (None, Rc::default());
        let mut previous: (Option<u32>, &str) = (None, "");
        for (index, block) in document.blocks.iter().enumerate().filter(|(_, block)| readable(block)) {
            let (first, unit) = (all.list.len(), owner(document, block));
            let row = unit.filter(|unit| unit.kind != UnitKind::Provision);
            let title = row.and_then(|row| row.title.as_deref());
            if block.cells.is_empty() {
                let is_law = unit.is_some_and(|unit| unit.kind == UnitKind::Provision);
                all.add_prose(index, block.text.len() - block.words().len(), prose(block.words(), is_law));
            } else if !document.blocks.get(index + 1).is_some_and(|next| rows::heads(block, next)) {
                all.read_row(index, block, title);
            }
            if section.0 != outline.parent(index) {
                let heading = outline.parent(index).map(|heading| document.blocks[heading].words());
                section = (outline.parent(index), heading.and_then(naming::shortened).unwrap_or_default().into());
            }
            let is_shared = title.is_some_and(|title| titles.get(&naming::shortened(title)) > Some(&1));
            let key = row.filter(|_| is_shared).map(|row| key_of(document, row, block)).unwrap_or_default();
            for candidate in &mut all.list[first..] {
                candidate.section = section.1.clone();
                if candidate.label.is_empty() {
                    let before = if previous.0 == block.unit { previous.1 } else { "" };
                    candidate.label = naming::from_surroundings(before, &section.1, candidate.value.kind());
                    candidate.confidence -= 0.2;
                }
                let name = naming::within(unit, &candidate.label, candidate.value.kind());
                candidate.name = names::qualified(&name, &key);
            }
            previous = (block.unit, block.words());
        }
        namesakes::tell_apart(&mut all);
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

    /// The words of its quote on either side of a value, up to the next value.
    pub fn around(&self, index: usize) -> [&'a str; 2] {
        let Candidate { passage, span, .. } = &self.list[index];
        let neighbour = |at: Option<usize>| self.list.get(at?).filter(|other| other.passage == *passage);
        let Passage { block, span: quote, .. } = &self.passages[*passage];
        let start = neighbour(index.checked_sub(1)).map_or(quote.start, |other| other.span.end);
        let end = neighbour(Some(index + 1)).map_or(quote.end, |other| other.span.start);
        let text = &self.document.blocks[*block].text;
        [start..span.start, span.end..end].map(|side| text.get(side).unwrap_or_default())
    }

    pub fn fact(&self, candidate: &Candidate) -> Fact {
        let Passage { block, span, .. } = &self.passages[candidate.passage];
        Fact {
            name: candidate.name.clone(),
            value: self.spelling(candidate).to_owned(),
            typed: candidate.value.clone(),
            confidence: (candidate.confidence * 100.0).round() / 100.0,
            anchor: anchor_at(self.document, *block, span.clone()),
        }
    }

    /// Adds the passages of a block, and gives the index of the first.
    pub fn add_passages(&mut self, block: usize, pieces: Vec<Piece>) -> usize {
        let first = self.passages.len();
        self.passages.extend(pieces.into_iter().map(|Piece { span, continues }| Passage { block, span, continues }));
        first
    }

    pub fn add(
        &mut self,
        first: usize,
        span: Range<usize>,
        value: Value,
        label: Option<String>,
    ) -> Option<&mut Candidate> {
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
            column: String::new(),
            name,
            confidence,
            header: None,
        });
        self.list.last_mut()
    }

    /// The prose starts `from` bytes into its block, after the number that the block goes by.
    fn add_prose(&mut self, index: usize, from: usize, Prose { pieces, values }: Prose) {
        let shift = |span: Range<usize>| from + span.start..from + span.end;
        let pieces = pieces.into_iter().map(|piece| Piece { span: shift(piece.span), ..piece });
        let first = self.add_passages(index, pieces.collect());
        for (span, value, label) in values {
            self.add(first, shift(span), value, label);
        }
    }
}

/// The unit that the facts of a block take their identity from.
pub(super) fn owner<'a>(document: &'a Document, block: &Block) -> Option<&'a Unit> {
    item_of(document, block).or(block.unit).and_then(|unit| document.units.get(unit as usize))
}

/// What tells a row from others with its title: the rest of its key.
fn key_of(document: &Document, row: &Unit, block: &Block) -> String {
    let register = row.register.and_then(|register| document.registers.get(register as usize));
    let columns = register.map_or(&[][..], |register| &register.key_columns);
    let keys = block.cells.iter().filter(|cell| columns.iter().any(|column| *column == cell.column()));
    let title = row.title.as_deref().unwrap_or_default();
    let rest: Vec<_> = keys.map(|cell| cell.text.as_str()).filter(|text| !title.contains(text)).collect();
    naming::shortened(&rest.join(", ")).unwrap_or_default()
}
