//! Reading and judging with no model: every change of the main text counts.

use foldhash::{HashMap, HashSet};
use lwd_document::Document;
use lwd_facts::{Fact, FactChange, Names, Subject, extract, extract_with_changes, plain_name, relevance};
use lwd_llm::Usage;
use lwd_readers::EXTRACTOR_VERSION;

use crate::edits::Edits;
use crate::facts::{same_statement, same_value};
use crate::types::BUILT_IN;
use crate::{Brief, Field, Reading};

pub(crate) fn extractor() -> String {
    format!("{BUILT_IN} {EXTRACTOR_VERSION}")
}

pub(crate) fn reading(facts: Vec<Fact>, fallback_reason: Option<String>, usage: Usage) -> Reading {
    Reading { facts, answer: None, extractor: extractor(), fallback_reason, usage }
}

/// The built-in facts, best first, with those that fill the brief's fields in front and under the fields' names.
pub(crate) fn facts(document: &Document, brief: &Brief) -> Vec<Fact> {
    with_fields(document, extract(document, &brief.topic()), brief, &HashSet::default())
}

/// A fact that has a field's name from the version before, which is then among the `kept`, goes on filling it.
fn with_fields(document: &Document, mut facts: Vec<Fact>, brief: &Brief, kept: &HashSet<&str>) -> Vec<Fact> {
    if brief.fields.is_empty() {
        return facts;
    }
    let take = |facts: &mut Vec<Fact>, index: Option<usize>| index.map(|index| facts.remove(index));
    let mut filled = Vec::new();
    for field in &brief.fields {
        let index = facts.iter().position(|fact| fact.name == field.name && kept.contains(field.name.as_str()));
        filled.push(take(&mut facts, index));
    }
    for (field, slot) in brief.fields.iter().zip(&mut filled).filter(|(_, slot)| slot.is_none()) {
        let index = best_for(field, &facts, document);
        *slot = take(&mut facts, index);
    }
    let named =
        brief.fields.iter().zip(filled).filter_map(|(field, fact)| Some(Fact { name: field.name.clone(), ..fact? }));
    let mut names = Names::default();
    named.chain(facts).map(|fact| Fact { name: names.claim(&fact.name, None), ..fact }).collect()
}

/// Only a fact of which all the field's name is said, or most of its description, can fill it.
fn best_for(field: &Field, facts: &[Fact], document: &Document) -> Option<usize> {
    let subject = |text: &str| Subject::new(&text.replace('_', " "), field.kind, document);
    let (mut name, mut description) = (subject(&field.name), subject(field.description.as_deref().unwrap_or_default()));
    let about =
        facts.iter().enumerate().filter(|(_, fact)| name.share_in(fact) >= 1.0 || description.share_in(fact) > 0.5);
    let topic = field.topic();
    let scored =
        about.map(|(index, fact)| (index, relevance(&topic, &fact.name) + relevance(&topic, &fact.anchor.quote)));
    // Of equals `max_by` takes the last, and the extractor put its best first.
    scored.rev().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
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

/// Reads the later version afresh, and what changed. A fact keeps its field, and its name when a namesake comes or goes.
pub(crate) fn read_on(edits: &Edits, earlier: &[Fact], brief: &Brief) -> (Vec<Fact>, Vec<FactChange>) {
    let (mut facts, mut changes) = extract_with_changes(edits.before, edits.after, edits.comparison, &brief.topic());
    let is_field = |fact: &Fact| brief.fields.iter().any(|field| field.name == fact.name);
    // The earlier facts by their block in each version.
    let mut by_block: HashMap<(usize, u32), Vec<&Fact>> = HashMap::default();
    for fact in earlier {
        let block = edits.located(&fact.anchor).block;
        for place in [block.map(|it| (0, it)), block.and_then(|it| edits.successor(it)).map(|it| (1, it))] {
            place.into_iter().for_each(|place| by_block.entry(place).or_default().push(fact));
        }
    }
    let known_as = |side: usize, fact: &Fact, name: &str| {
        let same = by_block.get(&(side, fact.anchor.block?))?.iter().filter(|old| same_value(&old.typed, &fact.typed));
        let heirs = same.filter(|old| is_field(old) || plain_name(&old.name) == plain_name(name));
        heirs.min_by_key(|old| old.name != name).copied().map(|old| old.name.as_str())
    };
    // From the names of this reading to those that people know.
    let mut inherited: HashMap<String, &str> = HashMap::default();
    let mut kept = HashSet::default();
    let altered = changes.iter().filter_map(|change| Some((0, change.before.as_ref()?, &change.after.as_ref()?.name)));
    for (side, fact, name) in altered.chain(facts.iter().map(|fact| (1, fact, &fact.name))) {
        if let Some(old) = known_as(side, fact, name).filter(|old| !inherited.contains_key(name) && kept.insert(*old)) {
            inherited.insert(name.clone(), old);
        }
    }
    let mut names = Names::default();
    kept.iter().for_each(|name| drop(names.claim(name, None)));
    let mut renamed: HashMap<String, String> = HashMap::default();
    let mut rename = |name: &str| {
        let now = || inherited.get(name).map_or_else(|| names.claim(name, None), |old| (*old).to_owned());
        renamed.entry(name.to_owned()).or_insert_with(now).clone()
    };
    facts.iter_mut().for_each(|fact| fact.name = rename(&fact.name));
    let facts = with_fields(edits.after, facts, brief, &kept);
    for change in &mut changes {
        let field =
            |new: &Fact| facts.iter().take(brief.fields.len()).find(|it| is_field(it) && same_statement(it, new));
        change.name = match (&change.before, &change.after) {
            (_, Some(new)) => field(new).map_or_else(|| rename(&new.name), |field| field.name.clone()),
            (Some(old), None) => known_as(0, old, &old.name).unwrap_or(&old.name).to_owned(),
            (None, None) => continue,
        };
    }
    (facts, changes)
}
