//! Small questions about facts and where they stand in a document.

use std::ops::Range;

use lwd_document::{Document, UnitKind, Value};
use lwd_facts::{Anchor, Fact, Names, anchor};

use crate::excerpts::shorten_to;

const CONTEXT_BLOCKS: u32 = 8;

/// An amount, number, rate, date or period: a value that a text can bear out.
pub(crate) fn is_figure(value: &Value) -> bool {
    !matches!(value, Value::Text { .. } | Value::YesNo { .. })
}

/// Like [`Value::same_as`], but a figure that merely lost or gained its unit is the same too.
pub(crate) fn same_value(a: &Value, b: &Value) -> bool {
    let is_bare = |value: &Value| match value {
        Value::Money { currency, .. } => currency.is_empty(),
        other => matches!(other, Value::Number { .. }),
    };
    a.same_as(b) || (is_bare(a) || is_bare(b)) && a.number() == b.number()
}

/// Whether two facts of one document state the same value in the same block.
pub(crate) fn same_statement(a: &Fact, b: &Fact) -> bool {
    a.anchor.block == b.anchor.block && same_value(&a.typed, &b.typed)
}

/// Letters and digits in lower case, to compare names and wording by.
pub(crate) fn bare(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The blocks that an anchor's quote covers.
pub(crate) fn blocks_of<'a>(document: &'a Document, anchor: &Anchor) -> impl Iterator<Item = u32> + use<'a> {
    let end = document.blocks.len() as u32;
    let start = anchor.block.unwrap_or(end);
    let readable = (start..end).filter(move |&index| index == start || document.blocks[index as usize].main);
    readable.take(anchor.quote.lines().count())
}

/// The whole text of the blocks that an anchor's quote covers.
pub(crate) fn passage(document: &Document, anchor: &Anchor) -> String {
    blocks_of(document, anchor)
        .map(|index| document.blocks[index as usize].text.as_str())
        .collect::<Vec<_>>()
        .join("\n")
}

/// Anchors a quote within these blocks, since the same words may stand earlier in the document too.
pub(crate) fn anchor_within(document: &Document, blocks: Range<u32>, quote: &str) -> Option<Anchor> {
    let search = |margin: u32| {
        let start = blocks.start.saturating_sub(margin);
        let end = document.blocks.len().min((blocks.end + margin) as usize);
        let excerpt = Document::new(document.format, document.blocks.get(start as usize..end)?.to_vec());
        anchor(&excerpt, quote).map(|found| Anchor { block: found.block.map(|index| index + start), ..found })
    };
    let found = search(0)?;
    // The blocks around give the anchor its context.
    search(CONTEXT_BLOCKS).filter(|wider| wider.block == found.block).or(Some(found))
}

/// Adds those of a model's facts that are not there yet. One whose name is taken gets its unit or heading too.
pub(crate) fn adopt(document: &Document, facts: &mut Vec<Fact>, noticed: Vec<Fact>) {
    let (known, outline, mut names) = (facts.len(), document.outline(), Names::default());
    facts.iter().for_each(|fact| drop(names.claim(&fact.name, None)));
    for fact in noticed {
        if !facts[..known].iter().any(|other| same_statement(other, &fact)) {
            let unit = fact.anchor.block.and_then(|block| document.cite_block(block));
            let title = unit.and_then(|unit| if unit.kind == UnitKind::Provision { unit.label } else { unit.title });
            let place = title.as_deref().or_else(|| outline.heading(fact.anchor.block? as usize));
            let name = names.claim(&fact.name, place.map(|place| shorten_to(place, 60)).as_deref());
            facts.push(Fact { name, ..fact });
        }
    }
}
