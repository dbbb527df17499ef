//! Two versions of a document, compared. Most differ in no word of the main text, and then need no reading.

use lwd_compare::{Churn, Comparison, compare};
use lwd_document::{Block, Document};

use crate::{Verdict, busy::busy};

/// Two versions, and how they differ.
pub struct Versions<'a> {
    /// The earlier one.
    pub before: &'a Document,
    /// The later one.
    pub after: &'a Document,
    /// Every difference.
    pub comparison: Comparison,
    /// Whether nothing at all differs, not even a title or a link.
    pub identical: bool,
    /// Whether the main text is the same.
    pub same_text: bool,
}

impl<'a> Versions<'a> {
    /// `churn` is what earlier checks have learnt to disregard.
    pub fn compare(before: &'a Document, after: &'a Document, churn: &Churn) -> Self {
        let identical = before == after;
        let comparison = if identical { Comparison::default() } else { busy(|| compare(before, after, churn)) };
        Self { before, after, comparison, identical, same_text: identical || before.has_the_text_of(after) }
    }

    /// The verdict, if it takes no reading: every difference is cosmetic, and outside the main text.
    pub fn plain_verdict(&self) -> Option<Verdict> {
        (self.same_text && self.comparison.changes.is_empty())
            .then(|| Verdict { cosmetic: self.comparison.cosmetic.clone(), ..Verdict::default() })
    }

    /// Whether the main text is the same and in the same places, so that the earlier facts and their anchors hold.
    pub(crate) fn read_alike(&self) -> bool {
        fn main(document: &Document) -> impl Iterator<Item = (usize, impl PartialEq)> {
            let blocks = document.blocks.iter().enumerate().filter(|(_, block)| block.main);
            blocks.map(|(at, Block { text, kind, page, level, cells, lines, .. })| {
                (at, (text, kind, page, level, cells, lines))
            })
        }
        main(self.before).eq(main(self.after))
    }
}
