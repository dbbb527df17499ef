//! Which unit of one version is which unit of the other. Identity comes before likeness.

mod columns;
mod entries;
mod provisions;
mod rekeyed;
mod rows;

use std::hash::Hash;

use foldhash::HashMap;
use lwd_document::{Document, UnitKind, Units};

pub(crate) use self::entries::RETURNED;
pub(crate) use self::provisions::own_number;
use crate::key::key;
use crate::{FieldChange, runs};

pub(crate) const OLD: usize = 0;
pub(crate) const NEW: usize = 1;

/// Each array has the earlier version, then the later.
pub(crate) struct Pairing<'a> {
    pub documents: [&'a Document; 2],
    pub trees: [Units<'a>; 2],
    partners: [Vec<Option<u32>>; 2],
    /// Why a unit's coming, going or differing is no change.
    excuses: [Vec<Option<&'static str>>; 2],
    /// The fields that moved, by the later version's row.
    pub fields: HashMap<u32, Vec<FieldChange>>,
}

impl<'a> Pairing<'a> {
    pub fn of(before: &'a Document, after: &'a Document) -> Self {
        let documents = [before, after];
        let mut pairing = Self {
            documents,
            trees: documents.map(Document::tree),
            partners: documents.map(|document| vec![None; document.units.len()]),
            excuses: documents.map(|document| vec![None; document.units.len()]),
            fields: HashMap::default(),
        };
        provisions::pair(&mut pairing);
        entries::pair(&mut pairing);
        rows::pair(&mut pairing);
        pairing
    }

    pub fn partner(&self, side: usize, unit: u32) -> Option<u32> {
        self.partners[side][unit as usize]
    }

    pub fn excuse(&self, side: usize, unit: u32) -> Option<&'static str> {
        self.excuses[side][unit as usize]
    }

    /// Every pair, in the later version's order.
    pub fn pairs(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..).zip(&self.partners[NEW]).filter_map(|(new, old)| Some([(*old)?, new]))
    }

    /// Whether an entry or a row came or went.
    pub fn has_turnover(&self) -> bool {
        let is_alone = |side: usize, kind| self.of_kind(side, kind).iter().any(|&it| self.partner(side, it).is_none());
        [OLD, NEW].into_iter().any(|side| is_alone(side, UnitKind::Entry) || is_alone(side, UnitKind::Row))
    }

    fn of_kind(&self, side: usize, kind: UnitKind) -> Vec<u32> {
        (0..).zip(&self.documents[side].units).filter(|(_, unit)| unit.kind == kind).map(|(at, _)| at).collect()
    }

    fn alone(&self, side: usize, among: &[u32]) -> Vec<u32> {
        among.iter().copied().filter(|&unit| self.partner(side, unit).is_none()).collect()
    }

    fn link(&mut self, [old, new]: [u32; 2]) {
        self.partners[OLD][old as usize] = Some(new);
        self.partners[NEW][new as usize] = Some(old);
    }

    /// A unit's words, without its numbers and its typography.
    fn wording(&self, side: usize, unit: u32) -> String {
        self.trees[side].blocks(unit).map(|(_, block)| key(block.words())).collect()
    }

    /// Pairs those that are still alone and have the same label, in order.
    fn pair_by<L: Hash + Eq>(&mut self, among: [&[u32]; 2], label: impl Fn(&Self, usize, u32) -> Option<L>) {
        self.pair_where(among, label, |_, _| true);
    }

    /// The same, where `may` agrees.
    fn pair_where<L: Hash + Eq>(
        &mut self,
        among: [&[u32]; 2],
        label: impl Fn(&Self, usize, u32) -> Option<L>,
        may: impl Fn(&Self, [u32; 2]) -> bool,
    ) {
        let alone = [OLD, NEW].map(|side| self.alone(side, among[side]));
        for pair in runs::with_same_label(alone, |side, unit| label(self, side, unit), |pair| may(self, pair)) {
            self.link(pair);
        }
    }
}

/// Each unit's place in a list of them.
fn positions(units: &[u32]) -> HashMap<u32, usize> {
    units.iter().enumerate().map(|(at, unit)| (*unit, at)).collect()
}
