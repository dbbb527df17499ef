//! Finding each block's counterpart in the other version, in about linear time, and never in another unit.

mod bounds;

use std::hash::Hash;
use std::rc::Rc;

use lwd_document::{Block, Document, Region, UnitKind, wording};
use similar::{Algorithm, DiffOp, capture_diff_slices};

use super::key::{Keys, key};
use super::pairing::{NEW, OLD, Pairing};
use super::runs;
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
        let (keys, ids) = blocks.iter().map(|block| known.of(words(block))).unzip();
        Self { blocks, regions: &document.regions, keys, ids, fates: vec![Fate::Alone; blocks.len()] }
    }

    pub fn indices(&self, main: bool) -> Vec<usize> {
        (0..self.blocks.len()).filter(|&index| self.blocks[index].main == main).collect()
    }

    fn alone(&self, among: &[usize]) -> Vec<usize> {
        among.iter().copied().filter(|&index| self.fates[index] == Fate::Alone).collect()
    }

    /// The same as [`Self::joined`], with the numbers that blocks go by.
    fn printed(&self, indices: &[usize]) -> impl Iterator<Item = u8> {
        indices.iter().flat_map(|&index| {
            let block = &self.blocks[index];
            key(&block.text[..block.text.len() - words(block).len()])
                .into_bytes()
                .into_iter()
                .chain(self.keys[index].bytes())
        })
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
    pub fn of(pairing: &Pairing<'a>) -> Self {
        let ([before, after], mut known) = (pairing.documents, Keys::default());
        let [old, new] = [before, after].map(|document| Side::of(document, &mut known));
        let mut alignment = Self { old, new };
        alignment.run(pairing);
        alignment
    }

    /// Whether a numbered item that stands in no unit came or went.
    pub fn has_shifted_numbers(&self) -> bool {
        let [old, new] = [&self.old, &self.new].map(|side| {
            let items = side.blocks.iter().zip(&side.fates).filter(|(block, _)| plain_item(block).is_some());
            items.map(|(_, fate)| *fate).collect::<Vec<_>>()
        });
        old.len() != new.len() || old.contains(&Fate::Alone) || new.contains(&Fate::Alone)
    }

    fn run(&mut self, pairing: &Pairing) {
        let (old_main, new_main) = (self.old.indices(true), self.new.indices(true));
        let (old_rest, new_rest) = (self.old.indices(false), self.new.indices(false));
        let [old_own, new_own] = pairing.documents.map(own_blocks);
        let passages = (&old_own[0], &new_own[0]);
        let units = pairing.pairs().map(|[old, new]| (&old_own[old as usize + 1], &new_own[new as usize + 1]));
        let scopes: Vec<_> = units.chain([passages, (&old_rest, &new_rest)]).collect();
        let gaps: Vec<Gap> = scopes.iter().flat_map(|(old, new)| self.keep(old, new)).collect();
        if self.old.printed(&old_main).eq(self.new.printed(&new_main)) {
            // An entry can have the very words of one that has left.
            let [old, new] =
                [(OLD, self.old.alone(&old_main)), (NEW, self.new.alone(&new_main))].map(|(side, mut alone)| {
                    alone.retain(|&at| kind_at(pairing, side, at) != UnitKind::Entry);
                    alone
                });
            self.mark_recut(&old, &new);
        }
        for (old, new) in &gaps {
            self.recut(&self.old.alone(old), &self.new.alone(new));
        }
        for (old, new) in scopes {
            self.pair_moved(old, new, |side, index| side.ids[index]);
        }
        self.pair_rows(pairing);
        self.pair_across_units(pairing, [&old_main, &new_main]);
        // Text that the two readings class differently is found last, so that a word in the menu of
        // both versions never stands in for the same word taken out of the main text.
        let [old_loose, new_loose] = [(OLD, &old_main), (NEW, &new_main)].map(|(side, main)| {
            let is_loose =
                |at: &usize| kind_at(pairing, side, *at) != UnitKind::Entry || !pairing.documents[1 - side].is_list;
            main.iter().copied().filter(is_loose).collect::<Vec<_>>()
        });
        for (old, new) in [(&old_loose, &new_rest), (&old_rest, &new_loose)] {
            self.pair_moved(old, new, |side, index| key(&side.blocks[index].text));
        }
        for (old, new) in &gaps {
            self.pair_alike(old, new, ALIKE);
        }
        self.pair_with_new_parts(pairing, [&old_own, &new_own]);
        for (old, new) in &gaps {
            self.pair_last(old, new);
        }
        for (old, new) in [passages, (passages.0, &new_rest), (&old_rest, passages.1)] {
            self.pair_alike(old, new, VERY_ALIKE);
        }
    }

    /// A row is its key, however little else of it is left.
    fn pair_rows(&mut self, pairing: &Pairing) {
        for [old, new] in pairing.pairs().filter(|[_, new]| pairing.documents[NEW].unit(*new).kind == UnitKind::Row) {
            let (old, new) = (pairing.trees[OLD].span(old).start, pairing.trees[NEW].span(new).start);
            if (self.old.fates[old], self.new.fates[new]) == (Fate::Alone, Fate::Alone) {
                self.link(old, new, Fate::Edited);
            }
        }
    }

    fn link(&mut self, old: usize, new: usize, fate: fn(usize) -> Fate) {
        self.old.fates[old] = fate(new);
        self.new.fates[new] = fate(old);
    }

    fn keep(&mut self, old: &[usize], new: &[usize]) -> Vec<Gap> {
        let ids = |side: &Side, indices: &[usize]| indices.iter().map(|&index| side.ids[index]).collect::<Vec<_>>();
        if old.iter().map(|&at| self.old.ids[at]).eq(new.iter().map(|&at| self.new.ids[at])) {
            old.iter().zip(new).for_each(|(&old, &new)| self.link(old, new, Fate::Kept));
            return Vec::new();
        }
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

    /// Takes blocks that have the same label, in order, to have moved.
    fn pair_moved<L: Hash + Eq>(&mut self, old: &[usize], new: &[usize], label: impl Fn(&Side<'a>, usize) -> L) {
        let (sides, alone) = ([&self.old, &self.new], [self.old.alone(old), self.new.alone(new)]);
        for [old, new] in runs::with_same_label(alone, |side, at| Some(label(sides[side], at)), |_| true) {
            self.link(old, new, Fate::Moved);
        }
    }

    /// Pairs each old block with the most alike of the new ones near the last that was paired.
    fn pair_alike(&mut self, old: &[usize], new: &[usize], least: usize) {
        let (old, new) = (self.old.alone(old), self.new.alone(new));
        if old.is_empty() || new.is_empty() {
            return;
        }
        let bags = |side: &Side, indices: &[usize]| -> Vec<Bag> {
            indices.iter().map(|&index| Bag::of(side.blocks[index].words())).collect()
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

/// The words of a numbered item that stands in no unit.
pub(super) fn plain_item(block: &Block) -> Option<&str> {
    (block.main && block.unit.is_none()).then(|| wording::unnumbered(&block.text))?
}

/// What a block is known by: not its number, which moves when another is put in above it.
fn words(block: &Block) -> &str {
    plain_item(block).unwrap_or(block.words())
}

/// The main blocks of no unit, and then those that each unit holds itself.
fn own_blocks(document: &Document) -> Vec<Vec<usize>> {
    let mut own = vec![Vec::new(); document.units.len() + 1];
    for (at, block) in document.blocks.iter().enumerate().filter(|(_, block)| block.main) {
        own[block.unit.map_or(0, |unit| unit as usize + 1)].push(at);
    }
    own
}

pub(super) fn kind_at(pairing: &Pairing, side: usize, block: usize) -> UnitKind {
    let document = pairing.documents[side];
    document.blocks[block].unit.map_or(UnitKind::Passage, |unit| document.unit(unit).kind)
}
