//! Judging with a model. Its facts say what the team cares about; the two texts say what changed.

use std::collections::{BTreeSet, HashSet};

use lwd_facts::{Fact, FactChange, fact_changes, relevance};

use crate::edits::{Edits, Trace};
use crate::facts::{Names, bare, is_figure, passage, same_statement, same_value};
use crate::verdict::Findings;
use crate::{Brief, built_in};

/// A verified fact from the model, and the reported changes to its passage.
struct Proposal {
    fact: Fact,
    changes: Vec<usize>,
}

pub(crate) fn judge(edits: &Edits, traces: Vec<Trace>, proposed: Vec<Fact>, brief: &Brief) -> Findings {
    let nothing_watched = traces.is_empty() && proposed.is_empty();
    let proposals = proposed.into_iter().map(|fact| Proposal { changes: edits.changes_at_new(&fact), fact });
    let (mut fresh, unchanged): (Vec<_>, Vec<_>) = proposals.partition(|proposal| !proposal.changes.is_empty());
    let partners = pair(&traces, &mut fresh, &unchanged);
    let mut built_in = fact_changes(edits.before, edits.after, edits.comparison);
    let outline = edits.before.outline();
    let mut found = Findings::default();
    let mut names = Names::of(&traces.iter().map(|trace| trace.old.clone()).collect::<Vec<_>>());

    for (trace, partner) in traces.into_iter().zip(partners) {
        // No figure can vouch for a reworded text, so there any rewording counts.
        let reworded = !trace.stands && !is_figure(&trace.old.typed);
        let is_material = |index: &usize| edits.change(*index).material;
        found
            .passages
            .extend(trace.changes.iter().filter(|index| reworded || is_material(index) || edits.is_move(**index)));
        // "Fees from 1 March" governs every fact below it.
        let heading = trace.old.anchor.block.and_then(|block| outline.parent(block as usize));
        found.passages.extend(heading.and_then(|block| edits.change_at(block)).filter(is_material));
        let (now, change) = match partner {
            Some(partner) if has_changed(edits, &trace, &partner) => {
                let now = Fact { name: trace.old.name.clone(), ..partner.fact };
                (
                    Some(now.clone()),
                    Some(FactChange { name: now.name.clone(), before: Some(trace.old), after: Some(now) }),
                )
            }
            // The value may stand elsewhere now, but not if its old place plainly gives another.
            Some(partner) if trace.carried.is_none() && !is_replaced(&trace.old, &built_in) => {
                (Some(Fact { anchor: partner.fact.anchor, ..trace.old }), None)
            }
            _ => built_in::settle(trace, &mut built_in),
        };
        found.facts.extend(now);
        found.changes.extend(change);
    }

    for proposal in fresh {
        if found
            .changes
            .iter()
            .filter_map(|change| change.after.as_ref())
            .any(|now| same_statement(now, &proposal.fact))
        {
            continue;
        }
        let (new_quote, new_value) = (quote_is_new(edits, &proposal), value_is_new(edits, &proposal));
        let fact = Fact { name: names.unique(&proposal.fact.name), ..proposal.fact };
        if new_quote && new_value {
            let explains =
                |change: &&FactChange| change.after.as_ref().is_some_and(|after| same_statement(after, &fact));
            let before = built_in.iter().find(explains).and_then(|change| change.before.clone());
            found.changes.push(FactChange { name: fact.name.clone(), before, after: Some(fact.clone()) });
        } else if new_quote || proposal.changes.iter().any(|&index| edits.is_move(index)) {
            found.passages.extend(proposal.changes);
        }
        found.facts.push(fact);
    }
    adopt(&mut found.facts, unchanged.into_iter().map(|proposal| proposal.fact), &mut names);

    // The net under a model that overlooks things.
    let topic = brief.topic();
    let overlooked = (0..edits.comparison.changes.len()).filter(|&index| {
        let change = edits.change(index);
        let mut texts = [&change.heading, &change.before, &change.after].into_iter().flatten();
        topic.trim().is_empty()
            || change.material && (nothing_watched || texts.any(|text| relevance(&topic, text) > 0.0))
    });
    let overlooked: BTreeSet<usize> = overlooked.collect();
    found.passages.extend(overlooked);
    found
}

/// Adds the facts that a model has only now noticed, in blocks that hold none yet. That is no change of the source.
pub(crate) fn adopt(facts: &mut Vec<Fact>, noticed: impl IntoIterator<Item = Fact>, names: &mut Names) {
    let taken: HashSet<_> = facts.iter().map(|fact| fact.anchor.block).collect();
    let noticed = noticed.into_iter().filter(|fact| !taken.contains(&fact.anchor.block));
    facts.extend(noticed.map(|fact| Fact { name: names.unique(&fact.name), ..fact }));
}

/// Takes each earlier fact's successor out of `fresh`. A model's names cannot be trusted, so place and value lead.
fn pair(traces: &[Trace], fresh: &mut Vec<Proposal>, unchanged: &[Proposal]) -> Vec<Option<Proposal>> {
    let place = |old: &Trace, new: &Proposal| old.changes.iter().any(|index| new.changes.contains(index));
    let name = |old: &Trace, new: &Proposal| bare(&old.old.name) == bare(&new.fact.name);
    let value = |old: &Trace, new: &Proposal| same_value(&old.old.typed, &new.fact.typed);
    let kind = |old: &Trace, new: &Proposal| old.old.typed.kind() == new.fact.typed.kind();
    let confirmed = |old: &Trace| {
        old.carried.as_ref().is_some_and(|now| unchanged.iter().any(|other| same_statement(now, &other.fact)))
    };
    type Rule<'a> = &'a dyn Fn(&Trace, &Proposal) -> bool;
    let rules: [Rule; 7] = [
        &|old, new| place(old, new) && value(old, new) && (old.stands || name(old, new)),
        &|old, new| place(old, new) && name(old, new),
        &|old, new| place(old, new) && value(old, new),
        &|old, new| place(old, new) && !old.stands && kind(old, new),
        &|old, new| name(old, new) && !confirmed(old),
        &|old, new| value(old, new) && old.carried.is_none(),
        &|old, new| place(old, new) && !old.stands,
    ];
    let mut partners: Vec<Option<Proposal>> = traces.iter().map(|_| None).collect();
    for rule in rules {
        for (trace, partner) in traces.iter().zip(&mut partners).filter(|(_, partner)| partner.is_none()) {
            *partner = fresh.iter().position(|proposal| rule(trace, proposal)).map(|index| fresh.remove(index));
        }
    }
    partners
}

/// A fact has changed only if its value differs by meaning, and its old quote is gone or its new quote is new.
fn has_changed(edits: &Edits, old: &Trace, new: &Proposal) -> bool {
    if same_value(&old.old.typed, &new.fact.typed) {
        return false;
    }
    let is_news = quote_is_new(edits, new) && value_is_new(edits, new);
    if is_figure(&old.old.typed) {
        // While the old figure is still there, only another figure can replace it, and not by being picked instead.
        let shuffled = !old.stands && old.changes.iter().any(|&index| edits.change(index).material);
        return old.carried.is_none() || is_figure(&new.fact.typed) && (is_news || shuffled);
    }
    let text = bare(&passage(edits.after, &new.fact.anchor));
    let paraphrased = text.contains(&bare(&old.old.value)) && !text.contains(&bare(&new.fact.value));
    (!old.stands || is_news) && !(paraphrased && old.old.typed.kind() == lwd_document::ValueKind::Text)
}

fn is_replaced(old: &Fact, built_in: &[FactChange]) -> bool {
    let altered = built_in.iter().filter(|change| change.after.is_some());
    altered.filter_map(|change| change.before.as_ref()).any(|before| same_statement(before, old))
}

fn earlier_texts<'a>(edits: &'a Edits, new: &'a Proposal) -> impl Iterator<Item = &'a String> {
    new.changes.iter().filter_map(|&index| edits.change(index).before.as_ref())
}

fn quote_is_new(edits: &Edits, new: &Proposal) -> bool {
    // A quote that stops in the middle of a figure can stand in both versions.
    let same_words = |text: &String| text.contains(&new.fact.anchor.quote) && new.fact.typed.borne_out_by(text);
    !earlier_texts(edits, new).any(same_words)
}

fn value_is_new(edits: &Edits, new: &Proposal) -> bool {
    !is_figure(&new.fact.typed) || !earlier_texts(edits, new).any(|text| new.fact.typed.borne_out_by(text))
}

/// The changes that a quote was probably meant to cite, though the model got it wrong.
pub(crate) fn misquoted(edits: &Edits, quotes: &[String]) -> BTreeSet<usize> {
    let runs = |text: &str| {
        let letters: Vec<char> = bare(text).chars().collect();
        letters.windows(4).map(<[char]>::to_vec).collect::<HashSet<_>>()
    };
    let quotes: Vec<_> = quotes.iter().map(|quote| runs(quote)).collect();
    let resembles_one = |text: &String| {
        let text = runs(text);
        quotes.iter().any(|quote| quote.intersection(&text).count() * 2 > quote.len())
    };
    let changes = edits.comparison.changes.iter().enumerate().filter(|_| !quotes.is_empty());
    changes.filter(|(_, change)| change.after.as_ref().is_some_and(resembles_one)).map(|(index, _)| index).collect()
}
