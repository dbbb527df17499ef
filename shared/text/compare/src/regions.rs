//! Which regions can be offered for ignoring: small ones, that hold nothing to watch beside what changed.

use std::cell::RefCell;

use foldhash::{HashMap, HashSet};
use lwd_document::{BlockKind, Document, Region, wording};

use crate::align::{Alignment, Fate};
use crate::blanks::{blanked, terms};
use crate::pairing::{NEW, OLD};

/// In a long document even a small share is a whole chapter.
const MAX_SMALL_BYTES: usize = 2000;
/// The same outside the main text, whose bytes are not counted.
const MAX_LINES: usize = 200;
/// How many regions around a change are remembered with it.
const MAX_DEPTH: usize = 3;

pub(super) struct Regions<'a> {
    documents: [&'a Document; 2],
    alignment: &'a Alignment<'a>,
    /// The paths of those that are large in either version.
    large: HashSet<&'a str>,
    holds_more: RefCell<HashMap<(usize, u32), bool>>,
}

impl<'a> Regions<'a> {
    pub fn of(documents: [&'a Document; 2], alignment: &'a Alignment<'a>) -> Self {
        let large = documents.into_iter().flat_map(large).collect();
        Self { documents, alignment, large, holds_more: RefCell::default() }
    }

    fn around(&self, side: usize, block: usize) -> impl Iterator<Item = (u32, &'a Region)> + use<'a> {
        let document = self.documents[side];
        let region = move |at: Option<u32>| Some((at?, document.regions.get(at? as usize)?));
        std::iter::successors(region(document.blocks[block].region), move |(_, inner)| region(inner.parent))
    }

    /// The regions around a block that hold at most a quarter of the main text, innermost first.
    pub fn small_around(&self, side: usize, block: usize) -> impl Iterator<Item = &'a Region> {
        let regions = self.around(side, block).map(|(_, region)| region);
        regions.take_while(|region| !self.large.contains(region.path.as_str())).take(MAX_DEPTH)
    }

    /// Whether the innermost region around a block states a term that has not changed.
    pub fn holds_more(&self, side: usize, block: usize) -> bool {
        let Some((region, _)) = self.around(side, block).next() else { return true };
        *self.holds_more.borrow_mut().entry((side, region)).or_insert_with(|| {
            let is_within = |at: &usize| self.around(side, *at).any(|(it, _)| it == region);
            let below = (block..self.documents[side].blocks.len()).take_while(is_within);
            let lines = below.chain((0..block).rev().take_while(is_within));
            lines.enumerate().any(|(count, at)| count == MAX_LINES || self.keeps_a_term(side, at))
        })
    }

    fn keeps_a_term(&self, side: usize, at: usize) -> bool {
        let sides = [&self.alignment.old, &self.alignment.new];
        let block = &sides[side].blocks[at];
        match sides[side].fates[at] {
            Fate::Alone => false,
            Fate::Edited(other) => {
                let other = &sides[OLD + NEW - side].blocks[other];
                match blanked(&other.text, &block.text) {
                    Some(line) => wording::has_digit(&line.rest) || states_a_term(&line.rest),
                    None => terms(&block.text).into_iter().any(|term| other.text.contains(&block.text[term])),
                }
            }
            _ => {
                block.kind == BlockKind::Attachment
                    || (!block.cells.is_empty() && wording::has_digit(&block.text))
                    || states_a_term(&block.text)
            }
        }
    }
}

/// Whether a text has an amount, a date, a period or a duty.
pub(super) fn states_a_term(text: &str) -> bool {
    wording::states_a_rule(text) || !terms(text).is_empty()
}

fn large(document: &Document) -> Vec<&str> {
    let (mut held, mut total, mut large) = (vec![0; document.regions.len()], 0, Vec::new());
    for block in document.blocks.iter().filter(|block| block.main) {
        total += block.text.len();
        if let Some(bytes) = block.region.and_then(|region| held.get_mut(region as usize)) {
            *bytes += block.text.len();
        }
    }
    for (index, region) in document.regions.iter().enumerate().rev() {
        let bytes = held[index];
        if let Some(parent) = region.parent.and_then(|parent| held.get_mut(parent as usize)) {
            *parent += bytes;
        }
        if bytes * 4 > total || bytes > MAX_SMALL_BYTES {
            large.push(region.path.as_str());
        }
    }
    large
}
