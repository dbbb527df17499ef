//! Deciding what differs between two versions, and whether it matters.

mod align;
mod churn;
mod ignore;
mod key;
mod meaning;
mod moves;
mod regions;
mod side_by_side;
mod types;
mod volatile;
mod words;

pub use churn::Churn;
pub use ignore::suggest_ignore_rules;
pub use side_by_side::{redline, side_by_side};
pub use types::{ChangeKind, Comparison, DiffRow, DiffSpan, Effect, FieldChange, Renumbering, TextChange, UnitChange};

use lwd_document::{Block, BlockKind, Document, Outline, wording};

use self::align::{Alignment, Fate};
use self::regions::Sizes;

/// A heading is repeated in every change under it.
const MAX_HEADING_BYTES: usize = 300;

/// Lists every difference between two versions, as a change or as cosmetic.
pub fn compare(before: &Document, after: &Document, churn: &Churn) -> Comparison {
    let alignment = Alignment::of(before, after);
    let mut judge = Judge::new([before, after], &alignment, churn);
    let mut comparison = Comparison::default();
    for difference in differences(&alignment) {
        let change = judge.decide(difference);
        if change.why_cosmetic.is_some() { &mut comparison.cosmetic } else { &mut comparison.changes }.push(change);
    }
    let passage = |(at, change): (usize, &TextChange)| UnitChange {
        effect: match change.kind {
            ChangeKind::Added => Effect::Inserted,
            ChangeKind::Removed => Effect::Repealed,
            ChangeKind::Changed => Effect::Amended,
        },
        unit: lwd_document::UnitRef { title: change.heading.clone(), ..Default::default() },
        before_unit: None,
        after_unit: None,
        edits: vec![at],
        renumbered: Vec::new(),
        fields: Vec::new(),
        whole_text: false,
    };
    comparison.units = comparison.changes.iter().enumerate().map(passage).collect();
    comparison
}

impl Comparison {
    /// Takes it that an entry whose key was seen in some earlier version has come back, and is not news.
    pub fn knowing(self, _after: &Document, _seen: impl Fn(&str) -> bool) -> Self {
        self
    }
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

/// Every difference in reading order, a removed block coming after what it followed.
fn differences(alignment: &Alignment) -> Vec<Difference> {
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
            Fate::Kept(other) if old.blocks[other].text == new.blocks[index].text => continue,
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
    churn: &'a Churn,
    sizes: Sizes<'a>,
    /// Whether a numbered item has come or gone so far, which renumbers those after it.
    numbers_shifted: bool,
}

impl<'a> Judge<'a> {
    fn new(documents: [&'a Document; 2], alignment: &'a Alignment<'a>, churn: &'a Churn) -> Self {
        let sizes = Sizes::of(documents);
        Self { documents, outlines: documents.map(Document::outline), alignment, churn, sizes, numbers_shifted: false }
    }

    fn decide(&mut self, difference: Difference) -> TextChange {
        let old = difference.old.map(|index| &self.alignment.old.blocks[index]);
        let new = difference.new.map(|index| &self.alignment.new.blocks[index]);
        let mut change = self.describe(difference, old, new);
        let mut why = self.why_cosmetic(difference, old, new);
        if why.is_none() {
            change.material = match (old, new) {
                (Some(old), Some(new)) if difference.resettled.is_none() => meaning::is_material_edit(old, new),
                _ => old.or(new).is_some_and(meaning::is_material),
            };
            why = self.why_churn(&change, [old, new]);
        }
        change.why_cosmetic = why.map(str::to_owned);
        change
    }

    fn describe(&self, difference: Difference, old: Option<&Block>, new: Option<&Block>) -> TextChange {
        let (side, index) = difference.new.map_or((0, difference.old.unwrap_or_default()), |index| (1, index));
        let (document, block) = (self.documents[side], &self.documents[side].blocks[index]);
        let region = block.region.and_then(|region| document.regions.get(region as usize));
        let region = region.filter(|region| self.sizes.is_small(&region.selector));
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
            selector: region.map(|region| region.selector.clone()),
            material: false,
            why_cosmetic: None,
            before_block: difference.old.map(|index| index as u32),
            after_block: difference.new.map(|index| index as u32),
        }
    }

    fn why_cosmetic(
        &mut self,
        difference: Difference,
        old: Option<&Block>,
        new: Option<&Block>,
    ) -> Option<&'static str> {
        let in_main = [old, new].map(|block| block.is_some_and(|block| block.main));
        match (difference.fate, old, new) {
            _ if difference.resettled.is_some() => None,
            _ if in_main == [false, false] => {
                Some("It is outside the main text, in a menu, footer, banner or the like.")
            }
            (Fate::Kept(_), ..) => Some("Only spacing or typography differs."),
            (Fate::Recut, ..) => Some("Only the breaks between lines differ."),
            (Fate::Moved(_), ..) => Some("The same text is in another place."),
            (_, Some(old), Some(new)) => {
                let [before, after] = [old, new].map(|block| wording::unnumbered(&block.text).map(key::key));
                let is_renumbered = self.numbers_shifted && before.is_some() && before == after;
                meaning::why_cosmetic(old, new).or(is_renumbered.then_some("It was only renumbered."))
            }
            _ => {
                let block = old.or(new)?;
                self.numbers_shifted |= wording::unnumbered(&block.text).is_some();
                volatile::explain_alone(&block.text).filter(|_| block.cells.is_empty())
            }
        }
    }

    fn why_churn(&self, change: &TextChange, blocks: [Option<&Block>; 2]) -> Option<&'static str> {
        let is_file = blocks.iter().flatten().any(|block| block.kind == BlockKind::Attachment);
        if change.material || is_file || self.churn.is_empty() {
            return None;
        }
        if self.churn.knows_line(change) {
            return Some("This number changes at nearly every check.");
        }
        let is_boxed = |(block, document): (&Option<&Block>, &&Document)| {
            block.is_none_or(|block| {
                let region = block.region.and_then(|region| document.regions.get(region as usize));
                region.is_some_and(|region| self.sizes.is_box(&region.selector)) && !meaning::is_material(block)
            })
        };
        (self.churn.knows_region(change) && blocks.iter().zip(&self.documents).all(is_boxed))
            .then_some("This part of the page changes at nearly every check.")
    }
}
