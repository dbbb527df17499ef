//! Whether like elements are a list of publications, and not a text with links in it, or a register.

use itertools::Itertools;
use lwd_document::{Unit, Value, wording};

use super::dates::ordinal;
use super::items::{Family, Item};
use super::records::{self, Record};
use super::survey::{Dating, Divider, Linking, Survey, is_in_submenu};
use super::{commonest, median, percent};
use crate::html::page::{Hyperlink, Line};
use crate::html::parts::PROSE_BYTES;

/// The usual length of a record with a summary, and of one with no date to speak for it.
const DATED_BYTES: usize = 3000;
const UNDATED_BYTES: usize = 500;
/// The most lines of a record that has no others to bear it out.
const CARD_LINES: usize = 12;
/// The usual length of a title, below which links with no date are a menu.
const TITLE_BYTES: usize = 25;
/// A list's dates lie within about a year of each other, if they are in no order.
const WINDOW_DAYS: i64 = 400;

pub(super) struct Candidate {
    pub records: Vec<Record>,
    /// About a hundred for each dated record.
    pub score: i64,
    pub bytes: usize,
    /// Whether its records are several, each with a date as a field of its own.
    pub is_plain: bool,
    /// How much of the main text it must be, in a hundred. The less it looks like a list, the more.
    least_share: usize,
}

impl Candidate {
    /// Whether it makes a list of a page with this much main text.
    pub fn stands_alone(&self, page_bytes: usize) -> bool {
        self.bytes * 100 >= page_bytes * self.least_share
    }
}

/// The best reading of a family. A record can have several items with links, so its lead is sought in several ways.
pub(super) fn weigh(survey: &Survey, family: &Family) -> Option<Candidate> {
    let is_linked = |item: &Item| item.path == family.path && item.mark.link.is_some();
    let linked = || family.rows.iter().flat_map(|row| row.iter()).filter(|item| is_linked(item));
    let shape = |item: &Item| item.mark.link.map(|link| survey.shape(link));
    let dated = linked().filter(|item| item.mark.dating == Dating::Apart);
    let (usual_shape, _) = commonest(linked().chain(dated).map(shape))?;
    let (usual_class, _) = commonest(linked().map(|item| item.class))?;
    let tests: [&dyn Fn(&Item) -> bool; 4] =
        [&|_| true, &|item| item.mark.linking == Linking::Named, &|item| shape(item) == usual_shape, &|item| {
            item.class == usual_class
        }];
    let narrowing = tests.into_iter().enumerate().filter(|(at, test)| *at == 0 || !linked().all(test));
    let readings = narrowing.filter_map(|(_, test)| {
        let records = records::cut(survey, &family.rows, |item| is_linked(item) && test(item));
        let is_usual = |record: &Record| record.mark.link.map(|link| survey.shape(link)) == usual_shape;
        judge(survey, records, is_usual)
    });
    readings.min_by_key(|candidate| -candidate.score)
}

fn judge(survey: &Survey, mut records: Vec<Record>, is_usual: impl Fn(&Record) -> bool) -> Option<Candidate> {
    let is_grouped = is_grouped(survey, &records);
    let is_dated = |record: &Record| record.mark.dating > Dating::None || (is_grouped && record.heading.is_some());
    let is_dated_row = |row: &[Record]| percent(row.iter().map(is_dated)) >= 50;
    let rows = || records.chunk_by(|a, b| a.row == b.row);
    let has_dates = rows().filter(|row| is_dated_row(row)).map(<[_]>::len).sum::<usize>() * 4 >= records.len();
    let has_date_fields = is_grouped || percent(records.iter().map(|record| record.mark.dating == Dating::Apart)) >= 25;
    let mut kept = Vec::with_capacity(records.len());
    for row in rows() {
        // A pager or a way back can be set like a record. Only its place at an end tells it from a pinned item.
        let is_sure = |record: &Record| is_usual(record) || (has_dates && (record.is_item || is_dated(record)));
        let sure =
            row.iter().position(is_sure).unwrap_or(row.len())..row.iter().rposition(is_sure).map_or(0, |at| at + 1);
        let is_alike = || row.iter().all(|it| is_usual(it) && (survey.is_row(it.lines.start) || !has_date_fields));
        let is_list = row.get(sure.clone()).is_some_and(|row| is_dense(survey, row))
            && (!has_dates || is_dated_row(row) || is_alike());
        kept.extend((0..row.len()).map(|at| is_list && sure.contains(&at)));
    }
    let mut kept = kept.into_iter();
    records.retain(|_| kept.next().unwrap_or(false));
    let has_page_title = |record: &Record| {
        survey.page.lines[record.lines.clone()].iter().any(|it| it.block.level == 1 && it.tally.linked == 0)
    };
    if records.is_empty() || (records.len() < 3 && records.iter().any(has_page_title)) {
        return None;
    }
    let share = |test: &dyn Fn(&Record) -> bool| percent(records.iter().map(test));
    let targets = records.iter().filter_map(|it| Some(survey.target(it.mark.link?))).unique().count();
    if share(&|record| is_section(survey, record)) >= 50 || targets * 2 < records.len() {
        return None;
    }
    let is_file = |record: &Record| record.mark.link.is_some_and(|link| survey.address(link).file.is_some());
    let is_titled = share(&|record| is_file(record) || record.mark.linking == Linking::Named) >= 60;
    let is_plain = has_dates
        && share(&|record| record.mark.dating == Dating::Apart || (is_grouped && record.heading.is_some())) >= 60;
    // Links that are dates alone lead to a text's earlier versions, unless there is little else.
    let has_words = share(&|record| survey.fields(&record.lines).iter().any(|field| field.has_words())) >= 60;
    let named_lines = |record: &Record| {
        survey.marks[record.lines.clone()]
            .iter()
            .filter(|it| it.linking == Linking::Named && it.bytes > TITLE_BYTES)
            .count()
    };
    let usual_bytes = median(records.iter().map(|record| record.mark.bytes));
    let least_share = match records.len() {
        _ if usual_bytes > DATED_BYTES => return None,
        3.. if is_plain && has_words => 10,
        _ if is_plain && has_words && records.iter().all(|record| is_card(survey, record)) => 10,
        2.. if is_plain => 50,
        1 if is_plain && is_titled && opens_as_an_entry(survey, &records[0]) => 40,
        count
            if has_dates
                && is_titled
                && (count > 2 || share(&|record| record.is_item) == 100)
                && share(&|record| opens_with_link(survey, record)) >= 80 =>
        {
            50
        }
        _ if usual_bytes > UNDATED_BYTES || share(&|record| named_lines(record) > 1) >= 20 => return None,
        2.. if share(&|record| is_file(record) && record.heading.is_some()) == 100 => 50,
        5.. if share(&is_file) >= 80 || (share(&is_usual) >= 60 && are_headlines(survey, &records)) => 50,
        _ => return None,
    };
    Some(Candidate {
        score: if has_dates { score(survey, &records, is_grouped) } else { 10 * records.len() as i64 },
        bytes: records.iter().map(|record| record.mark.bytes).sum(),
        is_plain: is_plain && has_words && records.len() > 1,
        least_share,
        records,
    })
}

/// Whether records fill the space from the first to the last, as the notes scattered through an act do not.
fn is_dense(survey: &Survey, row: &[Record]) -> bool {
    let (Some(first), Some(last)) = (row.first(), row.last()) else { return false };
    let between = survey.marks[first.lines.start..last.lines.end].iter().filter(|mark| mark.divider.is_none());
    row.iter().map(|record| record.mark.bytes).sum::<usize>() * 2 >= between.map(|mark| mark.bytes).sum()
}

/// Whether the dates above the records head groups of them, and are not each the date of a card that holds them.
fn is_grouped(survey: &Survey, records: &[Record]) -> bool {
    let is_day = |line: &usize| survey.marks[*line].divider == Some(Divider::Day);
    let groups = records.iter().filter_map(|record| record.heading).filter(is_day).unique().count();
    let between = records.windows(2).flat_map(|pair| pair[0].lines.end..pair[1].lines.start);
    let between = between.map(|line| &survey.marks[line]).filter(|mark| mark.divider.is_none() || mark.link.is_some());
    let (links, bytes) = between
        .fold((0, 0), |(links, bytes), mark| (links + usize::from(mark.linking == Linking::Named), bytes + mark.bytes));
    groups > 1 && links * 2 < groups && bytes * 3 <= records.iter().map(|record| record.mark.bytes).sum()
}

/// Whether a record is a part of a text: one with several headings, or a provision and the note on what amended it.
fn is_section(survey: &Survey, record: &Record) -> bool {
    let lines = &survey.page.lines[record.lines.clone()];
    let is_title = |line: &&Line| line.block.level > 0 && line.tally.all > TITLE_BYTES;
    let is_note = |link: &Hyperlink, is_file: bool| {
        let above = survey.marks.get(record.lines.start..link.line).unwrap_or_default();
        above
            .iter()
            .take_while(|mark| mark.dating < Dating::Apart)
            .any(|mark| mark.bytes > 2 * PROSE_BYTES && mark.divider.is_none())
            && wording::has_digit(&link.text)
            && (!is_file || survey.marks[link.line].dating > Dating::None)
    };
    lines.iter().filter(is_title).count() > 2
        || record.mark.link.is_some_and(|link| is_note(&survey.page.links[link], survey.address(link).file.is_some()))
}

fn opens_with_link(survey: &Survey, record: &Record) -> bool {
    survey.sum(record.lines.start..record.lines.end.min(record.lines.start + 2)).link.is_some()
}

/// Whether a record is brief, and starts with its link or its date, where a text would start with a sentence.
fn opens_as_an_entry(survey: &Survey, record: &Record) -> bool {
    let first = &survey.marks[record.lines.start];
    record.lines.len() <= CARD_LINES
        && record.mark.bytes <= UNDATED_BYTES
        && survey.fields(&record.lines).iter().filter(|field| field.date.is_some()).count() <= 2
        && (first.linking == Linking::Named || first.dating == Dating::Apart)
}

/// Whether a record would be taken for a publication with no others beside it.
fn is_card(survey: &Survey, record: &Record) -> bool {
    let lines = &survey.page.lines[record.lines.clone()];
    let has_headline = lines.iter().any(|line| line.block.level > 1 && line.tally.is_clickable(90));
    (record.is_item || has_headline) && lines.len() <= CARD_LINES
}

fn are_headlines(survey: &Survey, records: &[Record]) -> bool {
    let opens_with_name = |record: &Record| {
        let first = record.lines.start;
        let is_plain_line = !survey.is_row(first) && !is_in_submenu(survey.page, &survey.page.lines[first]);
        is_plain_line && record.mark.linking == Linking::Named && opens_with_link(survey, record)
    };
    let title_bytes = |record: &Record| record.mark.link.map_or(0, |link| survey.page.links[link].text.len());
    percent(records.iter().map(opens_with_name)) >= 80 && median(records.iter().map(title_bytes)) >= TITLE_BYTES
}

/// A group's records outscore the group as soon as it has two. The parts of one record never outscore it.
fn score(survey: &Survey, records: &[Record], is_grouped: bool) -> i64 {
    let shape = |record: &Record| record.mark.link.map(|link| survey.shape(link));
    let is_named = |record: &Record| {
        record.mark.linking == Linking::Named
            || survey.fields(&record.lines).iter().any(|it| it.link.is_none() && it.has_words())
    };
    let points = |(at, record): (usize, &Record)| {
        let previous = records[..at].last().filter(|previous| previous.heading == record.heading);
        let is_alike = |other: &Record| {
            other.class == record.class
                && (record.is_item || shape(other) == shape(record))
                && is_named(record)
                && other.mark.linking == record.mark.linking
        };
        match record.mark.dating {
            Dating::Apart => 100,
            _ if is_grouped && record.heading.is_some() && record.is_loose => 30,
            _ if is_grouped && record.heading.is_some() => previous.map_or(99, |it| if is_alike(it) { 99 } else { -1 }),
            Dating::InText => 60,
            Dating::None if record.is_item => 0,
            Dating::None => -50,
        }
    };
    records.iter().enumerate().map(points).sum()
}

/// Whether a table with links and dates lists firms, people or fees. Those leave it for a reason, where publications
/// only grow old.
pub(super) fn is_register(survey: &Survey, records: &[Record], entries: &[Unit]) -> bool {
    if percent(records.iter().map(|record| survey.is_row(record.lines.start))) < 80 {
        return false;
    }
    let days: Vec<i64> = entries.iter().filter_map(|entry| entry.date.as_deref()).map(ordinal).collect();
    let steps = || days.windows(2).filter(|pair| pair[0] != pair[1]);
    let is_newest_first = percent(steps().map(|pair| pair[0] > pair[1])) >= 80;
    let is_in_batches = days.iter().unique().count() * 2 <= days.len() && !days.is_empty();
    let is_recent = days.iter().max().zip(days.iter().min()).is_some_and(|(last, first)| last - first <= WINDOW_DAYS);
    let name = |entry: &Unit| entry.title.as_deref().unwrap_or_default().to_lowercase();
    let is_by_name = entries.len() > 2 && percent(entries.windows(2).map(|pair| name(&pair[0]) < name(&pair[1]))) >= 90;
    let are_names = wording::are_names(entries.iter().filter_map(|entry| entry.title.as_deref()));
    let addresses = || records.iter().filter_map(|record| record.mark.link).map(|link| survey.address(link));
    let has_files = percent(addresses().map(|address| address.file.is_some())) >= 60;
    let hosts = addresses().map(|address| address.parsed.host_str()).unique().count();
    let is_amount = |text: &str| {
        text.len() <= 40 && matches!(Value::parse(text, None), Value::Money { .. } | Value::Percentage { .. })
    };
    let has_amount =
        |record: &Record| survey.page.lines[record.lines.start].block.cells.iter().any(|it| is_amount(&it.text));
    let has_amounts = percent(records.iter().map(has_amount)) >= 50;
    match () {
        () if !has_files && hosts > 2 && hosts * 10 >= records.len() * 8 => true,
        () if is_newest_first => (is_by_name || are_names) && !has_files && entries.len() > 3 && !is_recent,
        () if has_amounts => true,
        () if is_in_batches && is_recent => false,
        () => is_by_name || !(has_files || is_recent || is_in_batches),
    }
}
