//! Blocks that are the same although the two readings put them in different units.

use lwd_document::{Block, UnitKind};

use super::{Alignment, Fate, Side, VERY_ALIKE, kind_at};
use crate::key::key;
use crate::pairing::{NEW, OLD, Pairing};
use crate::words::Bag;

impl Alignment<'_> {
    /// The same text is no change just because the two readings drew a unit's bounds differently, or only one found it.
    pub(super) fn pair_across_units(&mut self, pairing: &Pairing, [old_main, new_main]: [&[usize]; 2]) {
        let mut next = Some(0);
        for &old in old_main {
            let place = next.and_then(|at| new_main.get(at)).copied();
            if let Some(new) =
                place.filter(|&new| (self.old.fates[old], self.new.fates[new]) == (Fate::Alone, Fate::Alone))
            {
                let (was, is) = (&self.old.blocks[old], &self.new.blocks[new]);
                let kinds = [kind_at(pairing, OLD, old), kind_at(pairing, NEW, new)];
                let is_unpaired =
                    |side: usize, block: &Block| block.unit.is_none_or(|it| pairing.partner(side, it).is_none());
                let is_regrouped =
                    kinds[OLD] != kinds[NEW] || kinds[NEW] == UnitKind::Provision || kinds[NEW] == UnitKind::Row;
                if is_regrouped && key(&was.text) == key(&is.text) {
                    self.link(old, new, Fate::Kept);
                } else if kinds[OLD] != kinds[NEW]
                    && !kinds.contains(&UnitKind::Entry)
                    && is_unpaired(OLD, was)
                    && is_unpaired(NEW, is)
                    && Bag::of(&was.text).likeness(&Bag::of(&is.text)) >= VERY_ALIKE
                {
                    self.link(old, new, Fate::Edited);
                }
            }
            next = match self.old.fates[old] {
                Fate::Kept(new) | Fate::Edited(new) => new_main.binary_search(&new).ok().map(|at| at + 1),
                _ => None,
            };
        }
        for kind in [UnitKind::Passage, UnitKind::Provision, UnitKind::Entry, UnitKind::Row] {
            let old: Vec<_> =
                self.old.alone(old_main).into_iter().filter(|&at| kind_at(pairing, OLD, at) == kind).collect();
            let new: Vec<_> =
                self.new.alone(new_main).into_iter().filter(|&at| kind_at(pairing, NEW, at) != kind).collect();
            self.pair_moved(&old, &new, |side, index| key(&side.blocks[index].text));
        }
    }

    /// A section's text stays when it becomes its subsection (1), and so does a subsection's when it is left alone.
    pub(super) fn pair_with_new_parts(&mut self, pairing: &Pairing, own: [&[Vec<usize>]; 2]) {
        let has_leftover = |side: &Side, blocks: &[usize]| blocks.iter().any(|&at| side.fates[at] == Fate::Alone);
        for pair in pairing.pairs().filter(|[_, new]| pairing.documents[NEW].unit(*new).kind == UnitKind::Provision) {
            let [old, new] = [OLD, NEW].map(|side| &own[side][pair[side] as usize + 1]);
            let in_new_parts = |side: usize| -> Vec<usize> {
                let is_new_part = |unit: u32| {
                    let part = pairing.documents[side].unit(unit);
                    part.kind == UnitKind::Provision
                        && part.parent == Some(pair[side])
                        && pairing.partner(side, unit).is_none()
                };
                pairing.trees[side]
                    .blocks(pair[side])
                    .filter(|(_, it)| it.unit.is_some_and(is_new_part))
                    .map(|(at, _)| at)
                    .collect()
            };
            if has_leftover(&self.old, old) {
                self.pair_alike(old, &in_new_parts(NEW), VERY_ALIKE);
            }
            if has_leftover(&self.new, new) {
                self.pair_alike(&in_new_parts(OLD), new, VERY_ALIKE);
            }
        }
    }
}
