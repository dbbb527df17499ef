//! Provisions whose numbers moved.

use foldhash::HashMap;
use itertools::Itertools;
use lwd_document::UnitKind;

use super::{Gathering, Node, present};
use crate::pairing::own_number;
use crate::{Effect, Renumbering};

impl Gathering<'_> {
    /// Renumbering that follows from an insertion or a repeal is part of that change. Any other is a change itself.
    pub(super) fn gather_numbers(&mut self) {
        let [before, after] = self.pairing.documents;
        let parent = |node: Node| self.path(node).into_iter().rev().nth(1);
        // By parent: what came or went among its children, each with its place in the version that has it.
        let touched = self.groups.iter().flat_map(|(&holder, it)| it.touched.iter().map(move |it| (it.0, holder)));
        let alone = touched.filter(|(node, _)| node.contains(&None) && self.unit(*node).kind == UnitKind::Provision);
        let causes = alone.into_group_map_by(|(node, _)| parent(*node));
        let is_renumbered = |&[old, new]: &[u32; 2]| {
            after.unit(new).kind == UnitKind::Provision
                && !own_number(before, old).eq_ignore_ascii_case(own_number(after, new))
        };
        let moved: Vec<_> =
            self.pairing.pairs().filter(is_renumbered).map(|pair| (pair, parent(pair.map(Some)))).collect();
        let mut firsts: HashMap<Option<Node>, Node> = HashMap::default();
        for (pair @ [old, new], parent) in moved {
            let [from, to] = [before.unit(old), after.unit(new)].map(|unit| unit.citation.clone().unwrap_or_default());
            let distance = |(node, _): &&(Node, Node)| {
                let (side, unit) = present(*node);
                (unit > pair[side], unit.abs_diff(pair[side]), side)
            };
            let cause = causes.get(&parent).and_then(|causes| causes.iter().take(500).min_by_key(distance));
            let group = match cause.and_then(|(_, holder)| self.groups.get_mut(holder)) {
                Some(group) => group,
                None if after.unit(new).is_section() => {
                    self.speak_for(*firsts.entry(parent).or_insert(pair.map(Some)), Effect::Renumbered)
                }
                None => self.speak_for(pair.map(Some), Effect::Renumbered),
            };
            group.renumbered.push(Renumbering { from, to });
        }
    }
}
