//! The facts that an alert rule names stay in a reading while the text states them, even if the extractor would no
//! longer pick them.

use lwd_document::Document;
use lwd_facts::{Fact, FactChange, extract};

use crate::edits::Edits;
use crate::facts::{adopt, anchor_within, same_statement};
use crate::following::follow;
use crate::succession::Succession;

fn is_named(fact: &Fact, names: &[String]) -> bool {
    names.iter().any(|name| name.to_lowercase() == fact.name.to_lowercase())
}

/// Adds to the `facts` of a text that was read in another way the named ones of `earlier` that can be found in it.
pub(crate) fn across_a_reading(document: &Document, earlier: &[Fact], names: &[String], facts: &mut Vec<Fact>) {
    if names.is_empty() {
        return;
    }
    let heirs = Succession::across_a_reading(earlier, facts).heirs;
    let lost = earlier.iter().enumerate().filter(|(at, old)| heirs[*at].is_none() && is_named(old, names));
    let found = lost.filter_map(|(at, old)| {
        let candidates = extract(document, &format!("{} {}", old.name, old.anchor.quote));
        let restated = Succession::across_a_reading(earlier, &candidates).heirs[at].map(|it| candidates[it].clone());
        Some(Fact { name: old.name.clone(), ..restated.or_else(|| quoted_once(document, old))? })
    });
    adopt(document, facts, found.collect());
}

/// Words that stand in two places could be followed to the wrong one.
fn quoted_once(document: &Document, old: &Fact) -> Option<Fact> {
    let quote = &old.anchor.quote;
    let mut places = (0..).zip(&document.blocks).filter(|(_, block)| block.main && block.text.contains(quote));
    let (at, _) = places.next().filter(|_| places.next().is_none())?;
    Some(Fact { anchor: anchor_within(document, at..at + 1, quote)?, ..old.clone() })
}

/// The same for the `facts` of a new version. A held fact's change is among the `changes` under its own name.
pub(crate) fn across_a_change(
    edits: &Edits,
    earlier: &[Fact],
    names: &[String],
    (mut facts, mut changes): (Vec<Fact>, Vec<FactChange>),
) -> (Vec<Fact>, Vec<FactChange>) {
    for old in earlier.iter().filter(|old| is_named(old, names)) {
        let (now, renamed) = follow(edits, &[edits.trace(old)], changes.clone(), &Default::default());
        let is_missing = |now: &Fact| !facts.iter().any(|fact| fact.name == now.name || same_statement(fact, now));
        if let Some(now) = now.into_iter().find(is_missing) {
            facts.push(now);
            changes = renamed;
        }
    }
    (facts, changes)
}
