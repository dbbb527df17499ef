//! Whether a provision, or the whole text, is in force, as far as its text shows.

use lwd_document::{Block, BlockKind, Document, Format, Status, Unit, UnitKind, Units, dates_in, wording};

/// The longest remark that stands in for a provision's text.
const REMARK_BYTES: usize = 250;
const BANNER_WORDS: usize = 8;
/// How far from the title a banner stands in a text that has no provisions.
const BANNER_LINES: usize = 3;

pub(super) fn mark(document: &mut Document) {
    let tree = document.tree();
    let is_open = |unit: &Unit| unit.status.is_in_force() && unit.kind != UnitKind::Entry && unit.register.is_none();
    let open = (0..).zip(&document.units).filter(|(_, unit)| is_open(unit));
    let found = open.filter_map(|(at, unit)| {
        of_unit(&tree, at, unit)
            .map(|(status, said)| (at, status, date_in(said), said.is_empty() || wording::status_in(said).is_some()))
    });
    for (at, status, date, is_stated) in found.collect::<Vec<_>>() {
        let unit = &mut document.units[at as usize];
        unit.status = status;
        // Beside a mere placeholder, the markup's date is not known to be that of a repeal.
        unit.date = date.or(unit.date.take().filter(|_| is_stated));
    }
    if document.status.is_in_force() && document.format != Format::Xml && !document.is_list {
        mark_whole(document);
    }
}

/// A unit's status, with the words that give it.
fn of_unit<'a>(tree: &Units<'a>, at: u32, unit: &'a Unit) -> Option<(Status, &'a str)> {
    let title = unit.title.as_deref().filter(|_| unit.kind == UnitKind::Provision);
    let is_title = |block: &Block| title.is_some_and(|title| block.words().trim_end_matches('.') == title);
    let lines = tree.blocks(at).map(|(_, block)| block).filter(|it| !it.words().is_empty() && !it.is_cited_note());
    let body: Vec<_> = lines.filter(|block| !is_title(block)).take(50).collect();
    let pending = || {
        let opening = body.first().filter(|block| block.unit == Some(at))?.words();
        remark_at_an_end(opening).filter(|(status, said)| *status == Status::NotYetInForce && opening.starts_with(said))
    };
    // A number with nothing under it but a note.
    let noted = || {
        let mut notes = tree.notes(at).filter(|_| body.is_empty() && title.is_none());
        notes.find(|note| opens_with_a_repeal(note)).map(|note| (Status::Repealed, note))
    };
    // "[Reserved]" in place of the title, and no text.
    let is_vacant =
        |title: &&str| body.is_empty() && title.starts_with('[') && is_remark(title) && !title.contains(' ');
    let vacant = title.filter(is_vacant).map(|title| (Status::Repealed, title));
    of_body(&body, title).or_else(|| title.and_then(remark_at_an_end)).or(vacant).or_else(pending).or_else(noted)
}

/// A provision whose text has given way to a remark or to dots, or is all struck out, no longer says anything.
fn of_body<'a>(body: &[&'a Block], title: Option<&'a str>) -> Option<(Status, &'a str)> {
    let is_brief = |text: &str| text.split(' ').count() <= 2;
    let Some(first) = body.first().map(|block| block.words()) else {
        return title.filter(|title| is_brief(title)).and_then(|title| Some((wording::status_in(title)?, title)));
    };
    if body.iter().all(|block| is_struck(block)) {
        return Some((Status::Repealed, ""));
    }
    let said = wording::status_in(first);
    let is_dots = first.len() >= 3 && first.chars().all(|it| ". …*".contains(it));
    let is_word = said.is_some() && (is_brief(first) || opens_with_a_repeal(first) && first.len() <= 80);
    let is_placeholder = first.contains(char::is_alphabetic) && (is_brief(first) || wording::is_history(first));
    let stands_in = is_dots || is_word || is_remark(first) && (said.is_some() || is_placeholder);
    // What may follow the remark is its history: short lines that cite a year, and no part of the provision.
    let is_history = |block: &&Block| block.unit == body[0].unit && wording::is_history(&block.text);
    (stands_in && body[1..].iter().all(is_history)).then(|| (said.unwrap_or(Status::Repealed), first))
}

/// "Repealed by Act 9 of 2026", and not "The Act of 1990 is repealed".
fn opens_with_a_repeal(text: &str) -> bool {
    let first = text.split(' ').next().unwrap_or_default();
    wording::status_in(first) == Some(Status::Repealed) && wording::is_history(text)
}

/// Whether all of a line is struck out, but for its number and a remark on what did so.
fn is_struck(block: &Block) -> bool {
    let Some((before, struck)) = block.text.split_once("[struck out: ") else { return false };
    let after = struck.split_once(']').map(|(_, after)| after.trim_matches(['.', ';', ',', ' ']));
    let is_repeal = |text: &str| is_remark(text) && wording::status_in(text).is_some();
    before.len() <= block.numbering.into() && after.is_some_and(|after| after.len() <= 1 || is_repeal(after))
}

fn is_remark(text: &str) -> bool {
    let text = text.trim_end_matches(['.', ';', ',', ' ']);
    let closes = |open: char, close: char| {
        let mut depth = 0;
        let mut ends = text.char_indices().filter(|(_, it)| {
            depth += i32::from(*it == open) - i32::from(*it == close);
            depth == 0
        });
        text.starts_with(open) && ends.next().is_some_and(|(at, _)| at + close.len_utf8() == text.len())
    };
    text.len() <= REMARK_BYTES
        && !text.starts_with("[struck out")
        && (closes('[', ']') || closes('(', ')') || closes('（', '）'))
}

/// The status in "Fees (repealed)" or "[Not yet in force] A trader must…", with the remark that gives it.
fn remark_at_an_end(text: &str) -> Option<(Status, &str)> {
    let opening = text.find([']', ')']).map(|end| &text[..=end]);
    let closing = text.rfind(['[', '(']).map(|start| &text[start..]);
    let remarks =
        opening.into_iter().chain(closing).filter(|it| is_remark(it) && it.split(' ').count() <= 2 * BANNER_WORDS);
    remarks.into_iter().find_map(|remark| Some((wording::status_in(remark)?, remark)))
}

fn date_in(text: &str) -> Option<String> {
    dates_in(text).find_map(|(_, (date, other))| other.is_none().then_some(date))
}

/// A banner stands by the title, above the first provision. Whatever it says, a remark in brackets there is watched.
fn mark_whole(document: &mut Document) {
    let Some(title) = document.blocks.iter().position(|block| block.main) else { return };
    let is_provision = |block: &Block| block.unit.is_some_and(|unit| document.unit(unit).kind == UnitKind::Provision);
    let first = document.blocks.iter().position(is_provision);
    let end = first.unwrap_or(title + BANNER_LINES).min(document.blocks.len());
    // Where a person chose the main text, or a menu offers repealed acts, what is outside it is not by the title.
    let is_beside_title =
        |at: usize| at.abs_diff(title) <= BANNER_LINES && document.blocks[title].kind == BlockKind::Heading;
    let near: Vec<_> =
        (title.saturating_sub(1)..end).filter(|&at| document.blocks[at].main || is_beside_title(at)).collect();
    for at in near {
        let block = &mut document.blocks[at];
        let is_menu_item = !block.links.is_empty() && block.text.len() < 40;
        if is_menu_item || !matches!(block.kind, BlockKind::Heading | BlockKind::Paragraph) {
            continue;
        }
        let said = banner(block, first.is_some());
        let is_subtitle = at > title && block.kind == BlockKind::Heading;
        block.main |= said.is_some() || is_subtitle && is_remark(&block.text) && !wording::has_digit(&block.text);
        if let Some(status) = said.filter(|_| document.status.is_in_force()) {
            document.status = status;
            document.status_date = date_in(remark_at_an_end(&block.text).map_or(&block.text, |(_, remark)| remark));
        }
    }
}

/// The status that a line by the title gives the whole text.
fn banner(block: &Block, has_provisions: bool) -> Option<Status> {
    let (text, is_heading) = (block.text.as_str(), block.kind == BlockKind::Heading);
    let most_words = if has_provisions && !is_heading { BANNER_WORDS } else { 1 };
    let is_plain =
        text.split(' ').count() <= most_words && !wording::states_a_duty(text) && !wording::cites_a_provision(text);
    let remarked = || remark_at_an_end(text).filter(|_| is_heading || is_remark(text)).map(|(status, _)| status);
    is_plain.then(|| wording::status_in(text)).flatten().or_else(remarked)
}
