//! Telling a move that changes the meaning from one that does not.
//!
//! Sorting a table changes nothing. Moving a country from one list to another does, and so does
//! swapping the figures under two labels.

use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use lwd_document::{BlockKind, wording};

use super::align::{Alignment, Fate, Side};

/// A line this short with a figure in it gets its meaning from the line before.
const VALUE_BYTES: usize = 30;
/// A line this short with no full stop is a label, or a heading in all but markup.
const LABEL_BYTES: usize = 80;

/// What a block stands under.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Setting {
    /// A number for its whole heading path.
    section: usize,
    /// The id of the line that introduces it.
    lead: Option<usize>,
}

/// A block whose text is the same, but that now stands under something else.
pub(super) struct Resettled {
    /// Its index in the old version.
    pub from: usize,
    /// The index of the heading or label above it, in each version.
    pub above: [Option<usize>; 2],
}

/// The blocks that moved to another setting, by their index in the new version.
pub(super) fn resettled(alignment: &Alignment) -> HashMap<usize, Resettled> {
    let Alignment { old, new } = alignment;
    let stays_main = |index: usize, other: usize| new.blocks[index].main && old.blocks[other].main;
    let has_moved = |(index, fate): (usize, &Fate)| matches!(*fate, Fate::Moved(other) if stays_main(index, other));
    if !new.fates.iter().enumerate().any(has_moved) {
        return HashMap::default();
    }
    let shared = |side: &Side, index: usize| matches!(side.fates[index], Fate::Kept(_) | Fate::Moved(_));
    // A line that only one reading takes for main text is no part of any setting.
    let [old_main, new_main] = [(old, new), (new, old)].map(|(side, other)| {
        let mut main = side.indices(true);
        main.retain(|&index| !matches!(side.fates[index], Fate::Moved(there) if !other.blocks[there].main));
        main
    });
    let adrift = adrift(alignment, [&old_main, &new_main]);
    let mut sections = HashMap::default();
    let [(old_settings, old_above), (new_settings, new_above)] =
        [(old, &old_main), (new, &new_main)].map(|(side, main)| settings(side, main, &mut sections));
    // Equal lines are interchangeable, so they are counted by setting and not followed one by one.
    let staying = old_main.into_iter().filter(|&index| shared(old, index));
    let mut unclaimed = staying.into_group_map_by(|&index| (old.ids[index], old_settings[index]));
    let mut arrivals = new_main;
    arrivals.retain(|&index| {
        shared(new, index) && unclaimed.get_mut(&(new.ids[index], new_settings[index])).and_then(Vec::pop).is_none()
    });
    let departures = unclaimed.into_values().flatten().sorted().rev();
    let mut by_id = departures.into_group_map_by(|&index| old.ids[index]);
    // Under a heading or label that is itself new or gone, that is the change.
    let [old_known, new_known] = [(old, &old_settings), (new, &new_settings)].map(|(side, settings)| Known {
        sections: settings.iter().map(|setting| setting.section).collect(),
        lines: side.indices(true).into_iter().map(|index| side.ids[index]).collect(),
    });
    let pairs = arrivals.into_iter().filter_map(|index| Some((by_id.get_mut(&new.ids[index])?.pop()?, index)));
    // Overlays get moved between the two ends of the markup, and belong under no heading at either.
    let is_overlay = |from: Setting, to: Setting| from.section != to.section && from.section.min(to.section) == 0;
    let pairs = pairs.filter(|&(from, to)| !is_overlay(old_settings[from], new_settings[to]));
    let describe = |(from, to): (usize, usize)| {
        let same_section = old_settings[from].section == new_settings[to].section;
        let above = [old_above[from], new_above[to]];
        (to, Resettled { from, above: above.map(|above| if same_section { above.lead } else { above.heading }) })
    };
    let pairs = pairs.filter(|&(from, to)| new_known.has(old_settings[from]) && old_known.has(new_settings[to]));
    adrift.into_iter().chain(pairs.map(describe)).collect()
}

/// The blocks that make a [`Setting`], by index.
#[derive(Default, Clone, Copy)]
struct Above {
    heading: Option<usize>,
    lead: Option<usize>,
}

struct Known {
    sections: HashSet<usize>,
    lines: HashSet<usize>,
}

impl Known {
    fn has(&self, setting: Setting) -> bool {
        self.sections.contains(&setting.section) && setting.lead.is_none_or(|lead| self.lines.contains(&lead))
    }
}

/// A heading counts as standing in the section that it opens.
fn settings(side: &Side, main: &[usize], sections: &mut HashMap<(usize, usize), usize>) -> (Vec<Setting>, Vec<Above>) {
    let mut settings = vec![Setting { section: 0, lead: None }; side.blocks.len()];
    let mut above = vec![Above::default(); side.blocks.len()];
    let (mut heading, mut opener) = (None, None);
    let mut open: Vec<(u8, usize)> = Vec::new();
    let (mut previous, mut introduction, mut label) = (None, None, None);
    let mut sublists = HashMap::default();
    for &index in main {
        let (block, id) = (&side.blocks[index], side.ids[index]);
        if block.kind == BlockKind::Heading {
            open.retain(|&(level, _)| level < block.level);
            let next = sections.len() + 1;
            let around = open.last().map_or(0, |&(_, section)| section);
            open.push((block.level, *sections.entry((around, id)).or_insert(next)));
            (heading, opener, previous, introduction, label) = (Some(index), None, None, None, None);
        }
        let is_paragraph = block.kind == BlockKind::Paragraph;
        let is_value = block.text.len() <= VALUE_BYTES && is_bare_value(&block.text);
        let is_label = is_paragraph && !is_value && is_label(&block.text);
        let lead = match block.kind {
            BlockKind::Heading => None,
            BlockKind::Attachment => previous,
            BlockKind::Paragraph if is_value => previous,
            BlockKind::ListItem if let Some(item) = item_above(side, index, previous, &mut sublists) => Some(item),
            BlockKind::ListItem | BlockKind::TableRow | BlockKind::TableHeader => introduction,
            // Short lines under "Exempt:" are its list.
            _ if is_label && !block.text.ends_with(':') => opener,
            _ if is_label => None,
            _ => label,
        };
        let section = open.last().map_or(0, |&(_, section)| section);
        settings[index] = Setting { section, lead: lead.map(|lead: usize| side.ids[lead]) };
        above[index] = Above { heading, lead };
        if is_paragraph && (block.text.ends_with(':') || !(is_label || is_value)) {
            opener = block.text.ends_with(':').then_some(index);
        }
        if is_label {
            label = Some(index);
        }
        if is_paragraph || (block.kind == BlockKind::ListItem && block.text.ends_with(':')) {
            introduction = Some(index);
        }
        if !matches!(block.kind, BlockKind::Attachment | BlockKind::Heading) {
            previous = Some(index);
        }
    }
    (settings, above)
}

/// The item that a nested list hangs from: the one just before its first, in the region around it.
fn item_above(
    side: &Side,
    index: usize,
    previous: Option<usize>,
    sublists: &mut HashMap<u32, Option<usize>>,
) -> Option<usize> {
    let region = side.blocks[index].region?;
    let around = side.regions.get(region as usize)?.parent;
    let holds_it = |&item: &usize| side.blocks[item].kind == BlockKind::ListItem && side.blocks[item].region == around;
    *sublists.entry(region).or_insert_with(|| previous.filter(holds_it))
}

/// Short lines that moved alone, away from both of their neighbours.
///
/// In a list of terms or a grid of boxes nothing tells a label from its value, but sorting moves the two together.
fn adrift(alignment: &Alignment, mains: [&[usize]; 2]) -> Vec<(usize, Resettled)> {
    let Alignment { old, new } = alignment;
    let before: HashSet<_> = mains[0].windows(2).map(|pair| (old.ids[pair[0]], old.ids[pair[1]])).collect();
    let were_neighbours = |pair: &[usize]| before.contains(&(new.ids[pair[0]], new.ids[pair[1]]));
    let is_short = |side: &Side, index: usize| {
        side.blocks[index].kind == BlockKind::Paragraph && is_label(&side.blocks[index].text)
    };
    let moved_alone = |at: usize| {
        let (above, index) = (mains[1][at - 1], mains[1][at]);
        let Fate::Moved(from) = new.fates[index] else { return None };
        let was_above = mains[0][mains[0].binary_search(&from).ok()?.checked_sub(1)?];
        let is_alone = !mains[1][at - 1..mains[1].len().min(at + 2)].windows(2).any(were_neighbours);
        let is_known = |fate: Fate| matches!(fate, Fate::Kept(_) | Fate::Moved(_));
        let is_in_grid = is_short(new, index) && is_short(new, above) && is_short(old, was_above);
        (is_alone && is_in_grid && is_known(new.fates[above]) && is_known(old.fates[was_above]))
            .then_some((index, Resettled { from, above: [Some(was_above), Some(above)] }))
    };
    (1..mains[1].len()).filter_map(moved_alone).collect()
}

fn is_label(text: &str) -> bool {
    text.ends_with([':', '?', '：'])
        || (text.len() <= LABEL_BYTES && !text.ends_with(['.', '。', ';', ',']) && !text.contains(": "))
}

/// "60 EUR", "Yes" or "Not required", but not "Visa: 60 EUR".
fn is_bare_value(text: &str) -> bool {
    let is_answer = || text.split(' ').count() <= 2 && wording::is_answer(text);
    !text.contains(": ") && (wording::has_digit(text) || is_answer())
}
