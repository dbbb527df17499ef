//! The built-in extractor.

use foldhash::HashSet;
use itertools::Itertools;
use lwd_compare::Comparison;
use lwd_document::{BlockKind, Document, Value, ValueKind};

use super::candidates::{Candidates, owner};
use super::changes::{between, fact_changes};
use super::items::{MAX_FACTS, is_long_list, items_by_relevance};
use super::rank::Ranking;
use super::{Fact, FactChange, anchor_at, naming};

/// The most sentences that are given as answers in words.
const MAX_STATEMENTS: usize = 20;
/// What is left of a value's score when a better one shares its quote, so that the first facts show other evidence.
const REPEATED_QUOTE: f32 = 0.4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Entry {
    /// An index into the candidates.
    Value(usize),
    /// An index into the passages.
    Statement(usize),
}

/// Reads the amounts, rates, dates, periods and table cells of a document, and the sentences that answer the prompt.
///
/// At most 500 facts, best first. The prompt orders the values; it neither hides nor renames one.
pub fn extract(document: &Document, prompt: &str) -> Vec<Fact> {
    // No more rows and entries are read than could each give a fact.
    let chosen: Option<HashSet<u32>> =
        is_long_list(document).then(|| items_by_relevance(document, prompt).into_iter().take(MAX_FACTS).collect());
    best_of(Candidates::of(document, |item| chosen.as_ref().is_none_or(|chosen| chosen.contains(&item))), prompt)
}

/// [`extract`] of the later version and [`crate::fact_changes`], which reads that version once for both.
pub fn extract_with_changes(
    before: &Document,
    after: &Document,
    comparison: &Comparison,
    prompt: &str,
) -> (Vec<Fact>, Vec<FactChange>) {
    if comparison.changes.is_empty() || is_long_list(before) || is_long_list(after) {
        return (extract(after, prompt), fact_changes(before, after, comparison));
    }
    let (old, new) = Candidates::of_both([before, after], |_, _| true);
    let changes = between(&old, &new, comparison);
    drop(old);
    (best_of(new, prompt), changes)
}

fn best_of(mut all: Candidates, prompt: &str) -> Vec<Fact> {
    // Named in reading order, so that a name does not depend on the ranking.
    let entries = ranked(&all, prompt).into_iter().enumerate().sorted_by_key(|(_, entry)| *entry);
    let facts = entries.map(|(rank, entry)| match entry {
        Entry::Value(index) => (rank, all.fact(&all.list[index])),
        Entry::Statement(passage) => (rank, statement(&mut all, passage)),
    });
    facts.sorted_by_key(|(rank, _)| *rank).map(|(_, fact)| fact).collect()
}

fn ranked(all: &Candidates, prompt: &str) -> Vec<Entry> {
    let ranking = Ranking::new(all, prompt);
    let mut scored: Vec<_> =
        all.list.iter().enumerate().map(|(at, c)| (ranking.of_value(c), Entry::Value(at))).collect();
    let mut best_of_passage: Vec<Option<usize>> = vec![None; all.passages.len()];
    for (index, candidate) in all.list.iter().enumerate() {
        let best = &mut best_of_passage[candidate.passage];
        *best = best.filter(|best| scored[*best].0 >= scored[index].0).or(Some(index));
    }
    for (index, candidate) in all.list.iter().enumerate() {
        if best_of_passage[candidate.passage] != Some(index) {
            scored[index].0 *= REPEATED_QUOTE;
        }
    }
    let is_statement = |passage: &usize| {
        let block = &all.document.blocks[all.passages[*passage].block];
        let text = &block.text[all.passages[*passage].span.clone()];
        best_of_passage[*passage].is_none() && block.kind != BlockKind::Heading && !text.ends_with(['?', '？'])
    };
    let statements = (0..all.passages.len()).filter(is_statement);
    let statements = statements.filter_map(|at| Some((ranking.of_statement(at)?, Entry::Statement(at))));
    let best_first = |a: &(f32, Entry), b: &(f32, Entry)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
    scored.extend(statements.k_smallest_by(MAX_STATEMENTS, best_first));
    scored.into_iter().k_smallest_by(MAX_FACTS, best_first).map(|(_, entry)| entry).collect()
}

fn statement(all: &mut Candidates, passage: usize) -> Fact {
    let (block, span) = (all.passages[passage].block, &all.passages[passage].span);
    let anchor = anchor_at(all.document, block, span.clone());
    let label = naming::from_opening(&anchor.quote).unwrap_or_else(|| naming::from_kind(ValueKind::Text).to_owned());
    let name = naming::within(owner(all.document, &all.document.blocks[block]), &label, ValueKind::Text);
    Fact {
        name: all.names.claim(&name, Some(&naming::last_words(&anchor.quote, &label))),
        value: anchor.quote.clone(),
        typed: Value::Text { text: anchor.quote.clone() },
        confidence: 0.4,
        anchor,
    }
}
