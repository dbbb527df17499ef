//! Provisions: by the publisher's id, by their path of numbers, and by their text when the number has moved.

use foldhash::HashMap;
use itertools::Itertools;
use lwd_document::{Document, UnitKind};

use super::{NEW, OLD, Pairing, positions};
use crate::words::Bag;

/// How many unpaired provisions on either side of one's place are tried as it under another number.
const WINDOW: usize = 8;
/// The least likeness, in percent, of a provision that was reworded as its number moved.
const VERY_ALIKE: usize = 70;
/// By how much that has to beat the provision that has the same number.
const MARGIN: usize = 15;

/// A provision's own part of its citation: `(2)` of `4(2)`, and of `4(2)[3]`, the third with that citation.
pub(crate) fn own_number(document: &Document, unit: u32) -> &str {
    let unit = document.unit(unit);
    let citation = unit.citation.as_deref().unwrap_or_default();
    let above = unit.parent.and_then(|parent| document.unit(parent).citation.as_deref());
    let own = above.and_then(|above| citation.strip_prefix(above).or(citation.strip_prefix(uncounted(above))));
    uncounted(own.unwrap_or(citation))
}

fn uncounted(citation: &str) -> &str {
    citation.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).map_or(citation, |(printed, _)| printed)
}

pub(super) fn pair(pairing: &mut Pairing) {
    let children = [OLD, NEW].map(|side| {
        let provisions = pairing.of_kind(side, UnitKind::Provision).into_iter();
        provisions.into_group_map_by(|&unit| pairing.documents[side].unit(unit).parent)
    });
    let mut parents = vec![[None, None]];
    while let Some(parent) = parents.pop() {
        let siblings = [OLD, NEW].map(|side| children[side].get(&parent[side]).map_or(&[][..], Vec::as_slice));
        pair_siblings(pairing, siblings);
        parents.extend(siblings[OLD].iter().filter_map(|&old| Some([Some(old), Some(pairing.partner(OLD, old)?)])));
    }
}

fn pair_siblings(pairing: &mut Pairing, siblings: [&[u32]; 2]) {
    let documents = pairing.documents;
    let number = |side: usize, unit: u32| own_number(documents[side], unit).to_lowercase();
    let title = |side: usize, unit: u32| documents[side].unit(unit).title.as_deref().map(str::to_lowercase);
    // "[Repealed]" is the text of many, and says nothing of which this is.
    let speaks = |side: usize, unit: u32| documents[side].unit(unit).status != lwd_document::Status::Repealed;
    pairing.pair_by(siblings, |_, side, unit| documents[side].unit(unit).id.as_deref());
    pairing.pair_by(siblings, |pairing, side, unit| Some((number(side, unit), pairing.wording(side, unit))));
    if [OLD, NEW].into_iter().any(|side| pairing.alone(side, siblings[side]).is_empty()) {
        return;
    }
    let wordings = [OLD, NEW].map(|side| siblings[side].iter().counts_by(|&unit| pairing.wording(side, unit)));
    pairing.pair_by(siblings, |pairing, side, unit| {
        Some(pairing.wording(side, unit)).filter(|it| !it.is_empty() && wordings[side][it] == 1 && speaks(side, unit))
    });
    pairing.pair_by(siblings, |_, side, unit| Some((number(side, unit), title(side, unit)?)));
    pair_alike(pairing, siblings, |[old, new]| number(OLD, old) == number(NEW, new));
    let is_plain =
        |side: usize| pairing.alone(side, siblings[side]).iter().filter_map(|&it| title(side, it)).all_unique();
    if is_plain(OLD) && is_plain(NEW) {
        pairing.pair_by(siblings, |_, side, unit| title(side, unit).filter(|_| speaks(side, unit)));
    }
    // Among siblings whose numbers have moved, the same number is no sign of the same provision.
    let (places, moved) = (positions(siblings[NEW]), shifts(pairing, siblings[OLD], &number));
    let is_in_place = |_: &Pairing, [old, new]: [u32; 2]| {
        moved.get(&old).is_none_or(|[above, below]| {
            above.is_none_or(|it| places[&it] < places[&new]) && below.is_none_or(|it| places[&new] < places[&it])
        })
    };
    pairing.pair_where(siblings, |_, side, unit| Some(number(side, unit)), is_in_place);
}

/// For each unpaired provision, what its nearest paired neighbours became, where they were renumbered.
fn shifts(pairing: &Pairing, old: &[u32], number: &impl Fn(usize, u32) -> String) -> HashMap<u32, [Option<u32>; 2]> {
    let mut found: HashMap<u32, [Option<u32>; 2]> = HashMap::default();
    for (direction, order) in [old.to_vec(), old.iter().rev().copied().collect()].into_iter().enumerate() {
        let mut neighbour = None;
        for unit in order {
            match pairing.partner(OLD, unit) {
                Some(new) => neighbour = (number(OLD, unit) != number(NEW, new)).then_some(new),
                None => found.entry(unit).or_default()[direction] = neighbour,
            }
        }
    }
    found
}

/// Pairs provisions that are much alike, the likest first, with a head start for those that kept their number.
fn pair_alike(pairing: &mut Pairing, siblings: [&[u32]; 2], has_same_number: impl Fn([u32; 2]) -> bool) {
    let [old, new] = [OLD, NEW].map(|side| pairing.alone(side, siblings[side]));
    if old.is_empty() || new.is_empty() {
        return;
    }
    let bag = |side: usize, unit: u32| {
        Bag::of(&pairing.trees[side].blocks(unit).map(|(_, block)| block.words()).collect::<Vec<_>>().join(" "))
    };
    let bags: Vec<Bag> = new.iter().map(|&unit| bag(NEW, unit)).collect();
    let mut scored = Vec::new();
    for (position, &unit) in old.iter().enumerate() {
        let (own, middle) = (bag(OLD, unit), position * new.len() / old.len());
        for at in middle.saturating_sub(WINDOW)..new.len().min(middle + WINDOW + 1) {
            let score = own.likeness(&bags[at]) + if has_same_number([unit, new[at]]) { MARGIN } else { 0 };
            scored.extend((score >= VERY_ALIKE).then_some((std::cmp::Reverse(score), [unit, new[at]])));
        }
    }
    scored.sort_unstable();
    for (_, [old, new]) in scored {
        if pairing.partner(OLD, old).is_none() && pairing.partner(NEW, new).is_none() {
            pairing.link([old, new]);
        }
    }
}
