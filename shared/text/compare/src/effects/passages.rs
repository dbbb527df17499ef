//! Changes to what is in no unit: passages, and the status of the whole text.

use foldhash::HashMap;
use lwd_document::{BlockKind, UnitKind, UnitRef, wording};

use super::{Gathering, effect_of_status};
use crate::pairing::{NEW, OLD};
use crate::{ChangeKind, Effect, UnitChange};

impl Gathering<'_> {
    /// A change for each passage. A heading that came or went takes along the text that did so under it.
    pub(super) fn passages(&self, edits: Vec<usize>) -> Vec<UnitChange> {
        let (mut changes, mut headed): (Vec<UnitChange>, HashMap<(usize, usize), usize>) = Default::default();
        let outlines = self.pairing.documents.map(|document| document.outline());
        for at in edits {
            let difference = &self.differences[at];
            let (effect, alone) = match difference.kind {
                ChangeKind::Added => (Effect::Inserted, difference.after_block.map(|block| (NEW, block as usize))),
                ChangeKind::Removed => (Effect::Repealed, difference.before_block.map(|block| (OLD, block as usize))),
                ChangeKind::Changed => (Effect::Amended, None),
            };
            let heading =
                alone.filter(|&(side, block)| self.pairing.documents[side].blocks[block].kind == BlockKind::Heading);
            let above = alone.and_then(|(side, block)| headed.get(&(side, outlines[side].parent(block)?)).copied());
            headed.extend(heading.map(|heading| (heading, above.unwrap_or(changes.len()))));
            if let Some(above) = above {
                changes[above].edits.push(at);
                continue;
            }
            let own = heading.and(difference.after.as_ref().or(difference.before.as_ref()));
            let title =
                own.or(difference.heading.as_ref()).map(|title| wording::opening(title, crate::MAX_HEADING_BYTES));
            changes.push(passage(effect, UnitRef { label: title.clone(), title, ..UnitRef::default() }, vec![at]));
        }
        changes
    }

    /// The repeal or commencement of the whole text takes in the banner that says so, and each provision's.
    pub(super) fn gather_whole_text(&mut self, changes: &mut Vec<UnitChange>) {
        let [before, after] = self.pairing.documents;
        let Some(effect) = effect_of_status(before.status, after.status) else { return };
        let is_banner = |at: &usize| {
            let texts = [&self.differences[*at].before, &self.differences[*at].after];
            texts.into_iter().flatten().any(|text| wording::status_in(text).is_some())
        };
        let follows = |change: &mut UnitChange| {
            change.effect == effect && effect != Effect::Amended
                || change.unit.kind == UnitKind::Passage && change.edits.iter().any(is_banner)
        };
        let mut edits: Vec<usize> = changes.extract_if(.., follows).flat_map(|change| change.edits).collect();
        let first =
            after.blocks.iter().position(|block| block.main).and_then(|block| self.by_block.get(&(block as u32)));
        if let Some(&at) = first.filter(|_| edits.is_empty()) {
            edits.extend(changes.extract_if(.., |change| change.edits.contains(&at)).flat_map(|change| change.edits));
            edits.extend(self.differences[at].why_cosmetic.take().map(|_| at));
        }
        edits.iter().for_each(|&at| self.differences[at].material = true);
        let unit =
            UnitRef { label: Some("The whole text".to_owned()), title: after.title.clone(), ..UnitRef::default() };
        changes.extend((!edits.is_empty()).then(|| UnitChange { whole_text: true, ..passage(effect, unit, edits) }));
    }
}

fn passage(effect: Effect, unit: UnitRef, edits: Vec<usize>) -> UnitChange {
    let (renumbered, fields) = Default::default();
    UnitChange { effect, unit, before_unit: None, after_unit: None, edits, renumbered, fields, whole_text: false }
}
