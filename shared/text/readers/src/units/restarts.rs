//! An address of its own for each provision, where numbering starts again.
//!
//! A section is cited with its chapter (`2:1`), and an item with the term that it defines (`3(trader)(a)`). What still
//! repeats is counted: `4(a)[2]`.

use foldhash::HashMap;
use itertools::Itertools;
use lwd_document::{Document, Unit, UnitKind};

use super::heads::{self, Head};
use super::spans::previous_main;

const TERM_BYTES: usize = 60;

/// The units must be in reading order.
pub(super) fn tell_apart(document: &mut Document) {
    if document.units.iter().filter_map(|unit| unit.citation.as_deref()).map(str::to_lowercase).all_unique() {
        return;
    }
    let tree = document.tree();
    let starts: Vec<usize> = (0..document.units.len()).map(|unit| tree.span(unit as u32).start).collect();
    let (chapters, terms) = (chapters(document, &starts), terms(document, &starts));
    let (printed, mut citations, mut labels) = (document.units.clone(), HashMap::default(), HashMap::default());
    for (at, unit) in printed.iter().enumerate().filter(|(_, unit)| unit.kind == UnitKind::Provision) {
        let above = unit.parent.map(|parent| parent as usize).filter(|_| !unit.is_section());
        let qualified = |name: fn(&Unit) -> &Option<String>| {
            let own = name(unit).as_deref().unwrap_or_default();
            let below = above.and_then(|above| {
                let rest = own.strip_prefix(name(&printed[above]).as_deref()?)?;
                let term = terms.get(&at).map(|term| format!("({term})")).unwrap_or_default();
                Some(format!("{}{term}{rest}", name(&document.units[above]).as_deref()?))
            });
            below.unwrap_or_else(|| own.to_owned())
        };
        let (mut citation, mut label) = (qualified(|it| &it.citation), qualified(|it| &it.label));
        if let Some(chapter) = chapters.get(&at) {
            (citation, label) = (format!("{}:{citation}", chapter.number), format!("{}, {label}", chapter.label));
        }
        let (citation, label) = (counted(citation, &mut citations), counted(label, &mut labels));
        let number = above.map_or(Some(citation.clone()), |above| document.units[above].number.clone());
        let unit = &mut document.units[at];
        (unit.number, unit.citation, unit.label) = (number, Some(citation), Some(label));
    }
}

fn counted(name: String, counts: &mut HashMap<String, usize>) -> String {
    match *counts.entry(name.to_lowercase()).and_modify(|count| *count += 1).or_insert(1) {
        1 => name,
        count => format!("{name}[{count}]"),
    }
}

/// The chapter of each numbered section, if most chapters count theirs from the same number.
fn chapters(document: &Document, starts: &[usize]) -> HashMap<usize, Head> {
    let units = &document.units;
    let is_numbered = |unit: &Unit| unit.is_section() && unit.parent.is_none() && unit.label != unit.number;
    let sections: Vec<usize> = (0..units.len()).filter(|&at| is_numbered(&units[at])).collect();
    let free = document.blocks.iter().enumerate().filter(|(_, it)| it.main && it.unit.is_none());
    let mut all: Vec<Head> = free.filter_map(|(at, it)| heads::head(at, it)).filter(|it| !it.word.is_empty()).collect();
    let restarts: Vec<_> = sections.windows(2).filter(|it| units[it[1]].number == units[sections[0]].number).collect();
    let between = |pair: &&[usize]| all.iter().find(|head| (starts[pair[0]]..starts[pair[1]]).contains(&head.block));
    let Some(word) = restarts.first().and_then(between).map(|head| head.word.clone()) else {
        return HashMap::default();
    };
    all.retain(|head| head.word == word);
    let above = |&at: &usize| Some((at, all[..all.partition_point(|head| head.block < starts[at])].last()?.clone()));
    let found: HashMap<_, _> = sections.iter().filter_map(above).collect();
    let count = found.values().map(|head| head.block).unique().count();
    if restarts.len() * 2 >= count { found } else { HashMap::default() }
}

/// The term in quotation marks that opens the line above each item's list, where its parent has several lists.
fn terms(document: &Document, starts: &[usize]) -> HashMap<usize, String> {
    let parts = document.units.iter().positions(|unit| unit.citation.is_some() && !unit.is_section());
    let children = parts.into_group_map_by(|&at| document.units[at].parent.unwrap_or_default());
    let term_above = |item: usize| {
        let line = document.blocks[previous_main(&document.blocks, starts[item])?].words();
        let (term, _) = line.strip_prefix(['“', '"', '‘', '«', '„'])?.split_once(['”', '“', '"', '’', '»'])?;
        (term.len() <= TERM_BYTES).then(|| term.trim().to_owned())
    };
    let mut terms = HashMap::default();
    for items in children.values() {
        let first = &document.units[items[0]].citation;
        let lists: Vec<_> = items.chunk_by(|_, &next| document.units[next].citation != *first).collect();
        for list in lists.iter().filter(|_| lists.len() > 1) {
            terms.extend(term_above(list[0]).iter().flat_map(|term| list.iter().map(|&item| (item, term.clone()))));
        }
    }
    terms
}
