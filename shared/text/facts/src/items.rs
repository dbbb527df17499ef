//! The rows and entries of a document, of which there can be too many to read.

use lwd_document::{Block, Document, UnitKind};

use super::query::{Query, Terms};

pub(super) const MAX_FACTS: usize = 500;

/// The row or entry that a block stands in.
pub fn item_of(document: &Document, block: &Block) -> Option<u32> {
    document.ancestry(block.unit?).find(|&unit| matches!(document.unit(unit).kind, UnitKind::Row | UnitKind::Entry))
}

pub(super) fn is_long_list(document: &Document) -> bool {
    document.count(UnitKind::Row) + document.count(UnitKind::Entry) > MAX_FACTS
}

/// Every row and entry: first those with the prompt's rarest words, then the rest in reading order.
pub fn items_by_relevance(document: &Document, prompt: &str) -> Vec<u32> {
    let mut query = Query::new(prompt);
    let mut terms: Vec<Option<Terms>> = vec![None; document.units.len()];
    for block in document.blocks.iter().filter(|block| block.main) {
        if let Some(item) = item_of(document, block) {
            *terms[item as usize].get_or_insert(0) |= query.matches(&block.text).hits.exact;
        }
    }
    let items: Vec<(u32, Terms)> = (0..).zip(terms).filter_map(|(item, terms)| Some((item, terms?))).collect();
    let rarity = |term: usize| {
        let holders = items.iter().filter(|(_, terms)| terms >> term & 1 == 1).count();
        ((items.len() as f32 + 1.0) / (holders as f32 + 0.5)).ln()
    };
    let rarities: Vec<f32> = (0..query.len()).map(rarity).collect();
    let score = |terms: Terms| {
        let held = rarities.iter().enumerate().filter(|(term, _)| terms >> term & 1 == 1);
        held.fold(0.0, |sum, (_, rarity)| sum + rarity)
    };
    let mut scored: Vec<(u32, f32)> = items.iter().map(|&(item, terms)| (item, score(terms))).collect();
    scored.sort_by(|a, b| b.1.total_cmp(&a.1));
    scored.into_iter().map(|(item, _)| item).collect()
}
