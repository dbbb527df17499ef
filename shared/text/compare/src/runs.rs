//! What two lists of anything have in common.

use std::collections::VecDeque;
use std::hash::Hash;
use std::ops::Range;

use foldhash::HashMap;
use similar::{Algorithm, DiffTag, capture_diff_slices};

/// Beyond this many items between the first difference and the last, all of them count as changed.
const MAX_ITEMS: usize = 10_000;

/// How many items two lists share at their start, and how many more at their end.
pub fn shared_ends<T>(old: &[T], new: &[T], same: impl Fn(&T, &T) -> bool) -> (usize, usize) {
    let head = old.iter().zip(new).take_while(|(a, b)| same(a, b)).count();
    (head, old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| same(a, b)).count())
}

/// Each run of items that differs, as its place in each list.
pub fn differing_runs(old: &[String], new: &[String]) -> Vec<[Range<usize>; 2]> {
    let (head, tail) = shared_ends(old, new, PartialEq::eq);
    let (gone, come) = (head..old.len() - tail, head..new.len() - tail);
    if gone.len() + come.len() > MAX_ITEMS {
        return vec![[gone, come]];
    }
    let steps = capture_diff_slices(Algorithm::Myers, &old[gone], &new[come]).into_iter().map(|it| it.as_tag_tuple());
    let edits = steps.filter(|(tag, ..)| *tag != DiffTag::Equal);
    edits.map(|(_, old, new)| [old, new].map(|run| head + run.start..head + run.end)).collect()
}

/// Pairs, in order, the items that have the same label, where `may` agrees. `label` is told which list an item is of.
pub(crate) fn with_same_label<T: Copy, L: Hash + Eq>(
    [old, new]: [Vec<T>; 2],
    label: impl Fn(usize, T) -> Option<L>,
    may: impl Fn([T; 2]) -> bool,
) -> Vec<[T; 2]> {
    if old.is_empty() || new.is_empty() {
        return Vec::new();
    }
    let mut waiting: HashMap<L, VecDeque<T>> = HashMap::default();
    for item in old {
        label(0, item).into_iter().for_each(|label| waiting.entry(label).or_default().push_back(item));
    }
    let pair = |item: T| {
        let earlier = waiting.get_mut(&label(1, item)?)?;
        earlier.front().filter(|&&old| may([old, item]))?;
        Some([earlier.pop_front()?, item])
    };
    new.into_iter().filter_map(pair).collect()
}
