//! What comes and goes with a list's entries and is no news itself: counts, pagers, date headings and running numbers.

use foldhash::HashSet;
use lwd_document::wording::{self, Phrases, Words};
use lwd_document::{Block, BlockKind, Value, values_in};

use super::records::Record;
use super::survey::{Divider, Mark};
use crate::html::page::{Line, Page, attribute};

/// How many lines of main text from an entry its list's trimmings can be.
const REACH: usize = 4;
const SHORT_BYTES: usize = 80;
/// A page with more main text than this is more than an empty list.
const EMPTY_PAGE_BYTES: usize = 1500;

/// For the line that stands in for a list's entries, where its markup does not say so.
static NOTHING: Phrases = Phrases::new(
    "no results, no matching, no entries, no items, no records found, nothing found, 0 results, aucun résultat,
    keine ergebnisse, keine treffer, keine einträge, no hay resultados, sin resultados, no se han encontrado resultados,
    nessun risultato, nenhum resultado, geen resultaten, brak wyników, inga resultat, 暂无数据",
);

/// Takes the trimmings around a page's entries out of the main text.
pub(super) fn set_aside(page: &mut Page, marks: &[Mark], entries: usize) {
    let main: Vec<usize> = (0..page.lines.len()).filter(|&line| page.lines[line].block.main).collect();
    let mut headers = HashSet::default();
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
            Some(Divider::Day | Divider::Period) => is_above && line.block.level != 1 && !says_more(text),
            _ if is_header => !headers.insert(text.clone()),
            _ => text.len() <= SHORT_BYTES && (is_count(text, entries) || is_pager(line)),
        };
        let block = &mut page.lines[index].block;
        (block.main, block.kind) = (!is_trimming, if is_header { BlockKind::TableHeader } else { block.kind });
    }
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
    let number = |block: &Block| {
        let opening =
            block.cells.first().map_or_else(|| block.text.split_inclusive(". ").next(), |it| Some(&it.text))?;
        opening.trim_end_matches(['.', ' ']).parse::<usize>().ok().filter(|_| opening.len() < block.text.len())
    };
    let numbers: Option<Vec<usize>> = records.iter().map(|it| number(&page.lines[it.lines.start].block)).collect();
    let Some(numbers) = numbers else { return };
    let counts_on = numbers.windows(2).all(|pair| pair[1] == pair[0] + 1 || pair[1] == 1);
    for record in records {
        let block = &mut page.lines[record.lines.start].block;
        if block.cells.is_empty() && (counts_on || block.kind == BlockKind::ListItem) {
            block.text = block.text.split_once(". ").map_or("", |(_, rest)| rest).to_owned();
        } else if block.cells.len() > 1 && counts_on && numbers[0] == 1 {
            let Block { text, cells, .. } = Block::row(block.cells.split_off(1));
            (block.text, block.cells) = (text, cells);
        }
    }
}

/// Whether the page is a list with no entries yet. The line that says so is taken out of the main text.
pub(super) fn mark_empty(page: &mut Page) -> bool {
    let main: Vec<usize> = (0..page.lines.len()).filter(|&line| page.lines[line].block.main).collect();
    let blocks = || main.iter().map(|&line| &page.lines[line].block);
    if blocks().map(|block| block.text.len()).sum::<usize>() > EMPTY_PAGE_BYTES
        || blocks().any(|block| block.kind == BlockKind::TableRow)
    {
        return false;
    }
    let has_columns = blocks().any(|block| block.kind == BlockKind::TableHeader && block.cells.len() > 1);
    let says_so = |index: &usize| {
        let Line { block, owner, .. } = &page.lines[*index];
        let classes =
            page.ancestry(*owner).take(2).filter_map(|element| attribute(page.elements[element].tag, "class"));
        let mut classes = classes.map(|class| class.to_ascii_lowercase().replace(['-', '_'], ""));
        let is_marked = classes.any(|class| class.contains("noresult") || class.ends_with("empty"));
        let is_only_row = has_columns && page.name(*owner) == "tr" && block.kind == BlockKind::Paragraph;
        block.text.len() <= SHORT_BYTES
            && !wording::states_a_rule(&block.text)
            && (is_marked || is_only_row || NOTHING.occur_in(&Words::of(&block.text)))
    };
    let stand_in = main.iter().copied().find(says_so);
    stand_in.into_iter().for_each(|line| page.lines[line].block.main = false);
    has_columns || stand_in.is_some()
}
