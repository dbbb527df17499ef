//! Reading and judging with no model: every change of the main text counts.

use std::collections::HashSet;

use lwd_document::Document;
use lwd_facts::{Fact, FactChange, extract, extract_with_changes, fact_changes, relevance};
use lwd_llm::Usage;
use lwd_readers::EXTRACTOR_VERSION;

use crate::edits::{Edits, Trace};
use crate::facts::{Names, same_statement, same_value};
use crate::verdict::Findings;
use crate::{Brief, Field, Reading};

pub(crate) const NAME: &str = "built-in";

pub(crate) fn extractor() -> String {
    format!("{NAME} {EXTRACTOR_VERSION}")
}

pub(crate) fn reading(facts: Vec<Fact>, fallback_reason: Option<String>, usage: Usage) -> Reading {
    Reading { facts, answer: None, extractor: extractor(), fallback_reason, usage }
}

/// The built-in facts, best first, with those that fill the brief's fields in front and under the fields' names.
pub(crate) fn facts(document: &Document, brief: &Brief) -> Vec<Fact> {
    with_fields(extract(document, &brief.topic()), brief, |_| None)
}

/// `holder` gives the built-in name of the fact that filled a field before, which then keeps it.
fn with_fields(mut facts: Vec<Fact>, brief: &Brief, holder: impl Fn(&Field) -> Option<String>) -> Vec<Fact> {
    if brief.fields.is_empty() {
        return facts;
    }
    let take = |facts: &mut Vec<Fact>, index: Option<usize>| index.map(|index| facts.remove(index));
    let mut filled = Vec::new();
    for field in &brief.fields {
        let index = holder(field).and_then(|name| facts.iter().position(|fact| fact.name == name));
        filled.push(take(&mut facts, index));
    }
    for (field, slot) in brief.fields.iter().zip(&mut filled).filter(|(_, slot)| slot.is_none()) {
        let index = best_for(field, &facts);
        *slot = take(&mut facts, index);
    }
    // A field left empty may take a fact that shares no word with it, but only if there is nothing to confuse.
    for (field, slot) in brief.fields.iter().zip(&mut filled).filter(|(_, slot)| slot.is_none()) {
        let of_kind: Vec<_> = (0..facts.len()).filter(|&index| facts[index].typed.kind() == field.kind).collect();
        let rivals = brief.fields.iter().filter(|other| other.kind == field.kind).count();
        *slot = take(&mut facts, of_kind.first().copied().filter(|_| of_kind.len() == 1 && rivals == 1));
    }
    let named =
        brief.fields.iter().zip(filled).filter_map(|(field, fact)| Some(Fact { name: field.name.clone(), ..fact? }));
    let mut names = Names::default();
    named.chain(facts).map(|fact| Fact { name: names.unique(&fact.name), ..fact }).collect()
}

fn best_for(field: &Field, facts: &[Fact]) -> Option<usize> {
    let topic = field.topic();
    let of_kind = facts.iter().enumerate().filter(|(_, fact)| fact.typed.kind() == field.kind);
    let scored =
        of_kind.map(|(index, fact)| (index, relevance(&topic, &fact.name) + relevance(&topic, &fact.anchor.quote)));
    // Of equals `max_by` takes the last, and the extractor put its best first.
    scored.filter(|(_, score)| *score > 0.0).rev().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

/// Whether the built-in extractor made these facts, and did not carry them over from a model.
pub(crate) fn made(earlier: &Reading, before: &Document, brief: &Brief) -> bool {
    earlier.is_built_in()
        && (earlier.fallback_reason.is_none() || {
            let own = extract(before, &brief.topic());
            let fields = brief.fields.iter().map(|field| &field.name);
            let names: HashSet<_> = own.iter().map(|fact| &fact.name).chain(fields).collect();
            own.len() == earlier.facts.len() && earlier.facts.iter().all(|fact| names.contains(&fact.name))
        })
}

/// Judges by the built-in comparison, and reads the later version afresh.
pub(crate) fn judge(edits: &Edits, earlier: &[Fact], brief: &Brief) -> Findings {
    let topic = brief.topic();
    let is_field = |fact: &&Fact| brief.fields.iter().any(|field| field.name == fact.name);
    let held: Vec<Fact> = earlier.iter().filter(is_field).map(|fact| edits.trace(fact).old).collect();
    let own = if held.is_empty() { Vec::new() } else { extract(edits.before, &topic) };
    let holder = |field: &Field| {
        let fact = held.iter().find(|fact| fact.name == field.name)?;
        own.iter().find(|candidate| same_statement(candidate, fact)).map(|candidate| candidate.name.clone())
    };
    let (facts, mut changes) = extract_with_changes(edits.before, edits.after, edits.comparison, &topic);
    let facts = with_fields(facts, brief, holder);
    for change in &mut changes {
        let was = change.before.as_ref().and_then(|old| held.iter().find(|fact| same_statement(fact, old)));
        let is = || {
            change.after.as_ref().and_then(|new| facts.iter().filter(is_field).find(|fact| same_statement(fact, new)))
        };
        if let Some(field) = was.or_else(is) {
            change.name = field.name.clone();
        }
    }
    Findings::of_everything(edits, facts, changes)
}

/// Judges by the built-in comparison, but keeps a model's facts and names, so that charts and alert rules outlast
/// the model's absence.
pub(crate) fn stand_in(edits: &Edits, earlier: &[Fact]) -> Findings {
    let mut others = fact_changes(edits.before, edits.after, edits.comparison);
    let (mut facts, mut changes) = (Vec::new(), Vec::new());
    for fact in earlier {
        let (now, change) = settle(edits.trace(fact), &mut others);
        facts.extend(now);
        changes.extend(change);
    }
    changes.extend(others);
    Findings::of_everything(edits, facts, changes)
}

/// What became of an earlier fact about which no model said anything: the fact now, and its change. A built-in
/// change that explains it is taken out of `built_in`.
pub(crate) fn settle(trace: Trace, built_in: &mut Vec<FactChange>) -> (Option<Fact>, Option<FactChange>) {
    let Trace { old, changes, stands, carried } = trace;
    if stands || changes.is_empty() {
        return (carried, None);
    }
    let explains = |change: &FactChange| change.before.as_ref().is_some_and(|before| same_statement(before, &old));
    let successor = built_in.iter().position(explains).and_then(|index| built_in.remove(index).after);
    let now = successor.map(|fact| Fact { name: old.name.clone(), ..fact }).or(carried);
    if now.as_ref().is_some_and(|now| same_value(&now.typed, &old.typed)) {
        return (now, None);
    }
    (now.clone(), Some(FactChange { name: old.name.clone(), before: Some(old), after: now }))
}
