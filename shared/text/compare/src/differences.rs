//! Every block that differs, each judged a change or cosmetic.

use foldhash::{HashMap, HashSet};
use lwd_document::{Block, BlockKind, Document, Outline, UnitKind, wording};

use crate::about::About;
use crate::align::{Alignment, Fate, kind_at, plain_item};
use crate::asides::Asides;
use crate::links::{self, Retargeted};
use crate::pairing::{NEW, OLD, Pairing};
use crate::regions::Regions;
use crate::{ChangeKind, Churn, MAX_HEADING_BYTES, TextChange, effects, key, meaning, moves, volatile};

const RENUMBERED: &str = "It was only renumbered.";

/// In reading order.
pub(crate) fn judged(pairing: &Pairing, alignment: &Alignment, churn: &Churn) -> Vec<TextChange> {
    let documents = pairing.documents;
    let mut relinked = links::retargeted(alignment);
    // An entry is known by its link, so another link is another entry, or a token.
    relinked.retain(|block, _| kind_at(pairing, NEW, *block) != UnitKind::Entry);
    let mut silent = effects::silent_blocks(pairing);
    silent.extend(relinked.keys());
    let judge = Judge {
        documents,
        outlines: documents.map(Document::outline),
        pairing,
        alignment,
        churn,
        regions: Regions::of(documents, alignment),
        asides: Asides::of(alignment),
        about: About::of(pairing),
        relinked,
        numbers_shifted: alignment.has_shifted_numbers(),
    };
    differences(alignment, &silent).into_iter().map(|difference| judge.decide(difference)).collect()
}

/// A block that is not simply kept, by its index in each version.
#[derive(Clone, Copy)]
struct Difference {
    old: Option<usize>,
    new: Option<usize>,
    fate: Fate,
    /// If its text is the same but stands under another heading or label: that block in each version.
    resettled: Option<[Option<usize>; 2]>,
}

impl Difference {
    /// The later version and its block, or else the earlier.
    fn place(self) -> (usize, usize) {
        self.new.map_or((OLD, self.old.unwrap_or_default()), |index| (NEW, index))
    }
}

/// Every difference in reading order, a removed block coming after what it followed. The `silent` blocks
/// are among them even if their text is the same.
fn differences(alignment: &Alignment, silent: &HashSet<usize>) -> Vec<Difference> {
    let Alignment { old, new } = alignment;
    let resettled = moves::resettled(alignment);
    let mut found = Vec::new();
    let mut position = 0;
    for (index, &fate) in old.fates.iter().enumerate() {
        match fate {
            Fate::Kept(other) | Fate::Edited(other) => position = other + 1,
            Fate::Moved(_) => {}
            Fate::Alone | Fate::Recut => {
                found.push((position, Difference { old: Some(index), new: None, fate, resettled: None }));
            }
        }
    }
    for (index, &fate) in new.fates.iter().enumerate() {
        let moved = resettled.get(&index);
        let other = match fate {
            _ if moved.is_some() => moved.map(|moved| moved.from),
            Fate::Kept(other) | Fate::Edited(other)
                if old.blocks[other].text == new.blocks[index].text && !silent.contains(&index) =>
            {
                continue;
            }
            Fate::Kept(other) | Fate::Moved(other) | Fate::Edited(other) => Some(other),
            Fate::Alone | Fate::Recut => None,
        };
        found.push((
            index,
            Difference { old: other, new: Some(index), fate, resettled: moved.map(|moved| moved.above) },
        ));
    }
    found.sort_by_key(|(position, _)| *position);
    found.into_iter().map(|(_, difference)| difference).collect()
}

struct Judge<'a> {
    documents: [&'a Document; 2],
    outlines: [Outline<'a>; 2],
    alignment: &'a Alignment<'a>,
    pairing: &'a Pairing<'a>,
    churn: &'a Churn,
    regions: Regions<'a>,
    asides: Asides<'a>,
    about: About,
    relinked: HashMap<usize, Vec<Retargeted<'a>>>,
    /// Whether a numbered item has come or gone, which renumbers the others.
    numbers_shifted: bool,
}

impl Judge<'_> {
    fn decide(&self, difference: Difference) -> TextChange {
        let old = difference.old.map(|index| &self.alignment.old.blocks[index]);
        let new = difference.new.map(|index| &self.alignment.new.blocks[index]);
        let mut change = self.describe(difference, old, new);
        let mut why = self.why_cosmetic(difference, old, new);
        if let Some(links) = difference.new.and_then(|block| self.relinked.get(&block)) {
            for (side, text) in [(OLD, &mut change.before), (NEW, &mut change.after)] {
                let addresses =
                    links.iter().map(|(words, addresses)| format!(" [“{words}” links to {}]", addresses[side]));
                text.get_or_insert_default().extend(addresses);
            }
            let is_all = old.zip(new).is_some_and(|(old, new)| old.text == new.text);
            change.retargeted =
                links.first().filter(|_| is_all).map(|(words, [_, to])| (words.to_string(), to.to_string()));
            why = None;
        }
        if why.is_none() {
            change.material = match (old, new) {
                (Some(old), Some(new)) if difference.resettled.is_none() => meaning::is_material_edit(old, new),
                _ => old.or(new).is_some_and(meaning::is_material),
            };
            why = self.why_churn(&change, [old, new]);
        }
        if why.is_none() {
            let (side, block) = difference.place();
            change.parts = self.regions.small_around(side, block).map(|region| region.selector.clone()).collect();
            change.part_holds_more = !change.parts.is_empty() && self.regions.holds_more(side, block);
        }
        change.why_cosmetic = why.map(str::to_owned);
        change
    }

    fn describe(&self, difference: Difference, old: Option<&Block>, new: Option<&Block>) -> TextChange {
        let (side, index) = difference.place();
        let (block, region) = (&self.documents[side].blocks[index], self.regions.small_around(side, index).next());
        // The text of a block that moved is the same, so what it stands under is shown with it.
        let text = |side: usize, block: &Block| match difference.resettled.and_then(|above| above[side]) {
            Some(above) => {
                let above = wording::opening(&self.documents[side].blocks[above].text, MAX_HEADING_BYTES);
                format!("{above} › {}", block.text)
            }
            None => block.text.clone(),
        };
        TextChange {
            kind: match (old, new) {
                (None, _) => ChangeKind::Added,
                (_, None) => ChangeKind::Removed,
                _ => ChangeKind::Changed,
            },
            before: old.map(|block| text(0, block)),
            after: new.map(|block| text(1, block)),
            heading: self.outlines[side].heading(index).map(|heading| wording::opening(heading, MAX_HEADING_BYTES)),
            page: block.page,
            selector: region.map(|region| region.path.clone()),
            parts: Vec::new(),
            part_holds_more: false,
            material: false,
            why_cosmetic: None,
            before_block: difference.old.map(|index| index as u32),
            after_block: difference.new.map(|index| index as u32),
            retargeted: None,
        }
    }

    fn why_cosmetic(&self, difference: Difference, old: Option<&Block>, new: Option<&Block>) -> Option<&'static str> {
        let in_main = [old, new].map(|block| block.is_some_and(|block| block.main));
        let unit = new.map_or(old.and_then(|it| Some((OLD, it.unit?))), |it| Some((NEW, it.unit?)));
        let is_file = old.or(new).is_some_and(|block| block.kind == BlockKind::Attachment);
        let is_paired = unit.is_some_and(|(side, unit)| self.pairing.partner(side, unit).is_some());
        let excuse = unit.and_then(|(side, unit)| self.pairing.excuse(side, unit)).filter(|_| !(is_file && is_paired));
        let kind = unit.map_or(UnitKind::Passage, |(side, unit)| self.documents[side].unit(unit).kind);
        match (difference.fate, old, new) {
            _ if excuse.is_some() => excuse,
            _ if difference.resettled.is_some() => None,
            _ if old.or(new).is_some_and(|it| it.kind == BlockKind::Note) && in_main == [false, false] => {
                Some("It is an editor's note on a provision.")
            }
            _ if old.or(new).is_some_and(|it| it.kind == BlockKind::Metadata) && in_main == [false, false] => {
                Some("It is said about the document, and is no part of it.")
            }
            _ if in_main == [false, false] && difference.new.is_some_and(|at| self.asides.is_news(at)) => {
                old.zip(new).and_then(|(old, new)| meaning::why_cosmetic(old, new))
            }
            _ if in_main == [false, false] => {
                Some("It is outside the main text, in a menu, footer, banner or the like.")
            }
            // Where no item came or went, the numbers are the order.
            (Fate::Kept(_) | Fate::Moved(_), Some(old), Some(new))
                if !self.numbers_shifted
                    && plain_item(old).and(plain_item(new)).is_some()
                    && key::key(&old.text) != key::key(&new.text) =>
            {
                meaning::why_cosmetic(old, new)
            }
            (Fate::Kept(_), Some(old), Some(new)) if key::key(&old.text) != key::key(&new.text) => Some(RENUMBERED),
            (Fate::Kept(_), ..) => Some("Only spacing or typography differs."),
            (Fate::Recut, ..) => Some("Only the breaks between lines differ."),
            (Fate::Moved(_), ..) => Some("The same text is in another place."),
            (_, Some(_), Some(_))
                if unit.is_some_and(|(_, row)| self.pairing.fields.contains_key(&row)) && !is_file =>
            {
                None
            }
            (_, Some(old), Some(new)) if kind == UnitKind::Entry && has_same_values(old, new) => {
                Some("Only a column's name differs.")
            }
            (_, Some(old), Some(new)) if kind != UnitKind::Passage && old.unit.is_some() => {
                let [old, new] = [old, new].map(|it| Block { text: it.words().to_owned(), ..it.clone() });
                if old.text == new.text { Some(RENUMBERED) } else { meaning::why_cosmetic(&old, &new) }
            }
            (_, Some(old), Some(new)) => {
                meaning::why_cosmetic(old, new).or_else(|| self.about.explain([Some(old), Some(new)]))
            }
            _ if is_paired && old.or(new).is_some_and(|block| block.words().is_empty()) => {
                Some("Only the breaks between lines differ.")
            }
            (_, Some(old), None)
                if is_paired && kind == UnitKind::Entry && wording::is_a_badge_of_novelty(&old.text) =>
            {
                Some("Only a mark on the entry is gone.")
            }
            _ if unit.is_some() && !is_paired => None,
            _ => {
                let block = old.or(new)?;
                volatile::explain_alone(&block.text)
                    .filter(|_| block.cells.is_empty())
                    .or_else(|| self.about.explain([old, new]))
            }
        }
    }

    fn why_churn(&self, change: &TextChange, blocks: [Option<&Block>; 2]) -> Option<&'static str> {
        let is_file = blocks.iter().flatten().any(|block| block.kind == BlockKind::Attachment);
        // What history shows to come and go in a list or a register is its news.
        let is_unit = |(side, block): (usize, &Option<&Block>)| {
            block.and_then(|it| it.unit).is_some_and(|unit| {
                self.pairing.partner(side, unit).is_none()
                    || self.documents[side].unit(unit).kind == UnitKind::Provision
            })
        };
        (!change.material && !is_file && !blocks.iter().enumerate().any(is_unit) && self.churn.knows(change))
            .then_some("This counter changes at nearly every check.")
    }
}

fn has_same_values(old: &Block, new: &Block) -> bool {
    !old.cells.is_empty() && old.cells.iter().map(|cell| &cell.text).eq(new.cells.iter().map(|cell| &cell.text))
}
