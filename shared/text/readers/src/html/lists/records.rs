//! Cutting siblings into records. Each has one lead, the item with its link, and may have items before and after it.

use std::ops::Range;

use foldhash::HashSet;
use lwd_document::BlockKind;

use super::items::{Item, MAX_RECORD_LINES};
use super::survey::{Dating, Divider, Linking, Mark, Survey};
use super::{commonest, hash, median, percent};

/// How far from its lead an item can be.
const REACH: usize = 24;
/// How many lines can stand between a record and the date heading, or the record, above it.
const HEADING_REACH: usize = 6;

/// The most text on a line with a date that opens a record.
const BYLINE_BYTES: usize = 100;

pub(super) struct Record {
    pub lines: Range<usize>,
    pub mark: Mark,
    /// Which of the rows of siblings it is in.
    pub row: usize,
    pub class: u64,
    /// Whether its markup says that it is an item of a list or a table.
    pub is_item: bool,
    /// Whether it is several lines that only breaks set apart.
    pub is_loose: bool,
    /// The line with the date of its group.
    pub heading: Option<usize>,
}

/// A lead, with the siblings between it and the next lead on each side.
struct Lead<'a> {
    item: &'a Item<'a>,
    row: usize,
    before: &'a [Item<'a>],
    after: &'a [Item<'a>],
    is_first: bool,
    is_last: bool,
}

pub(super) fn cut(survey: &Survey, rows: &[&[Item]], is_lead: impl Fn(&Item) -> bool) -> Vec<Record> {
    let mut leads = Vec::new();
    for (row, items) in rows.iter().enumerate() {
        let places = places(survey, items, &is_lead);
        for (index, &at) in places.iter().enumerate() {
            let (previous, next) = (index.checked_sub(1).map(|it| places[it]), places.get(index + 1).copied());
            let before = &items[previous.map_or(0, |it| it + 1).max(at.saturating_sub(REACH))..at];
            let after = &items[at + 1..next.unwrap_or(items.len()).min(at + 1 + REACH)];
            leads.push(Lead { item: &items[at], row, before, after, is_first: index == 0, is_last: next.is_none() });
        }
    }
    let heads = ruled_heads(survey, &leads).unwrap_or_else(|| heads(survey, &leads));
    let mut records = Vec::with_capacity(leads.len());
    for ((lead, head), tail) in leads.iter().zip(&heads).zip(tails(&leads, &heads)) {
        let first = lead.before[lead.before.len() - head..].first().unwrap_or(lead.item);
        let lines = first.lines.start..lead.after[..tail].last().unwrap_or(lead.item).lines.end;
        let lines = if lines.len() > MAX_RECORD_LINES { lead.item.lines.clone() } else { lines };
        records.push(Record {
            mark: survey.sum(lines.clone()),
            row: lead.row,
            class: lead.item.class,
            is_item: matches!(lead.item.name, "li" | "tr" | "article" | "dt" | "dd"),
            is_loose: lead.item.name.is_empty() && lines.len() > 1,
            heading: None,
            lines,
        });
    }
    records.sort_by_key(|record| record.lines.start);
    inherit(survey, &mut records);
    records
}

/// Where the leads are among siblings.
fn places(survey: &Survey, items: &[Item], is_lead: impl Fn(&Item) -> bool) -> Vec<usize> {
    let target = |item: &Item| item.mark.link.map(|link| &survey.address(link).parsed);
    let mut places: Vec<usize> = (0..items.len()).filter(|&at| is_lead(&items[at])).collect();
    // A title and its "Read more" are one record.
    places.dedup_by(|next, first| {
        let (next, first) = (&items[*next], &items[*first]);
        target(next) == target(first)
            && (next.mark.dating != first.mark.dating || next.mark.linking != first.mark.linking)
    });
    // A publication whose file is not up yet is set like the others.
    let is_dated = |item: &Item| item.mark.dating == Dating::Apart && item.mark.divider.is_none();
    let Some(model) = places.first().map(|&at| &items[at]) else { return places };
    if percent(places.iter().map(|&at| is_dated(&items[at]))) >= 80 {
        let parts = |item: &Item| item.lines.len().max(survey.page.lines[item.lines.start].block.cells.len());
        let is_alike = |item: &Item| {
            (item.path, item.class) == (model.path, model.class)
                && !item.name.is_empty()
                && parts(item) >= (parts(model) * 2 / 3).max(parts(model).min(2))
        };
        let is_unlinked = |item: &Item| item.mark.linking == Linking::None && is_dated(item) && is_alike(item);
        places.extend((0..items.len()).filter(|&at| is_unlinked(&items[at])));
        places.sort_unstable();
    }
    places
}

/// The same as [`heads`], where one rule or one empty line is drawn between each record and the next.
fn ruled_heads(survey: &Survey, leads: &[Lead]) -> Option<Vec<usize>> {
    let (page, inner) = (survey.page, || leads.iter().filter(|lead| !lead.is_first));
    let is_ruled = |line: usize| page.rules.binary_search(&line).is_ok();
    let is_spaced =
        |line: usize| page.runs.get(page.runs.partition_point(|run| run.line < line)).is_some_and(|run| run.breaks > 1);
    [&is_ruled as &dyn Fn(usize) -> bool, &is_spaced].into_iter().find_map(|is_cut| {
        let cuts = |lead: &Lead| -> Vec<usize> {
            let upwards = [lead.item].into_iter().chain(lead.before.iter().rev()).enumerate();
            let own = upwards.take_while(|(_, item)| item.mark.divider != Some(Divider::Heading));
            own.filter(|(_, item)| is_cut(item.lines.start)).map(|(distance, _)| distance).collect()
        };
        let usual = median(inner().filter_map(|lead| cuts(lead).first().copied()));
        let head = |lead: &Lead| match cuts(lead).first() {
            Some(&own) if !lead.is_first || own <= usual => own,
            _ => usual.min(lead.before.len()),
        };
        (percent(inner().map(|lead| cuts(lead).len() == 1)) >= 60).then(|| leads.iter().map(head).collect())
    })
}

/// For each lead, how many of the items before it are its own.
fn heads(survey: &Survey, leads: &[Lead]) -> Vec<usize> {
    let inner: Vec<&Lead> = leads.iter().filter(|lead| !lead.is_first).collect();
    let first = leads.iter().find(|lead| !lead.is_last).or(leads.first());
    let (Some(first), Some(last)) = (first, leads.iter().rfind(|lead| !lead.is_first).or(leads.last())) else {
        return Vec::new();
    };
    let is_date_heading = |item: &Item| {
        matches!(item.mark.divider, Some(Divider::Day | Divider::Period))
            && survey.page.lines[item.lines.start].block.kind == BlockKind::Heading
    };
    if inner.is_empty() {
        let has_term = |lead: &Lead| lead.item.name == "dd" && lead.before.last().is_some_and(|it| it.name == "dt");
        return leads.iter().map(|lead| usize::from(has_term(lead))).collect();
    }
    // The gaps cannot tell where in them a record starts. The two ends of the list can.
    let gap = median(inner.iter().map(|lead| lead.before.len()));
    let column = |at: usize| inner.iter().filter_map(move |lead| lead.before.get(at));
    let from_end = |at: usize| inner.iter().filter_map(move |lead| lead.before.iter().rev().nth(at));
    let trailing = last.after.iter().take(gap).enumerate().take_while(|(at, item)| fits(survey, item, column(*at)));
    let opening = first.before.iter().rev().take(gap - trailing.count()).enumerate();
    let opening = opening.take_while(|(at, item)| {
        let is_regular = percent(inner.iter().map(|lead| lead.before.len() > *at)) >= 90;
        is_regular && !is_date_heading(item) && fits(survey, item, from_end(*at))
    });
    let mut heads = vec![opening.count(); leads.len()];
    // Where the gaps differ in length, a title or a date before each lead marks the start.
    let is_title = |item: &Item| item.mark.divider == Some(Divider::Heading) && item.name.starts_with('h');
    let is_date =
        |item: &Item| item.mark.dating == Dating::Apart && item.mark.bytes <= BYLINE_BYTES && !is_date_heading(item);
    let ends_dated = last.after.iter().take(gap).any(is_date);
    for (opens, can_open) in [(&is_title as &dyn Fn(&Item) -> bool, true), (&is_date, !ends_dated)] {
        let distance = |lead: &Lead| lead.before.iter().rev().take(2 * gap + 2).position(opens);
        let is_usual = percent(leads.iter().map(|lead| !opens(lead.item) && distance(lead).is_some())) >= 90;
        if can_open && is_usual && distance(first).is_some() {
            heads
                .iter_mut()
                .zip(leads)
                .for_each(|(head, lead)| *head = distance(lead).map_or(0, |it| it + 1).max(*head));
        }
    }
    heads.into_iter().zip(leads).map(|(head, lead)| head.min(lead.before.len())).collect()
}

/// Whether an item has each trait that most of the others share.
fn fits<'a>(survey: &Survey, item: &Item, others: impl Iterator<Item = &'a Item<'a>>) -> bool {
    let traits = |item: &Item| {
        let line = &survey.page.lines[item.lines.start];
        let opening = line.block.text.split(' ').next().filter(|word| !word.contains(char::is_numeric));
        let (mark, is_bold) = (&item.mark, line.tally.bold == line.tally.all);
        let kind = hash((item.path, mark.is_open, mark.dating == Dating::Apart, mark.link.is_some(), is_bold));
        [kind, item.class, hash(opening.filter(|_| mark.divider.is_none()))]
    };
    let (own, others) = (traits(item), others.map(traits).collect::<Vec<_>>());
    // Two records that open with the same word show no habit.
    (0..if others.len() > 2 { 3 } else { 2 }).all(|at| {
        let usual = commonest(others.iter().map(|other| other[at]));
        usual.is_none_or(|(usual, count)| usual == own[at] || count * 10 < others.len() * 7)
    })
}

/// For each lead, how many of the items after it are its own.
fn tails(leads: &[Lead], heads: &[usize]) -> Vec<usize> {
    let room = |at: usize| {
        let lead = &leads[at];
        &lead.after[..lead.after.len() - if lead.is_last { 0 } else { heads[at + 1].min(lead.after.len()) }]
    };
    // A date or a heading after every lead is a part of the record. After only some, it opens a group.
    let is_own = |kind: Divider| {
        let has = |at: usize| room(at).iter().any(|item| item.mark.divider == Some(kind));
        percent((0..leads.len()).map(has)) >= 80 && has(leads.len() - 1)
    };
    let own: Vec<Divider> =
        [Divider::Day, Divider::Period, Divider::Heading].into_iter().filter(|it| is_own(*it)).collect();
    let belongs = |lead: &Lead, item: &Item| {
        let is_record = item.name == lead.item.name && item.mark.link.is_some() && item.mark.dating == Dating::Apart;
        let is_twin = item.lines.len() > 1
            && (item.path, item.class) == (lead.item.path, lead.item.class)
            && lead.item.lines.len() > 1;
        item.mark.is_open && !is_record && !is_twin && item.mark.divider.is_none_or(|kind| own.contains(&kind))
    };
    let tail = |(at, lead): (usize, &Lead)| room(at).iter().take_while(|item| belongs(lead, item)).count();
    let mut tails: Vec<usize> = leads.iter().enumerate().map(tail).collect();
    // What follows the list is no part of its last record, which is as long as the others.
    let inner = || leads.iter().zip(&tails).filter(|(lead, _)| !lead.is_last).map(|(lead, tail)| &lead.after[..*tail]);
    let kind = |item: &Item| (item.path, item.class, item.mark.link.is_some());
    let seen: HashSet<_> = inner().flatten().map(kind).collect();
    let longest = if median(inner().map(<[_]>::len)) > 0 { inner().map(<[_]>::len).max().unwrap_or(0) } else { 0 };
    for (lead, tail) in leads.iter().zip(&mut tails).filter(|(lead, _)| lead.is_last) {
        let usual = lead.after.iter().take(longest).take_while(|item| seen.contains(&kind(item))).count();
        let defining = lead.after.iter().take_while(|item| item.name == "dd").count();
        *tail = usual.max(defining).min(*tail);
    }
    tails
}

/// Finds the date heading that each record stands under.
fn inherit(survey: &Survey, records: &mut [Record]) {
    let (mut heading, mut end) = (None, 0);
    for record in records {
        let start = record.lines.start;
        let mut above = (end.max(start.saturating_sub(HEADING_REACH))..start).rev();
        let found = above.find(|&line| matches!(survey.marks[line].divider, Some(Divider::Day | Divider::Period)));
        heading = found.or(heading.filter(|_| start <= end + HEADING_REACH));
        (record.heading, end) = (heading, record.lines.end);
    }
}
