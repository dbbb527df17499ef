//! From findings to the verdict that people read.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use lwd_compare::{ChangeKind, TextChange};
use lwd_document::ValueKind;
use lwd_facts::{Fact, FactChange, relevance_to};
use regex::Regex;

use crate::edits::Edits;
use crate::facts::{bare, is_figure, without_restated};
use crate::{Brief, Change, Severity, Verdict, effective_date, summary};

const NOT_ASKED_ABOUT: &str =
    "It alters no watched fact, and the model found nothing in it that the prompt asks about.";

static REVISED: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new("(?i)update|modifi|revis|reviewed|à jour|aktualisi|^stand$|a[ck]?tualiza|aggiorna|bijgewerkt|更新")
        .expect("the pattern is valid")
});

/// What a judge found in the later version.
#[derive(Default)]
pub(crate) struct Findings {
    pub facts: Vec<Fact>,
    pub changes: Vec<FactChange>,
    /// The text changes that count for themselves, as indices into the comparison's.
    pub passages: BTreeSet<usize>,
    /// Whether everything was reported, asked about or not.
    pub unfiltered: bool,
}

struct Ranked {
    change: Change,
    relevance: f32,
    weight: Weight,
}

/// How much a change tells a reader, least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    /// "Last updated" only says that something else changed.
    Dateline,
    Wording,
    /// A plain number that came or went. The passage around it says more.
    Count,
    Material,
    /// A value that was replaced by another.
    Figure,
}

impl Weight {
    fn of_fact(change: &FactChange, in_material_text: bool) -> Weight {
        let facts = || change.before.iter().chain(&change.after);
        let all_are = |kind: ValueKind| facts().all(|fact| fact.typed.kind() == kind);
        let is_short = facts().all(|fact| fact.anchor.quote.len() < 100);
        match (facts().any(|fact| is_figure(&fact.typed)), facts().count()) {
            _ if all_are(ValueKind::Date) && is_short && REVISED.is_match(&change.name) => Weight::Dateline,
            (true, 2) => Weight::Figure,
            (true, _) if all_are(ValueKind::Number) => Weight::Count,
            (true, _) => Weight::Material,
            (false, _) => Weight::of_wording(in_material_text),
        }
    }

    fn of_wording(material: bool) -> Weight {
        if material { Weight::Material } else { Weight::Wording }
    }
}

impl Findings {
    pub(crate) fn of_everything(edits: &Edits, facts: Vec<Fact>, changes: Vec<FactChange>) -> Findings {
        let passages: BTreeSet<_> = (0..edits.comparison.changes.len()).collect();
        let changes = if passages.is_empty() { Vec::new() } else { without_restated(changes) };
        Findings { facts, changes, passages, unfiltered: true }
    }

    /// The text changes that would be left out as things stand.
    pub(crate) fn unreported(&self, edits: &Edits) -> Vec<usize> {
        let explained: BTreeSet<_> = self.changes.iter().flat_map(|change| places_of(edits, change)).collect();
        let all = 0..edits.comparison.changes.len();
        all.filter(|index| !explained.contains(index) && !self.passages.contains(index)).collect()
    }

    pub(crate) fn verdict(&self, edits: &Edits, brief: &Brief) -> Verdict {
        let topic = brief.topic();
        let mut explained: BTreeMap<usize, Vec<&FactChange>> = BTreeMap::new();
        let mut weighed = Vec::new();
        for change in &self.changes {
            let places: Vec<_> = places_of(edits, change).collect();
            let weight = Weight::of_fact(change, places.iter().any(|&index| edits.change(index).material));
            weighed.push((of_fact(change, places.first().map(|&index| edits.change(index))), weight));
            places.into_iter().for_each(|index| explained.entry(index).or_default().push(change));
        }
        let mut cosmetic = edits.comparison.cosmetic.clone();
        let mut reported = Vec::new();
        for (index, change) in edits.comparison.changes.iter().enumerate() {
            let facts = explained.get(&index);
            if facts.is_none() && !self.passages.contains(&index) {
                cosmetic.push(TextChange { why_cosmetic: Some(NOT_ASKED_ABOUT.to_owned()), ..change.clone() });
                continue;
            }
            reported.push(change);
            if !facts.is_some_and(|facts| covers(facts, change)) {
                weighed.push((of_wording(change), Weight::of_wording(change.material)));
            }
        }
        let ranked = rank(weighed, &topic);
        let all_asked_about = !self.unfiltered || topic.trim().is_empty();
        let severity = ranked.iter().map(|ranked| ranked.severity(all_asked_about)).max();
        // Of equals `max_by_key` takes the last.
        let lead = ranked.iter().rev().max_by_key(|ranked| ranked.claim_to_lead());
        let summary = lead.map(|lead| summary::of(&lead.change, ranked.len() - 1));
        let changes: Vec<_> = ranked.into_iter().map(|ranked| ranked.change).collect();
        Verdict {
            changed: !changes.is_empty(),
            summary,
            severity,
            effective_date: effective_date::of(&reported),
            changes,
            cosmetic,
        }
    }
}

/// Facts before wording, then the most relevant to the topic, then the weightiest.
fn rank(weighed: Vec<(Change, Weight)>, topic: &str) -> Vec<Ranked> {
    let relevances: Vec<f32> = {
        let mut score = relevance_to(topic);
        let relevances = weighed.iter().map(|(change, _)| {
            let texts = [&change.heading, &change.before, &change.after].into_iter().flatten();
            change.name.as_deref().map_or(0.0, &mut score) + texts.map(|text| score(text)).fold(0.0, f32::max)
        });
        relevances.collect()
    };
    let both = weighed.into_iter().zip(relevances);
    let mut ranked: Vec<_> = both.map(|((change, weight), relevance)| Ranked { change, relevance, weight }).collect();
    ranked.sort_by(|a, b| {
        let facts_first = a.change.name.is_none().cmp(&b.change.name.is_none());
        facts_first.then(b.relevance.total_cmp(&a.relevance)).then(b.weight.cmp(&a.weight))
    });
    ranked
}

impl Ranked {
    fn claim_to_lead(&self) -> (bool, Weight) {
        (self.relevance > 0.0 && self.weight > Weight::Dateline, self.weight)
    }

    fn severity(&self, all_asked_about: bool) -> Severity {
        let material = self.weight >= Weight::Count;
        let is_fact = self.change.name.is_some() && self.weight > Weight::Dateline;
        match (material, self.relevance > 0.0 || all_asked_about && (material || is_fact)) {
            (true, true) => Severity::High,
            (false, false) => Severity::Low,
            _ => Severity::Medium,
        }
    }
}

fn places_of(edits: &Edits, change: &FactChange) -> impl Iterator<Item = usize> {
    let new = change.after.iter().flat_map(|fact| edits.changes_at_new(fact));
    new.chain(change.before.iter().flat_map(|fact| edits.changes_at_old(fact)))
}

/// Whether the facts' quotes show all that differs in the block.
fn covers(facts: &[&FactChange], change: &TextChange) -> bool {
    let rest = |text: &Option<String>, side: fn(&FactChange) -> Option<&Fact>| {
        let text = text.as_deref().unwrap_or_default();
        let lines = facts.iter().filter_map(|change| side(change)).flat_map(|fact| fact.anchor.quote.lines());
        let quoted: Vec<_> = lines.filter_map(|line| text.find(line).map(|start| start..start + line.len())).collect();
        let unquoted = text.char_indices().filter(|(at, _)| !quoted.iter().any(|span| span.contains(at)));
        bare(&unquoted.map(|(_, c)| c).collect::<String>())
    };
    rest(&change.before, |change| change.before.as_ref()) == rest(&change.after, |change| change.after.as_ref())
}

fn of_fact(change: &FactChange, place: Option<&TextChange>) -> Change {
    let (old, new) = (change.before.as_ref(), change.after.as_ref());
    Change {
        kind: match (old, new) {
            (None, _) => ChangeKind::Added,
            (_, None) => ChangeKind::Removed,
            _ => ChangeKind::Changed,
        },
        name: Some(change.name.clone()),
        old_value: old.map(|fact| fact.value.clone()),
        new_value: new.map(|fact| fact.value.clone()),
        old_number: old.and_then(|fact| fact.typed.number()),
        new_number: new.and_then(|fact| fact.typed.number()),
        before: old.map(|fact| fact.anchor.quote.clone()),
        after: new.map(|fact| fact.anchor.quote.clone()),
        heading: place.and_then(|place| place.heading.clone()),
        page: new.or(old).and_then(|fact| fact.anchor.page),
        effect: None,
        unit: None,
        renumbered: Vec::new(),
        values: Vec::new(),
        headline: None,
        severity: None,
        meaning: None,
    }
}

fn of_wording(change: &TextChange) -> Change {
    Change {
        kind: change.kind,
        name: None,
        old_value: None,
        new_value: None,
        old_number: None,
        new_number: None,
        before: change.before.clone(),
        after: change.after.clone(),
        heading: change.heading.clone(),
        page: change.page,
        effect: None,
        unit: None,
        renumbered: Vec::new(),
        values: Vec::new(),
        headline: None,
        severity: None,
        meaning: None,
    }
}
