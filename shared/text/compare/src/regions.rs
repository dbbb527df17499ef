//! Which regions are small enough to be ignored, by a rule or by history.

use foldhash::HashSet;
use lwd_document::Document;

use super::churn::MAX_BOX_LINES;

/// In a long document even a small share is a whole chapter.
const MAX_SMALL_BYTES: usize = 2000;

/// Regions by their selectors, as they are in whichever version has more in them.
pub(super) struct Sizes<'a> {
    large: HashSet<&'a str>,
    long: HashSet<&'a str>,
}

impl<'a> Sizes<'a> {
    pub fn of(documents: [&'a Document; 2]) -> Self {
        let mut sizes = Self { large: HashSet::default(), long: HashSet::default() };
        documents.into_iter().for_each(|document| sizes.measure(document));
        sizes
    }

    fn measure(&mut self, document: &'a Document) {
        let (mut held, mut total) = (vec![(0, 0); document.regions.len()], 0);
        for block in document.blocks.iter().filter(|block| block.main) {
            total += block.text.len();
            if let Some((lines, bytes)) = block.region.and_then(|region| held.get_mut(region as usize)) {
                (*lines, *bytes) = (*lines + 1, *bytes + block.text.len());
            }
        }
        for (index, region) in document.regions.iter().enumerate().rev() {
            let (lines, bytes) = held[index];
            if let Some(parent) = region.parent.and_then(|parent| held.get_mut(parent as usize)) {
                *parent = (parent.0 + lines, parent.1 + bytes);
            }
            if bytes * 4 > total || bytes > MAX_SMALL_BYTES {
                self.large.insert(&region.selector);
            }
            if lines > MAX_BOX_LINES {
                self.long.insert(&region.selector);
            }
        }
    }

    /// Whether it holds at most a quarter of the main text, the regions within it included.
    pub fn is_small(&self, selector: &str) -> bool {
        !self.large.contains(selector)
    }

    /// Whether it also has so few lines that it may be a rotating box.
    pub fn is_box(&self, selector: &str) -> bool {
        self.is_small(selector) && !self.long.contains(selector)
    }
}
