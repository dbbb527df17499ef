//! Finding the right one of a quote's places, in a text that may have changed since the quote was taken.

use itertools::Itertools;
use lwd_document::{Document, Rect};

use super::anchor::{occurrences, plain};
use crate::Anchor;

const MOST_PLACES: usize = 2_000;
/// Fewer letters than this on either side can agree by chance.
const LEAST_CONTEXT: usize = 8;

/// What is known of where a quote stands.
#[derive(Debug, Clone, Copy, Default)]
pub struct Hint<'a> {
    pub rect: Option<Rect>,
    pub block: Option<u32>,
    pub prefix: &'a str,
    pub suffix: &'a str,
    pub page: Option<u32>,
}

fn overlap(a: &Rect, b: &Rect) -> bool {
    a.page == b.page && a.x < b.x + b.width && b.x < a.x + a.width && (a.y - b.y).abs() < a.height / 2.0
}

impl Hint<'_> {
    /// How well a place fits: by its rectangles first, then its context, then its block, then its page.
    fn fit(&self, place: &Anchor) -> (bool, usize, bool, bool) {
        let same = |(a, b): &(char, char)| a == b;
        let before = plain(self.prefix).chars().rev().zip(plain(&place.prefix).chars().rev()).take_while(same).count();
        let after = plain(self.suffix).chars().zip(plain(&place.suffix).chars()).take_while(same).count();
        (
            self.rect.zip(place.rects.first()).is_some_and(|(known, found)| overlap(&known, found)),
            if before + after >= LEAST_CONTEXT { before + after } else { 0 },
            self.block.is_some() && self.block == place.block,
            self.page.is_some() && self.page == place.page,
        )
    }

    /// Those that fit best, in order.
    fn best(&self, places: impl Iterator<Item = Anchor>) -> Vec<Anchor> {
        places.take(MOST_PLACES).max_set_by_key(|place| self.fit(place))
    }
}

/// The place of a person's selection, which may start or end inside a word.
pub fn anchor_near(document: &Document, quote: &str, hint: &Hint) -> Option<Anchor> {
    hint.best(occurrences(document, quote, false)).into_iter().next()
}

/// Where an anchor's quote stands now. `None` if it is gone, or if nothing tells which of several places is meant.
pub fn heal(document: &Document, old: &Anchor) -> Option<Anchor> {
    let hint = Hint {
        rect: old.rects.first().copied(),
        block: None,
        prefix: &old.prefix,
        suffix: &old.suffix,
        page: old.page,
    };
    // "60 EUR" must not heal into "160 EUR", but a quote that began inside a word can only be found inside one.
    let is_cut = |outer: Option<char>, inner: Option<char>| {
        outer.zip(inner).is_some_and(|(a, b)| a.is_alphanumeric() && b.is_alphanumeric())
    };
    let was_cut = is_cut(old.prefix.chars().next_back(), old.quote.chars().next())
        || is_cut(old.suffix.chars().next(), old.quote.chars().next_back());
    let best = hint.best(occurrences(document, &old.quote, !was_cut));
    best.first().filter(|place| best.len() == 1 || hint.fit(place).1 > 0).cloned()
}
