//! Which facts a comparison's changes touch.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use lwd_compare::Comparison;
use lwd_document::words::{fold, is_function_word, words};
use lwd_document::{Document, UnitKind, Value};

use super::FactChange;
use super::candidates::{Candidate, Candidates};
use super::items::{is_long_list, item_of};

/// Above this many values in one block, only those with the same label are paired.
const MAX_LOOSELY_PAIRED: usize = 64;

/// The values that the changes altered, added or removed, named as [`crate::extract`] names them; altered ones first.
///
/// A value that stays the same while the words around it change is not among them. Values are paired only
/// within one unit, or among the passages.
pub fn fact_changes(before: &Document, after: &Document, comparison: &Comparison) -> Vec<FactChange> {
    if comparison.changes.is_empty() {
        return Vec::new();
    }
    let (documents, mut changed) = ([before, after], HashSet::default());
    for change in &comparison.changes {
        for (side, block) in [change.before_block, change.after_block].into_iter().enumerate() {
            let block = block.and_then(|block| documents[side].blocks.get(block as usize));
            changed.extend(block.and_then(|block| item_of(documents[side], block)).map(|item| (side, item)));
        }
    }
    let reads_all = !is_long_list(before) && !is_long_list(after);
    let (old, new) = Candidates::of_both(documents, |side, item| reads_all || changed.contains(&(side, item)));
    between(&old, &new, comparison)
}

pub(super) fn between(old: &Candidates, new: &Candidates, comparison: &Comparison) -> Vec<FactChange> {
    let mut altered = Vec::new();
    let (mut passages, mut rest) = (Sides::default(), Sides::default());
    for unit in &comparison.units {
        let mut within = Sides::default();
        for change in unit.edits.iter().map(|&edit| &comparison.changes[edit]) {
            let mut sides = Sides { old: of_block(old, change.before_block), new: of_block(new, change.after_block) };
            if unit.unit.kind == UnitKind::Row {
                sides.pair_by(|candidate| (&candidate.column, &candidate.label), &mut altered);
                // A row's title is in its labels, and may be what changed.
                sides.pair_by(|candidate| (&candidate.column, ""), &mut altered);
            } else {
                sides.pair_by(|candidate| (&candidate.label, ""), &mut altered);
            }
            sides.pair_loosely([old, new], &mut altered);
            within.append(sides);
        }
        if unit.unit.kind == UnitKind::Passage {
            passages.append(within);
        } else {
            within.cancel_equals();
            within.pair_by(|candidate| (&candidate.label, ""), &mut altered);
            rest.append(within);
        }
    }
    // A block that moved as it changed was reported as one removed and one added.
    passages.pair_by(|candidate| (&candidate.label, &candidate.section), &mut altered);
    rest.append(passages);
    // The same spelling can be read in two ways if the rest of the document changed its habits.
    altered.retain(|(earlier, later)| old.spelling(earlier) != new.spelling(later));
    altered.sort_by_key(|(_, later)| (later.passage, later.span.start));

    // A label such as "Yes" or a description that comes and goes with its row is wording, and is reported as that.
    let stands_alone = |candidate: &&Candidate| !matches!(candidate.value, Value::Text { .. });
    let added = rest.new.into_iter().filter(stands_alone).map(|later| (later, None, Some(later)));
    let removed = rest.old.into_iter().filter(stands_alone).map(|earlier| (earlier, Some(earlier), None));
    let all =
        altered.into_iter().map(|(earlier, later)| (later, Some(earlier), Some(later))).chain(added).chain(removed);
    all.map(|(named, earlier, later)| FactChange {
        name: named.name.clone(),
        before: earlier.map(|candidate| old.fact(candidate)),
        after: later.map(|candidate| new.fact(candidate)),
    })
    .collect()
}

fn of_block<'a>(all: &'a Candidates, block: Option<u32>) -> Vec<&'a Candidate> {
    block.map(|block| all.list[all.in_block(block as usize)].iter().collect()).unwrap_or_default()
}

type Pair<'a> = (&'a Candidate, &'a Candidate);

/// The values of each version that have no partner yet.
#[derive(Default)]
struct Sides<'a> {
    old: Vec<&'a Candidate>,
    new: Vec<&'a Candidate>,
}

impl<'a> Sides<'a> {
    fn append(&mut self, mut other: Sides<'a>) {
        self.old.append(&mut other.old);
        self.new.append(&mut other.new);
    }

    fn is_small(&self) -> bool {
        self.old.len().max(self.new.len()) <= MAX_LOOSELY_PAIRED
    }

    fn cancel_equals(&mut self) {
        if self.is_small() {
            self.take_pairs(|earlier, later| earlier.value.same_as(&later.value));
        }
    }

    /// Pairs namesakes in order. Where their numbers differ, order proves nothing, and they are left.
    fn pair_by(&mut self, key: fn(&'a Candidate) -> (&'a str, &'a str), altered: &mut Vec<Pair<'a>>) {
        let mut groups: HashMap<_, (VecDeque<&Candidate>, usize)> = HashMap::default();
        self.old.iter().for_each(|earlier| groups.entry(key(earlier)).or_default().0.push_back(earlier));
        self.new.iter().for_each(|later| groups.entry(key(later)).or_default().1 += 1);
        groups.retain(|_, (earlier, later)| earlier.len() == *later);
        self.old.retain(|earlier| !groups.contains_key(&key(earlier)));
        self.new.retain(|later| match groups.get_mut(&key(later)).and_then(|group| group.0.pop_front()) {
            Some(earlier) => {
                altered.extend((!earlier.value.same_as(&later.value)).then_some((earlier, *later)));
                false
            }
            None => true,
        });
    }

    /// Within one reworded block: equal values cancel out, and the rest pair up by kind if their words are alike.
    fn pair_loosely(&mut self, [old, new]: [&Candidates; 2], altered: &mut Vec<Pair<'a>>) {
        if !self.is_small() {
            return;
        }
        self.cancel_equals();
        let is_only_one = self.old.len() == 1 && self.new.len() == 1;
        let fit = |earlier: &Candidate, later: &Candidate| {
            earlier.value.kind() == later.value.kind() && (earlier.column == later.column || is_only_one)
        };
        let is_typed = |later: &Candidate| !matches!(later.value, Value::Text { .. } | Value::Number { .. });
        altered.extend(self.take_pairs(|earlier, later| {
            fit(earlier, later) && is_typed(later) && neighbours(old, earlier) == neighbours(new, later)
        }));
        altered.extend(self.take_pairs(|earlier, later| {
            fit(earlier, later) && ((is_only_one && is_typed(later)) || share_a_word(&earlier.label, &later.label))
        }));
    }

    fn take_pairs(&mut self, belong: impl Fn(&Candidate, &Candidate) -> bool) -> Vec<Pair<'a>> {
        let mut pairs = Vec::new();
        self.new.retain(|later| {
            let partner = self.old.iter().position(|earlier| belong(earlier, later));
            pairs.extend(partner.map(|at| (self.old.remove(at), *later)));
            partner.is_none()
        });
        pairs
    }
}

/// The word on either side of a value.
fn neighbours<'a>(all: &Candidates<'a>, candidate: &Candidate) -> [Option<&'a str>; 2] {
    let text = &all.document.blocks[all.passages[candidate.passage].block].text;
    [text[..candidate.span.start].split_whitespace().next_back(), text[candidate.span.end..].split_whitespace().next()]
}

fn share_a_word(a: &str, b: &str) -> bool {
    let content = |label| words(label).map(|(_, word)| fold(word)).filter(|word| !is_function_word(word));
    content(a).any(|word| content(b).any(|other| other == word))
}
