//! Where an earlier fact went. No model has a say in this.

use std::ops::Range;

use lwd_compare::UnitChange;
use lwd_document::{UnitKind, values_in};
use lwd_facts::{Anchor, Fact, anchor, item_of};

use crate::edits::Edits;
use crate::facts::{anchor_within, blocks_of, is_figure, passage, same_value};

const MAX_QUOTE_BYTES: usize = 300;
/// How many blocks away from its stored place a quote is looked for, before the whole text is searched.
const NEARBY_BLOCKS: u32 = 200;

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

impl Edits<'_> {
    pub(crate) fn trace(&self, fact: &Fact) -> Trace {
        let old = Fact { anchor: self.located(&fact.anchor), ..fact.clone() };
        let mut changes = self.changes_at(0, &old);
        let successors: Vec<u32> =
            blocks_of(self.before, &old.anchor).filter_map(|block| self.successor(block)).collect();
        let place = successors.iter().min().zip(successors.iter().max()).map(|(first, last)| *first..last + 1);
        // An item added to a quoted list changes none of the list's old blocks.
        for change in place.clone().into_iter().flatten().filter_map(|block| self.change_at(1, block)) {
            if !changes.contains(&change) {
                changes.push(change);
            }
        }
        let standing = match &place {
            Some(place) => anchor_within(self.after, place.clone(), &old.anchor.quote),
            None => self.moved(&old, changes.first().copied()),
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
    pub(crate) fn located(&self, stored: &Anchor) -> Anchor {
        let first_line = stored.quote.lines().next().unwrap_or_default();
        let holds_it = |block: &u32| {
            self.before.blocks.get(*block as usize).is_some_and(|it| it.main && it.text.contains(first_line))
        };
        let around = |at: u32| (0..NEARBY_BLOCKS).flat_map(move |by| [at.saturating_add(by), at.saturating_sub(by)]);
        match stored.block.into_iter().flat_map(around).find(holds_it) {
            Some(block) => Anchor { block: Some(block), ..stored.clone() },
            None => anchor(self.before, &stored.quote).unwrap_or_else(|| Anchor { block: None, ..stored.clone() }),
        }
    }

    /// Looks for a quote whose block has no successor. If the block was removed, neither an unchanged twin counts, nor
    /// one in another unit.
    fn moved(&self, old: &Fact, removal: Option<usize>) -> Option<Anchor> {
        let Some(removal) = removal else {
            let block = old.anchor.block.and_then(|block| self.before.blocks.get(block as usize));
            let left_a_list = block.is_some_and(|block| item_of(self.before, block).is_some());
            return if left_a_list { None } else { anchor(self.after, &old.anchor.quote) };
        };
        let own = &self.comparison.units[self.unit_of(removal)];
        let is_near = |unit: &&UnitChange| {
            std::ptr::eq(*unit, own) || [*unit, own].iter().all(|it| it.unit.kind == UnitKind::Passage)
        };
        let mut near = self.comparison.units.iter().filter(is_near).flat_map(|unit| self.of(unit));
        let block =
            near.find(|edit| edit.after.as_ref().is_some_and(|text| text.contains(&old.anchor.quote)))?.after_block?;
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
