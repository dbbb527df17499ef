//! Two versions of a document and their comparison, with the ways from a block to its edit and on to its unit.
//!
//! Side 0 is the earlier version, and side 1 the later.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use lwd_compare::{Comparison, TextChange, UnitChange};
use lwd_document::{Document, Status, UnitKind, Units};
use lwd_facts::{Fact, FactChange, fact_changes, plain_name};

use crate::facts::{bare, blocks_of};

pub(crate) struct Edits<'a> {
    pub before: &'a Document,
    pub after: &'a Document,
    pub comparison: &'a Comparison,
    pub trees: [Units<'a>; 2],
    /// Whether the later version is mostly a list of publications.
    pub is_list: bool,
    /// From a block of each version to its index in `comparison.changes`.
    by_block: [HashMap<u32, usize>; 2],
    /// From there to an index in `comparison.units`.
    units: Vec<usize>,
    /// From a block of the earlier version to what it became.
    successors: HashMap<u32, u32>,
    /// The levels of citations that moved: "2" and "3", for 4(2) that became 4(3).
    renumberings: HashSet<[String; 2]>,
}

impl<'a> Edits<'a> {
    pub(crate) fn new(before: &'a Document, after: &'a Document, comparison: &'a Comparison) -> Edits<'a> {
        let index_by = |block: fn(&TextChange) -> Option<u32>| {
            comparison.changes.iter().enumerate().filter_map(|(index, change)| Some((block(change)?, index))).collect()
        };
        let mut units = vec![0; comparison.changes.len()];
        for (index, unit) in comparison.units.iter().enumerate() {
            unit.edits.iter().for_each(|&edit| units[edit] = index);
        }
        let renumbered = comparison.units.iter().flat_map(|unit| &unit.renumbered);
        let mut edits = Edits {
            before,
            after,
            comparison,
            trees: [before.tree(), after.tree()],
            by_block: [index_by(|change| change.before_block), index_by(|change| change.after_block)],
            is_list: after.nature() == UnitKind::Entry,
            units,
            successors: HashMap::default(),
            renumberings: renumbered.flat_map(|moved| moved_levels(&moved.from, &moved.to)).collect(),
        };
        edits.successors = edits.pair_blocks();
        edits
    }

    fn pair_blocks(&self) -> HashMap<u32, u32> {
        let differences = self.comparison.changes.iter().chain(&self.comparison.cosmetic);
        let mut pairs: HashMap<_, _> =
            differences.filter_map(|change| change.before_block.zip(change.after_block)).collect();
        let paired: HashSet<u32> = pairs.values().copied().collect();
        let mut unchanged: HashMap<&str, VecDeque<u32>> = HashMap::default();
        for (index, block) in (0..).zip(&self.after.blocks) {
            if block.main && self.change_at(1, index).is_none() && !paired.contains(&index) {
                unchanged.entry(block.words()).or_default().push_back(index);
            }
        }
        for (index, block) in (0..).zip(&self.before.blocks) {
            if block.main
                && self.change_at(0, index).is_none()
                && !pairs.contains_key(&index)
                && let Some(twin) = unchanged.get_mut(block.words()).and_then(VecDeque::pop_front)
            {
                pairs.insert(index, twin);
            }
        }
        pairs
    }

    pub(crate) fn documents(&self) -> [&'a Document; 2] {
        [self.before, self.after]
    }

    pub(crate) fn fact_changes(&self) -> Vec<FactChange> {
        fact_changes(self.before, self.after, self.comparison)
    }

    pub(crate) fn successor(&self, block: u32) -> Option<u32> {
        self.successors.get(&block).copied()
    }

    pub(crate) fn change_at(&self, side: usize, block: u32) -> Option<usize> {
        self.by_block[side].get(&block).copied()
    }

    /// The reported changes to the blocks that a fact quotes.
    pub(crate) fn changes_at(&self, side: usize, fact: &Fact) -> Vec<usize> {
        blocks_of(self.documents()[side], &fact.anchor).filter_map(|block| self.change_at(side, block)).collect()
    }

    pub(crate) fn unit_of(&self, change: usize) -> usize {
        self.units[change]
    }

    /// The changed unit that a fact stands in, and the one that it stood in if that is another.
    pub(crate) fn units_of(&self, change: &FactChange) -> Vec<usize> {
        let at = |side, fact: &Option<Fact>| Some(self.unit_of(*self.changes_at(side, fact.as_ref()?).first()?));
        let mut units: Vec<_> = at(1, &change.after).into_iter().chain(at(0, &change.before)).collect();
        units.dedup();
        units
    }

    /// Leaves out each value that one passage lost and another gained under one name. Both are still reported, as wording.
    pub(crate) fn without_restated(&self, changes: Vec<FactChange>) -> Vec<FactChange> {
        let is_in_a_passage = |change: &FactChange| {
            self.units_of(change).iter().all(|&unit| self.comparison.units[unit].unit.kind == UnitKind::Passage)
        };
        let in_passages = || changes.iter().enumerate().filter(|(_, change)| is_in_a_passage(change));
        let mut removed: HashMap<String, Vec<(usize, &Fact)>> = HashMap::default();
        for (index, change) in in_passages() {
            if let (Some(old), None) = (&change.before, &change.after) {
                removed.entry(bare(plain_name(&change.name))).or_default().push((index, old));
            }
        }
        let mut restated = HashSet::default();
        for (index, change) in in_passages() {
            if let (None, Some(new)) = (&change.before, &change.after)
                && let Some(namesakes) = removed.get_mut(&bare(plain_name(&change.name)))
                && let Some(at) = namesakes.iter().position(|(_, old)| old.typed.same_as(&new.typed))
            {
                restated.extend([index, namesakes.remove(at).0]);
            }
        }
        changes
            .into_iter()
            .enumerate()
            .filter(|(index, _)| !restated.contains(index))
            .map(|(_, change)| change)
            .collect()
    }

    /// A unit's blocks that differ.
    pub(crate) fn of(&self, unit: &UnitChange) -> impl DoubleEndedIterator<Item = &'a TextChange> {
        unit.edits.iter().map(|&edit| &self.comparison.changes[edit])
    }

    /// Both texts of an edit, without the number that each goes by.
    pub(crate) fn words<'b>(&self, edit: &'b TextChange) -> [Option<&'b str>; 2] {
        [(self.before, edit.before_block, &edit.before), (self.after, edit.after_block, &edit.after)].map(
            |(document, block, text)| {
                let (text, block) = (text.as_deref()?, block.and_then(|at| document.blocks.get(at as usize)));
                let number = block.and_then(|block| block.text.strip_suffix(block.words())).unwrap_or_default();
                Some(text.strip_prefix(number).filter(|words| !words.is_empty()).unwrap_or(text))
            },
        )
    }

    /// Whether all of it stands outside the main text, as in a footer or a side column.
    pub(crate) fn is_aside(&self, unit: &UnitChange) -> bool {
        let is_main =
            |document: &Document, block: Option<u32>| block.is_some_and(|at| document.blocks[at as usize].main);
        unit.unit.kind == UnitKind::Passage
            && !unit.whole_text
            && !self
                .of(unit)
                .any(|edit| is_main(self.before, edit.before_block) || is_main(self.after, edit.after_block))
    }

    /// Whether it is the edit of a file or a page that cannot be read.
    pub(crate) fn is_hash(&self, edit: &TextChange) -> bool {
        let block = edit.after_block.map(|block| &self.after.blocks[block as usize]);
        block.or(edit.before_block.map(|block| &self.before.blocks[block as usize])).is_some_and(|it| it.is_hash())
    }

    /// The words that a provision continues: "An applicant must provide:" above its paragraph (a).
    pub(crate) fn lead_in(&self, unit: &UnitChange) -> Option<&'a str> {
        let (side, index) = unit.after_unit.map(|it| (1, it)).or(unit.before_unit.map(|it| (0, it)))?;
        let (document, tree) = (self.documents()[side], &self.trees[side]);
        let parent = document.unit(index).parent?;
        let above = document.blocks.get(tree.span(parent).start..tree.span(index).start)?;
        let last = above.iter().rfind(|block| block.main && block.unit == Some(parent))?;
        Some(last.words()).filter(|words| last.level == 0 && !words.is_empty() && !words.ends_with('.'))
    }

    /// A unit's own status in each version, if they differ.
    pub(crate) fn statuses(&self, unit: &UnitChange) -> Option<[Status; 2]> {
        let statuses = [self.before.unit(unit.before_unit?).status, self.after.unit(unit.after_unit?).status];
        (statuses[0] != statuses[1]).then_some(statuses)
    }

    /// Whether one reference became the other because a provision's number moved.
    pub(crate) fn is_renumbering(&self, old: &str, new: &str) -> bool {
        let moved: Vec<_> = moved_levels(old, new).collect();
        levels(old).count() == levels(new).count()
            && !moved.is_empty()
            && moved.iter().all(|pair| self.renumberings.contains(pair))
    }
}

fn levels(citation: &str) -> impl Iterator<Item = String> {
    citation.split(|c: char| !c.is_alphanumeric()).filter(|level| !level.is_empty()).map(str::to_lowercase)
}

fn moved_levels(from: &str, to: &str) -> impl Iterator<Item = [String; 2]> {
    levels(from).zip(levels(to)).filter(|(from, to)| from != to).map(<[String; 2]>::from)
}
