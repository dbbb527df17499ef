//! Two versions of a document, and where each earlier fact went. No model has a say in this.

use std::collections::VecDeque;
use std::ops::Range;

use foldhash::HashMap;
use lwd_compare::{Comparison, TextChange};
use lwd_document::{Document, values_in};
use lwd_facts::{Anchor, Fact, anchor};

use crate::facts::{anchor_within, blocks_of, is_figure, passage, same_value};

const MAX_QUOTE_BYTES: usize = 300;

pub(crate) struct Edits<'a> {
    pub before: &'a Document,
    pub after: &'a Document,
    pub comparison: &'a Comparison,
    /// From a block of either version to its index in `comparison.changes`.
    by_before: HashMap<u32, usize>,
    by_after: HashMap<u32, usize>,
    /// From a block of the earlier version to what it became.
    successors: HashMap<u32, u32>,
}

/// What became of an earlier fact.
pub(crate) struct Trace {
    /// The fact, anchored in the earlier version.
    pub old: Fact,
    /// The reported changes to its passage.
    pub changes: Vec<usize>,
    /// Whether its quote is still there, word for word.
    pub stands: bool,
    /// The fact in the later version, if that still states it.
    pub carried: Option<Fact>,
}

impl<'a> Edits<'a> {
    pub(crate) fn new(before: &'a Document, after: &'a Document, comparison: &'a Comparison) -> Edits<'a> {
        let index_by = |block: fn(&TextChange) -> Option<u32>| {
            comparison.changes.iter().enumerate().filter_map(|(index, change)| Some((block(change)?, index))).collect()
        };
        let (by_before, by_after) = (index_by(|change| change.before_block), index_by(|change| change.after_block));
        let mut edits = Edits { before, after, comparison, by_before, by_after, successors: HashMap::default() };
        edits.successors = edits.pair_blocks();
        edits
    }

    fn pair_blocks(&self) -> HashMap<u32, u32> {
        let differences = self.comparison.changes.iter().chain(&self.comparison.cosmetic);
        let mut pairs: HashMap<_, _> =
            differences.filter_map(|change| change.before_block.zip(change.after_block)).collect();
        let mut unchanged: HashMap<&str, VecDeque<u32>> = HashMap::default();
        for (index, block) in (0..).zip(&self.after.blocks) {
            if block.main && !self.by_after.contains_key(&index) {
                unchanged.entry(&block.text).or_default().push_back(index);
            }
        }
        for (index, block) in (0..).zip(&self.before.blocks) {
            if block.main
                && !self.by_before.contains_key(&index)
                && !pairs.contains_key(&index)
                && let Some(twin) = unchanged.get_mut(block.text.as_str()).and_then(VecDeque::pop_front)
            {
                pairs.insert(index, twin);
            }
        }
        pairs
    }

    pub(crate) fn change(&self, index: usize) -> &'a TextChange {
        &self.comparison.changes[index]
    }

    /// Whether the words stayed and now stand under another heading, as when a country moves to another list.
    pub(crate) fn is_move(&self, index: usize) -> bool {
        let text = |document: &'a Document, block: Option<u32>| Some(&document.blocks.get(block? as usize)?.text);
        text(self.before, self.change(index).before_block) == text(self.after, self.change(index).after_block)
    }

    /// The reported change to a block of the earlier version.
    pub(crate) fn change_at(&self, block: usize) -> Option<usize> {
        self.by_before.get(&(block as u32)).copied()
    }

    /// The reported changes to the passage of a fact of the earlier version.
    pub(crate) fn changes_at_old(&self, fact: &Fact) -> Vec<usize> {
        blocks_of(self.before, &fact.anchor).filter_map(|block| self.by_before.get(&block).copied()).collect()
    }

    /// The reported changes to the passage of a fact of the later version.
    pub(crate) fn changes_at_new(&self, fact: &Fact) -> Vec<usize> {
        blocks_of(self.after, &fact.anchor).filter_map(|block| self.by_after.get(&block).copied()).collect()
    }

    pub(crate) fn trace(&self, fact: &Fact) -> Trace {
        let old = Fact { anchor: self.located(&fact.anchor), ..fact.clone() };
        let mut changes = self.changes_at_old(&old);
        let successors: Vec<u32> =
            blocks_of(self.before, &old.anchor).filter_map(|block| self.successors.get(&block).copied()).collect();
        let place = successors.iter().min().zip(successors.iter().max()).map(|(first, last)| *first..last + 1);
        // An item added to a quoted list changes none of the list's old blocks.
        for change in place.clone().into_iter().flatten().filter_map(|block| self.by_after.get(&block)) {
            if !changes.contains(change) {
                changes.push(*change);
            }
        }
        let standing = match &place {
            Some(place) => anchor_within(self.after, place.clone(), &old.anchor.quote),
            None => self.moved(&old, !changes.is_empty()),
        };
        // "The fine is EUR 2" also stands in "The fine is EUR 2 million".
        let standing = standing.filter(|found| old.typed.borne_out_by(&passage(self.after, found)));
        let stands = standing.is_some();
        let carried = match standing {
            Some(anchor) => Some(Fact { anchor, ..old.clone() }),
            None => place.and_then(|place| self.restated(&old, place, changes.is_empty())),
        };
        Trace { old, changes, stands, carried }
    }

    /// A stored anchor may count the blocks of an earlier visit, when the same text had another menu above it.
    fn located(&self, stored: &Anchor) -> Anchor {
        if passage(self.before, stored).contains(&stored.quote) {
            return stored.clone();
        }
        anchor(self.before, &stored.quote).unwrap_or_else(|| Anchor { block: None, ..stored.clone() })
    }

    /// Looks for a quote whose block has no successor. If the block was removed, an unchanged twin does not count.
    fn moved(&self, old: &Fact, removed: bool) -> Option<Anchor> {
        if !removed {
            return anchor(self.after, &old.anchor.quote);
        }
        let holds_it =
            |change: &&TextChange| change.after.as_ref().is_some_and(|text| text.contains(&old.anchor.quote));
        let block = self.comparison.changes.iter().find(holds_it)?.after_block?;
        anchor_within(self.after, block..block + 1, &old.anchor.quote)
    }

    /// The fact under a new quote, if its figure is still in its passage or the passage changed only cosmetically.
    fn restated(&self, old: &Fact, place: Range<u32>, cosmetic: bool) -> Option<Fact> {
        let quoted = |block: u32, span: Range<usize>| {
            let text = &self.after.blocks.get(block as usize)?.text;
            anchor_within(self.after, block..block + 1, excerpt(text, span))
        };
        if !is_figure(&old.typed) {
            return Some(Fact { anchor: quoted(place.start, 0..0).filter(|_| cosmetic)?, ..old.clone() });
        }
        let blocks = place.filter_map(|block| Some((block, &self.after.blocks.get(block as usize)?.text)));
        let values: Vec<_> = blocks
            .flat_map(|(block, text)| values_in(text).into_iter().map(move |(span, value)| (block, text, span, value)))
            .collect();
        if let Some((block, _, span, _)) = values.iter().find(|(.., value)| same_value(value, &old.typed)) {
            return Some(Fact { anchor: quoted(*block, span.clone())?, ..old.clone() });
        }
        // A counter or a date stamp moved, and the fact moves with it.
        let earlier = values_in(&passage(self.before, &old.anchor));
        let position = earlier.iter().position(|(_, value)| same_value(value, &old.typed)).filter(|_| cosmetic)?;
        let (block, text, span, typed) = values.into_iter().nth(position)?;
        Some(Fact { value: text[span.clone()].to_owned(), typed, anchor: quoted(block, span)?, ..old.clone() })
    }
}

/// The sentence around `span`, cut at spaces if it is too long for a quote.
fn excerpt(text: &str, span: Range<usize>) -> &str {
    let mut start = text[..span.start].rfind(". ").map_or(0, |stop| stop + 2);
    let mut end = text[span.end..].find(". ").map_or(text.len(), |stop| span.end + stop + 1);
    if end - start > MAX_QUOTE_BYTES {
        let reach = MAX_QUOTE_BYTES.saturating_sub(span.len()) / 2;
        if span.start - start > reach {
            start = text.ceil_char_boundary(span.start - reach);
            start += text[start..span.start].find(' ').map_or(0, |space| space + 1);
        }
        if end - span.end > reach {
            end = text.floor_char_boundary(span.end + reach);
            end = text[span.end..end].rfind(' ').map_or(end, |space| span.end + space);
        }
    }
    &text[start..end]
}
