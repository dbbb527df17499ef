//! Following the facts that a model named into the next version, so that charts and alert rules go on.

use lwd_document::UnitKind;
use lwd_facts::{Fact, FactChange};

use crate::edits::Edits;
use crate::facts::{adopt, bare, is_figure, same_statement, same_value};
use crate::model::judge::Rulings;
use crate::trace::Trace;

/// No more facts are taken on beyond this many.
const MOST_FACTS: usize = 500;

/// The facts now, and all that changed. The model's word on a fact comes first, and the built-in extractor's
/// `changes` where it gave none.
pub(crate) fn follow(
    edits: &Edits,
    traces: &[Trace],
    mut changes: Vec<FactChange>,
    rulings: &Rulings,
) -> (Vec<Fact>, Vec<FactChange>) {
    let (mut facts, mut watched) = (Vec::new(), Vec::new());
    for trace in traces {
        let Trace { old, stands, carried, .. } = trace;
        let said = said_of(edits, trace, rulings);
        if said.is_none() && (*stands || trace.changes.is_empty()) {
            facts.extend(carried.clone());
            continue;
        }
        let was_it = |change: &FactChange| change.before.as_ref().is_some_and(|it| same_statement(it, old));
        let found = changes.iter().position(was_it).and_then(|index| changes.remove(index).after);
        let now = said.cloned().or(found).or(carried.clone()).map(|fact| Fact { name: old.name.clone(), ..fact });
        changes.retain(|change| !now.as_ref().is_some_and(|now| states(change, now)));
        if !now.as_ref().is_some_and(|now| same_value(&now.typed, &old.typed)) {
            watched.push(FactChange { name: old.name.clone(), before: Some(old.clone()), after: now.clone() });
        }
        facts.extend(now);
    }

    let known = facts.len();
    let proposed = rulings.values().filter(|ruling| ruling.is_relevant).flat_map(|ruling| &ruling.facts);
    // A watched fact that was merely put in other words is no new one.
    let is_new = |fact: &&Fact| {
        !facts.iter().any(|other| other.anchor.block == fact.anchor.block && bare(&other.name) == bare(&fact.name))
    };
    let proposed = proposed.filter(is_new).take(MOST_FACTS.saturating_sub(known)).cloned().collect();
    adopt(edits.after, &mut facts, proposed);
    for fact in &facts[known..] {
        let is_news = |&edit: &usize| edits.comparison.changes[edit].before.is_none();
        let before = match changes.iter().position(|change| states(change, fact)) {
            Some(index) => changes.remove(index).before,
            None if edits.changes_at(1, fact).iter().any(is_news) => None,
            None => continue,
        };
        watched.push(FactChange { name: fact.name.clone(), before, after: Some(fact.clone()) });
    }
    watched.append(&mut changes);
    (facts, watched)
}

fn states(change: &FactChange, fact: &Fact) -> bool {
    change.after.as_ref().is_some_and(|after| same_statement(after, fact))
}

/// What a model says that a watched fact is now. It can only be in its own unit; a passage's may be in another passage.
fn said_of<'a>(edits: &Edits, trace: &Trace, rulings: &'a Rulings) -> Option<&'a Fact> {
    let own: Vec<_> = trace.changes.iter().map(|&edit| edits.unit_of(edit)).collect();
    let is_passage = |unit: &usize| edits.comparison.units[*unit].unit.kind == UnitKind::Passage;
    let wanders = trace.carried.is_none() && own.iter().any(is_passage) && {
        trace.changes.iter().all(|&edit| edits.comparison.changes[edit].after.is_none())
    };
    let near = rulings.iter().filter(|(unit, _)| own.contains(unit) || wanders && is_passage(unit));
    let old = &trace.old;
    near.flat_map(|(_, ruling)| &ruling.facts).filter(|new| bare(&new.name) == bare(&old.name)).find(|new| {
        let is_comparable = old.typed.kind() == new.typed.kind() || !is_figure(&old.typed) || !is_figure(&new.typed);
        // While its quote stands, a fact cannot change by being read otherwise.
        let was_there = |edit: &usize| {
            edits.comparison.changes[*edit].before.as_ref().is_some_and(|text| text.contains(&new.anchor.quote))
        };
        let places = edits.changes_at(1, new);
        let is_news = !places.is_empty() && !places.iter().any(was_there);
        is_comparable && (!trace.stands || is_news && !same_value(&old.typed, &new.typed))
    })
}
