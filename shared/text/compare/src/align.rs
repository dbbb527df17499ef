//! Finding each block's counterpart in the other version, in about linear time.

use std::collections::VecDeque;
use std::hash::Hash;
use std::rc::Rc;

use foldhash::HashMap;
use lwd_document::{Block, BlockKind, Document, Region};
use similar::{Algorithm, DiffOp, capture_diff_slices};

use super::key::Keys;
use super::words::Bag;

/// How many blocks are tried as the new wording of an old one.
const WINDOW: usize = 12;
/// The least likeness, in percent, of an old wording and a new one that stand in the same place.
const ALIKE: usize = 40;
/// The same for two that stand apart.
const VERY_ALIKE: usize = 70;

/// How a block relates to the other version.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    /// It has no counterpart.
    Alone,
    /// The same text is there, in the same order.
    Kept(usize),
    /// The same text is there, somewhere else.
    Moved(usize),
    /// Other wording is there in its place.
    Edited(usize),
    /// The same text is there, cut into blocks differently.
    Recut,
}

/// One version, as it is compared.
pub(super) struct Side<'a> {
    pub blocks: &'a [Block],
    pub regions: &'a [Region],
    pub keys: Vec<Rc<str>>,
    /// The same number for the same key, in both versions.
    pub ids: Vec<usize>,
    pub fates: Vec<Fate>,
}

impl<'a> Side<'a> {
    /// Most blocks are the same in both versions, so `known` saves working their keys out twice.
    fn of(document: &'a Document, known: &mut Keys<'a>) -> Self {
        let blocks = document.blocks.as_slice();
        let (keys, ids) = blocks.iter().map(|block| known.of(&block.text)).unzip();
        Self { blocks, regions: &document.regions, keys, ids, fates: vec![Fate::Alone; blocks.len()] }
    }

    pub fn indices(&self, main: bool) -> Vec<usize> {
        (0..self.blocks.len()).filter(|&index| self.blocks[index].main == main).collect()
    }

    fn alone(&self, among: &[usize]) -> Vec<usize> {
        among.iter().copied().filter(|&index| self.fates[index] == Fate::Alone).collect()
    }

    fn joined(&self, indices: &[usize]) -> impl Iterator<Item = u8> {
        indices.iter().flat_map(|&index| self.keys[index].bytes())
    }
}

pub(super) struct Alignment<'a> {
    pub old: Side<'a>,
    pub new: Side<'a>,
}

/// Old and new blocks that stand between the same unchanged ones.
type Gap = (Vec<usize>, Vec<usize>);

impl<'a> Alignment<'a> {
    pub fn of(before: &'a Document, after: &'a Document) -> Self {
        let mut known = Keys::default();
        let mut alignment = Self { old: Side::of(before, &mut known), new: Side::of(after, &mut known) };
        alignment.run();
        alignment
    }

    fn run(&mut self) {
        let (old_main, new_main) = (self.old.indices(true), self.new.indices(true));
        let (old_rest, new_rest) = (self.old.indices(false), self.new.indices(false));
        let mut gaps = self.keep(&old_main, &new_main);
        if !gaps.is_empty() && self.old.joined(&old_main).eq(self.new.joined(&new_main)) {
            self.mark_recut(&self.old.alone(&old_main), &self.new.alone(&new_main));
        }
        gaps.extend(self.keep(&old_rest, &new_rest));
        for (old, new) in &gaps {
            self.recut(&self.old.alone(old), &self.new.alone(new));
        }
        // Text that the two readings class differently is found last, so that a word in the menu of
        // both versions never stands in for the same word taken out of the main text.
        let crossings = [(&old_main, &new_rest), (&old_rest, &new_main)];
        for (old, new) in [(&old_main, &new_main), (&old_rest, &new_rest)].into_iter().chain(crossings) {
            self.pair_by(old, new, Fate::Moved, |side, index| Some(side.ids[index]));
        }
        self.pair_by(&old_main, &new_main, Fate::Edited, |side, index| row_label(&side.blocks[index]));
        for (old, new) in &gaps {
            self.pair_alike(old, new, ALIKE);
            self.pair_last(old, new);
        }
        for (old, new) in [(&old_main, &new_main)].into_iter().chain(crossings) {
            self.pair_alike(old, new, VERY_ALIKE);
        }
    }

    fn link(&mut self, old: usize, new: usize, fate: fn(usize) -> Fate) {
        self.old.fates[old] = fate(new);
        self.new.fates[new] = fate(old);
    }

    fn keep(&mut self, old: &[usize], new: &[usize]) -> Vec<Gap> {
        let ids = |side: &Side, indices: &[usize]| indices.iter().map(|&index| side.ids[index]).collect::<Vec<_>>();
        let mut gaps: Vec<Gap> = vec![Gap::default()];
        for operation in capture_diff_slices(Algorithm::Myers, &ids(&self.old, old), &ids(&self.new, new)) {
            let (old, new) = (&old[operation.old_range()], &new[operation.new_range()]);
            if matches!(operation, DiffOp::Equal { .. }) {
                old.iter().zip(new).for_each(|(&old, &new)| self.link(old, new, Fate::Kept));
                gaps.push(Gap::default());
            } else if let Some(gap) = gaps.last_mut() {
                gap.0.extend(old);
                gap.1.extend(new);
            }
        }
        gaps.retain(|(old, new)| old.len() + new.len() > 0);
        gaps
    }

    /// Takes, from both ends of a gap, runs of blocks that join to the same text.
    fn recut(&mut self, mut old: &[usize], mut new: &[usize]) {
        for from_end in [false, true] {
            while let Some((in_old, in_new)) = self.common_run(old, new, from_end) {
                let ((old_run, old_left), (new_run, new_left)) =
                    (cut(old, in_old, from_end), cut(new, in_new, from_end));
                match (old_run, new_run) {
                    (&[old], &[new]) => self.link(old, new, Fate::Moved),
                    _ => self.mark_recut(old_run, new_run),
                }
                (old, new) = (old_left, new_left);
            }
        }
    }

    fn common_run(&self, old: &[usize], new: &[usize], from_end: bool) -> Option<(usize, usize)> {
        let length = |side: &Side, indices: &[usize], taken: usize| {
            let position = if from_end { indices.len().checked_sub(taken + 1)? } else { taken };
            indices.get(position).map(|&index| side.keys[index].len())
        };
        let (mut in_old, mut in_new) = (1, 1);
        let (mut old_bytes, mut new_bytes) = (length(&self.old, old, 0)?, length(&self.new, new, 0)?);
        while old_bytes != new_bytes {
            if old_bytes < new_bytes {
                old_bytes += length(&self.old, old, in_old)?;
                in_old += 1;
            } else {
                new_bytes += length(&self.new, new, in_new)?;
                in_new += 1;
            }
        }
        let (old, new) = (cut(old, in_old, from_end).0, cut(new, in_new, from_end).0);
        self.old.joined(old).eq(self.new.joined(new)).then_some((in_old, in_new))
    }

    fn mark_recut(&mut self, old: &[usize], new: &[usize]) {
        old.iter().for_each(|&index| self.old.fates[index] = Fate::Recut);
        new.iter().for_each(|&index| self.new.fates[index] = Fate::Recut);
    }

    /// Pairs blocks that have the same label, in order.
    fn pair_by<L: Hash + Eq>(
        &mut self,
        old: &[usize],
        new: &[usize],
        fate: fn(usize) -> Fate,
        label: impl Fn(&Side<'a>, usize) -> Option<L>,
    ) {
        let mut waiting: HashMap<L, VecDeque<usize>> = HashMap::default();
        for index in self.old.alone(old) {
            if let Some(label) = label(&self.old, index) {
                waiting.entry(label).or_default().push_back(index);
            }
        }
        for index in self.new.alone(new) {
            if let Some(earlier) = label(&self.new, index).and_then(|label| waiting.get_mut(&label)?.pop_front()) {
                self.link(earlier, index, fate);
            }
        }
    }

    /// Pairs each old block with the most alike of the new ones near the last that was paired.
    fn pair_alike(&mut self, old: &[usize], new: &[usize], least: usize) {
        let (old, new) = (self.old.alone(old), self.new.alone(new));
        if old.is_empty() || new.is_empty() {
            return;
        }
        let bags = |side: &Side, indices: &[usize]| -> Vec<Bag> {
            indices.iter().map(|&index| Bag::of(&side.blocks[index].text)).collect()
        };
        let (old_bags, new_bags) = (bags(&self.old, &old), bags(&self.new, &new));
        let is_comparable = |a: &str, b: &str| a.len().max(b.len()) <= 8 * a.len().min(b.len()) + 64;
        let mut next = 0usize;
        for (position, &index) in old.iter().enumerate() {
            let near = next.saturating_sub(WINDOW / 2)..new.len().min(next + WINDOW);
            let free = near.filter(|&at| self.new.fates[new[at]] == Fate::Alone);
            let scored = free
                .filter(|&at| is_comparable(&self.old.keys[index], &self.new.keys[new[at]]))
                .map(|at| (old_bags[position].likeness(&new_bags[at]), at));
            let best = scored.max_by_key(|&(likeness, at)| (likeness, std::cmp::Reverse(at)));
            let Some((likeness, at)) = best.filter(|&(likeness, _)| likeness >= least) else { continue };
            // A block that was removed must not take the new wording of the next one.
            let rivals = old_bags[position + 1..].iter().take(3);
            if rivals.map(|rival| rival.likeness(&new_bags[at])).all(|theirs| theirs < likeness + 10) {
                self.link(index, new[at], Fate::Edited);
                next = at + 1;
            }
        }
    }

    /// One block in place of one other is an edit, however little they share: "60" for "80".
    fn pair_last(&mut self, old: &[usize], new: &[usize]) {
        if let (&[old], &[new]) = (self.old.alone(old).as_slice(), self.new.alone(new).as_slice())
            && self.old.blocks[old].kind == self.new.blocks[new].kind
        {
            self.link(old, new, Fate::Edited);
        }
    }
}

/// `count` indices from one end, and the rest.
fn cut(indices: &[usize], count: usize, from_end: bool) -> (&[usize], &[usize]) {
    let (front, back) = indices.split_at(if from_end { indices.len() - count } else { count });
    if from_end { (back, front) } else { (front, back) }
}

/// A row is known by its first cell, wherever it has been sorted to. A code will do, but not a serial number.
fn row_label(block: &Block) -> Option<(Option<&str>, &str)> {
    let first = block.cells.first().filter(|_| block.kind == BlockKind::TableRow && block.cells.len() > 1)?;
    (first.text.len() > 3 || first.text.contains(char::is_alphabetic))
        .then_some((first.header.as_deref(), first.text.as_str()))
}
