//! Lists of publications, found by repetition: like elements, each with a link of its own and, mostly, a date.
//!
//! Every set of elements with the same path is a candidate. Those that give the most dated records are taken first.

mod dates;
mod empty;
mod entries;
mod evidence;
mod fields;
mod items;
mod records;
mod survey;
mod trimmings;

use std::cmp::Reverse;
use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use lwd_document::Unit;

use self::evidence::Candidate;
use self::survey::Survey;
use super::content::Place;
use super::links::Address;
use super::page::Page;
use super::parts::Parts;

/// Gives the page's entries, and sets the unit of their lines. `None` if the page is no list, not even an empty one.
///
/// `places` is `None` when the source's selectors alone say what the main text is.
pub(super) fn mark(
    page: &mut Page,
    parts: &Parts,
    places: Option<&[Place]>,
    addresses: &[Option<Address>],
) -> Option<Vec<Unit>> {
    let survey = Survey::of(page, parts, places, addresses);
    let siblings = items::siblings(&survey, parts);
    let families = items::families(&siblings);
    let mut candidates: Vec<Candidate> =
        families.iter().filter_map(|family| evidence::weigh(&survey, family)).collect();
    candidates.sort_by_key(|candidate| Reverse((candidate.score, candidate.bytes)));
    let (mut taken, mut found) = (vec![false; page.lines.len()], Vec::new());
    let (has_list, page_bytes) = (candidates.iter().any(|it| it.stands_alone(survey.bytes)), survey.bytes);
    for mut candidate in candidates.into_iter().filter(|it| it.stands_alone(page_bytes) || (has_list && it.is_plain)) {
        let count = candidate.records.len();
        candidate.records.retain(|record| !taken[record.lines.clone()].contains(&true));
        if candidate.records.len() * 2 <= count {
            continue;
        }
        candidate.records.iter().for_each(|record| taken[record.lines.clone()].fill(true));
        let entries = entries::describe(&survey, &candidate.records);
        if !evidence::is_register(&survey, &candidate.records, &entries) {
            found.push((candidate.records, entries));
        }
    }
    if found.is_empty() {
        return empty::mark(page, parts).then(Vec::new);
    }
    let Survey { marks, .. } = survey;
    let mut all = Vec::new();
    for (records, entries) in found {
        trimmings::drop_running_numbers(page, &records);
        all.extend(records.into_iter().map(|record| record.lines).zip(entries));
    }
    all.sort_by_key(|(lines, _)| lines.start);
    for (index, (lines, _)) in all.iter().enumerate() {
        for line in lines.clone().filter(|line| marks[*line].is_open) {
            let block = &mut page.lines[line].block;
            (block.unit, block.main) = (Some(index as u32), true);
        }
    }
    trimmings::set_aside(page, &marks, all.len());
    Some(all.into_iter().map(|(_, entry)| entry).collect())
}

fn hash(value: impl Hash) -> u64 {
    foldhash::fast::FixedState::default().hash_one(value)
}

/// The value that occurs most, and how often.
fn commonest<T: Hash + Ord>(values: impl IntoIterator<Item = T>) -> Option<(T, usize)> {
    let mut counts = HashMap::default();
    values.into_iter().for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().max_by(|a, b| a.1.cmp(&b.1).then_with(|| b.0.cmp(&a.0)))
}

fn median(values: impl IntoIterator<Item = usize>) -> usize {
    let mut values: Vec<usize> = values.into_iter().collect();
    let middle = values.len() / 2;
    if values.is_empty() { 0 } else { *values.select_nth_unstable(middle).1 }
}

/// How many in a hundred are true.
fn percent(all: impl IntoIterator<Item = bool>) -> usize {
    let (count, total) = all.into_iter().fold((0, 0), |(count, total), it| (count + usize::from(it), total + 1));
    count * 100 / total.max(1)
}
