//! What comes and goes with a list's entries and is no news itself: counts, pagers, date headings and running numbers.

use foldhash::HashSet;
use itertools::Itertools;
use lwd_document::wording::{self, Words};
use lwd_document::{Block, BlockKind, Value, values_in};

use super::records::Record;
use super::survey::{Divider, Mark};
use crate::html::page::{Line, Page};

/// How many lines of main text from an entry its list's trimmings can be.
const REACH: usize = 4;
pub(super) const SHORT_BYTES: usize = 80;

/// Takes the trimmings around a page's entries out of the main text.
pub(super) fn set_aside(page: &mut Page, marks: &[Mark], entries: usize) {
    let main: Vec<usize> = (0..page.lines.len()).filter(|&line| page.lines[line].block.main).collect();
    let mut headers = HashSet::default();
    let is_dating = |line: &&usize| matches!(marks[**line].divider, Some(Divider::Day | Divider::Period));
    let free = main.iter().filter(is_dating).map(|&line| &page.lines[line]).filter(|line| line.block.unit.is_none());
    let dividers = free.counts_by(|line| page.name(line.owner).to_owned());
    for (at, &index) in main.iter().enumerate().filter(|(_, index)| marks[**index].is_open) {
        let has_entry = |lines: &[usize]| lines.iter().any(|&line| page.lines[line].block.unit.is_some());
        let is_above = has_entry(&main[at + 1..main.len().min(at + 1 + REACH)]);
        let is_near = is_above || has_entry(&main[at.saturating_sub(REACH)..at]);
        let line = &page.lines[index];
        if line.block.unit.is_some() || !is_near {
            continue;
        }
        let text = &line.block.text;
        let is_unmarked_header = line.block.kind == BlockKind::TableRow
            && !wording::has_digit(text)
            && has_entry(&main[at + 1..main.len().min(at + 2)])
            && main[..at].last().is_none_or(|&above| page.lines[above].block.unit.is_none());
        let is_header = is_unmarked_header || line.block.kind == BlockKind::TableHeader;
        let is_trimming = match marks[index].divider {
            Some(Divider::Day | Divider::Period) => {
                is_above
                    && line.block.level != 1
                    && (is_bare(text) || (dividers[page.name(line.owner)] > 1 && !says_more(text)))
            }
            _ if is_header => !headers.insert(text.clone()),
            _ => text.len() <= SHORT_BYTES && (is_count(text, entries) || is_pager(line)),
        };
        let block = &mut page.lines[index].block;
        (block.main, block.kind) = (!is_trimming, if is_header { BlockKind::TableHeader } else { block.kind });
    }
}

/// Whether a date heading has no words but its date's. One with more is a heading only if there are others like it.
fn is_bare(text: &str) -> bool {
    let date = values_in(text).into_iter().next().map_or(0..text.len(), |(span, _)| span);
    !text[..date.start].chars().chain(text[date.end..].chars()).any(char::is_alphabetic)
}

/// "Applications close on 3 May 2026" is no heading.
fn says_more(text: &str) -> bool {
    let is_sentence = text.ends_with(['.', '!']) && Words::of(text).count() > 4;
    is_sentence || wording::states_a_rule(text) || wording::names_a_limit(text)
}

/// "Showing 11 to 20 of 47", or "47 results".
fn is_count(text: &str, entries: usize) -> bool {
    let is_plain = |value: &Value| matches!(value, Value::Number { .. });
    let figures = text.replace([',', '.'], "");
    let figures: Vec<usize> = figures.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok()).collect();
    let counts = match figures[..] {
        [total] => {
            total >= entries
                && (text.starts_with(char::is_numeric) || text.ends_with(')'))
                && Words::of(text).count() <= 3
        }
        [first, last, ..] => figures.contains(&entries) || last.checked_sub(first) == Some(entries - 1),
        [] => false,
    };
    counts && values_in(text).iter().all(|(_, value)| is_plain(value)) && !wording::states_a_rule(text)
}

fn is_pager(line: &Line) -> bool {
    let is_page = |word: &str| word.len() <= 4 && word.bytes().all(|byte| byte.is_ascii_digit());
    let (pages, words): (Vec<_>, Vec<_>) = line.block.text.split(' ').partition(|word| is_page(word));
    line.tally.is_clickable(50) && pages.len() > words.iter().filter(|word| word.len() > 3).count()
}

/// Drops the numbers 1, 2, 3 before the records, all of which a new one at the top would shift.
pub(super) fn drop_running_numbers(page: &mut Page, records: &[Record]) {
    let number = |record: &Record| {
        let block = &page.lines[record.lines.start].block;
        let opening = match &block.cells[..] {
            [first, _, ..] => &first.text,
            _ => block.text.split_once(' ').filter(|_| wording::unnumbered(&block.text).is_some())?.0,
        };
        opening.trim_end_matches(['.', ')']).parse::<usize>().ok()
    };
    let counts = records.iter().map(number).try_fold(0, |last, number| number.filter(|it| *it == last + 1 || *it == 1));
    for record in records {
        let line = record.lines.start;
        let written = page.runs.get(page.runs.partition_point(|run| run.line < line)).map_or("", |run| run.text);
        let block = &mut page.lines[line].block;
        // The number of an `<ol>`'s item is the browser's, and is not written in the page.
        let is_marker = |first: &str| {
            first.ends_with('.')
                && !first.starts_with(written.trim())
                && !written.trim_start().starts_with(&format!("{first} "))
        };
        match block.text.split_once(' ') {
            _ if counts.is_some() && !block.cells.is_empty() => {
                let Block { text, cells, .. } = Block::row(block.cells.split_off(1));
                (block.text, block.cells) = (text, cells);
            }
            Some((first, rest)) if counts.is_some() || (block.kind == BlockKind::ListItem && is_marker(first)) => {
                block.text = rest.to_owned();
            }
            _ => {}
        }
    }
}
