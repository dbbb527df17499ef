//! One changed unit, as a model is shown it.

use std::ops::Range;

use lwd_compare::{Effect, Renumbering, UnitChange};
use lwd_document::UnitKind;
use serde::Serialize;

use crate::edits::Edits;
use crate::excerpts::{around_difference, shorten_to};
use crate::trace::Trace;

/// A unit whose two versions are longer than this is cut around its edits.
const WHOLE_BYTES: usize = 16_000;
const CONTEXT_WORDS: usize = 60;
const CONTEXT_CHARS: usize = 400;
const MOST_LISTED: usize = 20;

#[derive(Clone, Serialize)]
pub(super) struct Dossier<'a> {
    /// From 1.
    pub change: usize,
    kind: UnitKind,
    effect: Effect,
    #[serde(skip_serializing_if = "Option::is_none")]
    citation: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    published: Option<&'a str>,
    /// The words that it continues.
    #[serde(skip_serializing_if = "Option::is_none")]
    follows: Option<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    renumbered: &'a [Renumbering],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    watched_facts: Vec<Watched<'a>>,
    pub old_text: Vec<String>,
    pub new_text: Vec<String>,
    /// An index into the comparison's units.
    #[serde(skip)]
    pub unit: usize,
    /// Whether some of what changed had to be left out.
    #[serde(skip)]
    pub is_partial: bool,
}

#[derive(Clone, Serialize)]
struct Watched<'a> {
    name: &'a str,
    old_value: &'a str,
}

impl<'a> Dossier<'a> {
    pub(super) fn new(edits: &Edits<'a>, index: usize, number: usize, traces: &'a [Trace]) -> Dossier<'a> {
        let unit = &edits.comparison.units[index];
        let is_here = |trace: &&Trace| trace.changes.iter().any(|&edit| edits.unit_of(edit) == index);
        let watched = traces.iter().filter(is_here).map(|it| Watched { name: &it.old.name, old_value: &it.old.value });
        let whole = whole(edits, unit);
        let is_short = whole.iter().flatten().map(String::len).sum::<usize>() <= WHOLE_BYTES;
        let ([old_text, new_text], is_partial) = if is_short { (whole, false) } else { cut(edits, unit) };
        Dossier {
            change: number,
            kind: unit.unit.kind,
            effect: unit.effect,
            citation: if unit.whole_text {
                Some("the whole text")
            } else {
                unit.unit.citation.as_ref().and(unit.unit.label.as_deref())
            },
            title: unit.unit.title.as_deref().map(|title| shorten_to(title, CONTEXT_CHARS)),
            published: unit.unit.date.as_deref(),
            follows: edits.lead_in(unit).map(|words| shorten_to(words, CONTEXT_CHARS)),
            renumbered: &unit.renumbered[..unit.renumbered.len().min(MOST_LISTED)],
            watched_facts: watched.take(MOST_LISTED).collect(),
            old_text,
            new_text,
            unit: index,
            is_partial,
        }
    }

    pub(super) fn line(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// All that a model's words about it may take a figure from.
    pub(super) fn source(&self) -> String {
        let about = [self.citation, self.title.as_deref(), self.published, self.follows.as_deref()];
        let numbers = self.renumbered.iter().flat_map(|moved| [moved.from.as_str(), moved.to.as_str()]);
        let texts = self.old_text.iter().chain(&self.new_text).map(String::as_str);
        about.into_iter().flatten().chain(numbers).chain(texts).collect::<Vec<_>>().join(" |\n")
    }

    /// Where a fact of the unit can stand in the later version: first in a block that differs.
    pub(super) fn runs(&self, edits: &Edits) -> Vec<Range<u32>> {
        let unit = &edits.comparison.units[self.unit];
        let edited = edits.of(unit).filter_map(|edit| edit.after_block).map(|block| block..block + 1);
        let whole = unit.after_unit.map(|it| edits.trees[1].span(it)).map(|span| span.start as u32..span.end as u32);
        edited.chain(whole).collect()
    }
}

/// The unit's text in each version. An edit can show more than its block, such as where a link leads.
fn whole(edits: &Edits, unit: &UnitChange) -> [Vec<String>; 2] {
    [(0, unit.before_unit), (1, unit.after_unit)].map(|(side, index)| {
        let shown =
            |edit: usize| [&edits.comparison.changes[edit].before, &edits.comparison.changes[edit].after][side].clone();
        let Some(index) = index else { return unit.edits.iter().filter_map(|&edit| shown(edit)).collect() };
        let blocks = edits.trees[side].blocks(index);
        blocks
            .map(|(at, block)| edits.change_at(side, at as u32).and_then(shown).unwrap_or(block.text.clone()))
            .collect()
    })
}

/// The edits with the words around them, and whether even those were too much.
fn cut(edits: &Edits, unit: &UnitChange) -> ([Vec<String>; 2], bool) {
    let (mut sides, mut room) = ([Vec::new(), Vec::new()], WHOLE_BYTES / 2);
    for edit in edits.of(unit) {
        let [before, after] = [&edit.before, &edit.after].map(|text| text.as_deref().unwrap_or_default());
        let texts = around_difference(before, after, CONTEXT_WORDS);
        let longest = texts.iter().map(String::len).max().unwrap_or_default();
        for (side, text) in sides.iter_mut().zip(texts).filter(|(_, text)| !text.is_empty()) {
            side.push(lwd_document::wording::opening(&text, room));
        }
        let Some(left) = room.checked_sub(longest) else { return (sides, true) };
        room = left;
    }
    (sides, false)
}
