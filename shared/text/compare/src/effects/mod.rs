//! One unit, one change: gathering the blocks that differ into what happened to each provision, entry and row.

mod numbers;
mod passages;

use foldhash::{HashMap, HashSet};
use lwd_document::{Status, UnitKind, wording};

use crate::align::{Alignment, Fate};
use crate::pairing::{NEW, OLD, Pairing};
use crate::{Effect, Renumbering, TextChange, UnitChange};

/// A unit in whichever versions have it.
type Node = [Option<u32>; 2];

/// The edits to one section, entry or row.
#[derive(Default)]
struct Group {
    /// The units that were touched, each with what happened to it.
    touched: Vec<(Node, Effect)>,
    edits: Vec<usize>,
    renumbered: Vec<Renumbering>,
}

/// The blocks of the later version that speak for a change of status, which may move no word.
pub(crate) fn silent_blocks(pairing: &Pairing) -> HashSet<usize> {
    let [before, after] = pairing.documents;
    let moved = pairing.pairs().filter(|&[old, new]| before.unit(old).status != after.unit(new).status);
    let whole = after.blocks.iter().position(|block| block.main).filter(|_| before.status != after.status);
    moved.filter_map(|[_, new]| first_block(pairing, new)).chain(whole).collect()
}

fn first_block(pairing: &Pairing, unit: u32) -> Option<usize> {
    let mut blocks = pairing.trees[NEW].blocks(unit).take(2);
    let (first, opening) = blocks.next()?;
    let numbered = blocks.find(|(_, block)| opening.numbering == 0 && block.numbering > 0 && block.unit == Some(unit));
    Some(numbered.map_or(first, |(at, _)| at))
}

fn effect_of_status(before: Status, after: Status) -> Option<Effect> {
    match (before, after) {
        _ if before == after => None,
        (_, Status::Repealed) => Some(Effect::Repealed),
        (Status::NotYetInForce, _) => Some(Effect::Commenced),
        (Status::Repealed, _) => Some(Effect::Inserted),
        (Status::InForce, _) => Some(Effect::Amended),
    }
}

pub(crate) struct Gathering<'a> {
    pairing: &'a Pairing<'a>,
    alignment: &'a Alignment<'a>,
    /// Every difference. One that speaks for a status or a number stops being cosmetic here.
    differences: &'a mut [TextChange],
    by_block: HashMap<u32, usize>,
    groups: HashMap<Node, Group>,
    is_whole: HashMap<Node, bool>,
}

impl<'a> Gathering<'a> {
    /// The changes, whose `edits` are indices into `differences`.
    pub fn run(
        pairing: &'a Pairing<'a>,
        alignment: &'a Alignment<'a>,
        differences: &'a mut [TextChange],
    ) -> Vec<UnitChange> {
        let by_block = differences.iter().enumerate().filter_map(|(at, it)| Some((it.after_block?, at))).collect();
        let (groups, is_whole) = Default::default();
        let mut gathering = Self { pairing, alignment, differences, by_block, groups, is_whole };
        let passages = gathering.gather_edits();
        gathering.gather_statuses();
        gathering.gather_numbers();
        let groups = std::mem::take(&mut gathering.groups);
        let mut changes: Vec<_> =
            groups.into_values().filter(|it| !it.edits.is_empty()).map(|it| gathering.change(it)).collect();
        changes.extend(gathering.passages(passages));
        gathering.gather_whole_text(&mut changes);
        changes.iter_mut().for_each(|change| change.edits.sort_unstable());
        changes.sort_by_key(|change| change.edits[0]);
        changes
    }

    fn node(&self, side: usize, unit: u32) -> Node {
        let mut node = [self.pairing.partner(side, unit); 2];
        node[side] = Some(unit);
        node
    }

    /// A unit and those around it, outermost first.
    fn path(&self, node: Node) -> Vec<Node> {
        let (side, unit) = present(node);
        let mut path: Vec<_> = self.pairing.documents[side].ancestry(unit).map(|it| self.node(side, it)).collect();
        path.reverse();
        path
    }

    fn unit(&self, node: Node) -> &'a lwd_document::Unit {
        let (side, unit) = present(node);
        self.pairing.documents[side].unit(unit)
    }

    /// What happened to a unit as a whole, if it came, went or changed its status.
    fn fate_of(&mut self, node: Node) -> Option<Effect> {
        let (documents, kind) = (self.pairing.documents, self.unit(node).kind);
        let effect = match node {
            [Some(old), Some(new)] => {
                effect_of_status(documents[OLD].unit(old).status, documents[NEW].unit(new).status)?
            }
            _ if !self.came_or_went(node) => return None,
            [None, _] => Effect::Inserted,
            [_, None] if self.unit(node).status == Status::Repealed => Effect::Amended,
            [_, None] => Effect::Repealed,
        };
        Some(in_words_of(kind, effect))
    }

    /// A unit that only one reading recognised has not come or gone: most of its text is in both.
    fn came_or_went(&mut self, node: Node) -> bool {
        let ((side, unit), pairing) = (present(node), self.pairing);
        let fates = if side == OLD { &self.alignment.old.fates } else { &self.alignment.new.fates };
        *self.is_whole.entry(node).or_insert_with(|| {
            let weight = |(at, block): (usize, &lwd_document::Block)| {
                block.text.len() as i64 * if fates[at] == Fate::Alone { 1 } else { -1 }
            };
            pairing.trees[side].blocks(unit).map(weight).sum::<i64>() > 0
        })
    }

    /// Notes that a unit was touched. Where one around it came, went or changed its status, that is what happened.
    fn touch(&mut self, node: Node, effect: Effect) -> &mut Group {
        let path = self.path(node);
        let outermost = path.iter().enumerate().find_map(|(depth, node)| Some((depth, self.fate_of(*node)?)));
        let (depth, effect) = outermost.unwrap_or((path.len() - 1, effect));
        let reports = |node: &&Node| self.unit(**node).kind != UnitKind::Provision || self.unit(**node).is_section();
        let holder = *path[..=depth].iter().rfind(reports).unwrap_or(&path[0]);
        let group = self.groups.entry(holder).or_default();
        if group.touched.last() != Some(&(path[depth], effect)) {
            group.touched.push((path[depth], effect));
        }
        group
    }

    /// Gives the edits that are in no unit.
    fn gather_edits(&mut self) -> Vec<usize> {
        let (mut passages, mut notes) = (Vec::new(), Vec::new());
        for at in
            (0..self.differences.len()).filter(|&at| self.differences[at].why_cosmetic.is_none()).collect::<Vec<_>>()
        {
            let blocks = [self.differences[at].before_block, self.differences[at].after_block];
            let owner = |side: usize| Some((side, self.pairing.documents[side].blocks[blocks[side]? as usize].unit?));
            match owner(NEW).or_else(|| owner(OLD)) {
                None => passages.push(at),
                Some((side, unit)) if self.is_note(side, unit, blocks[side].unwrap_or_default() as usize) => {
                    notes.push((at, self.node(side, unit)))
                }
                Some((side, unit)) => {
                    let node = self.node(side, unit);
                    self.touch(node, in_words_of(self.unit(node).kind, Effect::Amended)).edits.push(at);
                }
            }
        }
        // A note of what amended a section follows its last part, and does not widen the change to the whole section.
        for (at, section) in notes {
            match self.groups.get_mut(&section) {
                Some(group) => group.edits.push(at),
                None => self.touch(section, Effect::Amended).edits.push(at),
            }
        }
        passages
    }

    fn is_note(&self, side: usize, unit: u32, block: usize) -> bool {
        let (document, span) = (self.pairing.documents[side], self.pairing.trees[side].span(unit));
        let is_own = |block: &lwd_document::Block| block.unit == Some(unit) || !block.main;
        document.unit(unit).is_section()
            && wording::is_history(&document.blocks[block].text)
            && document.blocks[block..span.end].iter().take(50).all(is_own)
            && !document.blocks[span.start..block].iter().rev().take(50).all(is_own)
    }

    /// Makes the first block of a unit speak for a change that moved no word of it.
    fn speak_for(&mut self, node: Node, effect: Effect) -> &mut Group {
        let block = node[NEW].and_then(|unit| first_block(self.pairing, unit));
        let spare = block.and_then(|block| self.by_block.get(&(block as u32)).copied());
        let spare = spare
            .filter(|&at| self.differences[at].why_cosmetic.is_some() && self.touch(node, effect).edits.is_empty());
        if let Some(at) = spare {
            (self.differences[at].why_cosmetic, self.differences[at].material) = (None, effect != Effect::Renumbered);
        }
        let group = self.touch(node, effect);
        group.edits.extend(spare);
        group
    }

    fn gather_statuses(&mut self) {
        for node in self.pairing.pairs().map(|pair| pair.map(Some)).collect::<Vec<_>>() {
            if let Some(effect) = self.fate_of(node) {
                self.speak_for(node, effect);
            }
        }
    }

    /// The change to the smallest unit that holds all that was touched.
    fn change(&self, Group { touched, edits, renumbered }: Group) -> UnitChange {
        let mut shared = self.path(touched[0].0);
        for (node, _) in &touched[1..] {
            shared.truncate(shared.iter().zip(self.path(*node)).take_while(|(a, b)| **a == *b).count().max(1));
        }
        let node = shared[shared.len() - 1];
        let is_only_renumbered = touched.iter().all(|(_, effect)| *effect == Effect::Renumbered);
        let effect = match touched.iter().all(|it| *it == (node, touched[0].1)) || is_only_renumbered {
            true => touched[0].1,
            false => in_words_of(self.unit(node).kind, Effect::Amended),
        };
        // A name that gave way to a remark is known by the name.
        let (side, unit) = node[OLD].filter(|_| effect == Effect::Delisted).map_or(present(node), |old| (OLD, old));
        let mut cited = self.pairing.documents[side].cite(unit);
        if let Some(old) = node[OLD].filter(|_| effect == Effect::Repealed) {
            cited.title = self.pairing.documents[OLD].cite(old).title;
        }
        let fields = node[NEW].and_then(|row| self.pairing.fields.get(&row)).cloned().unwrap_or_default();
        UnitChange {
            effect,
            unit: cited,
            before_unit: node[OLD],
            after_unit: node[NEW],
            edits,
            renumbered,
            fields,
            whole_text: false,
        }
    }
}

/// The later version's unit if there is one, and otherwise the earlier's.
fn present(node: Node) -> (usize, u32) {
    node[NEW].map_or((OLD, node[OLD].unwrap_or_default()), |unit| (NEW, unit))
}

fn in_words_of(kind: UnitKind, effect: Effect) -> Effect {
    match (kind, effect) {
        (UnitKind::Entry, Effect::Inserted) => Effect::Published,
        (UnitKind::Entry, Effect::Repealed) => Effect::Withdrawn,
        (UnitKind::Entry, _) => Effect::Corrected,
        (UnitKind::Row, Effect::Inserted | Effect::Commenced) => Effect::Listed,
        (UnitKind::Row, Effect::Repealed) => Effect::Delisted,
        _ => effect,
    }
}
