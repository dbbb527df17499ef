//! Whether a provision, or the whole text, is in force, as far as its text shows.

use lwd_document::{Block, BlockKind, Document, Format, Status, UnitKind, Value, values_in, wording};

/// The longest remark that stands in for a provision's text.
const REMARK_BYTES: usize = 250;
const BANNER_WORDS: usize = 8;
/// How far from the title a banner stands in a text that has no provisions.
const BANNER_LINES: usize = 3;

pub(super) fn mark(document: &mut Document) {
    let tree = document.tree();
    let open = (0..)
        .zip(&document.units)
        .filter(|(_, it)| it.status.is_in_force() && it.kind != UnitKind::Entry && it.register.is_none());
    let found = |(at, unit): (u32, &lwd_document::Unit)| {
        let title = unit.title.as_deref().filter(|_| unit.kind == UnitKind::Provision);
        let is_title = |block: &Block| title.is_some_and(|title| block.words().trim_end_matches('.') == title);
        let lines = tree.blocks(at).map(|(_, block)| block).filter(|block| !block.words().is_empty());
        let body: Vec<_> = lines.filter(|block| !is_title(block)).take(50).collect();
        let opening = body.first().filter(|block| block.unit == Some(at)).map(|block| block.words());
        let remarked = title
            .and_then(remark_at_an_end)
            .or(opening.and_then(|text| remark_at_an_end(text).filter(|it| text.starts_with(it.1))));
        let status = of_body(&body, title).or(remarked.filter(|(status, _)| {
            *status == Status::NotYetInForce || title.is_some_and(|it| remark_at_an_end(it).is_some())
        }))?;
        Some((at, status.0, date_in(status.1)))
    };
    for (at, status, date) in open.filter_map(found).collect::<Vec<_>>() {
        let unit = &mut document.units[at as usize];
        unit.status = status;
        unit.date = date.or(unit.date.take());
    }
    if document.status.is_in_force() && document.format != Format::Xml && !document.is_list {
        mark_whole(document);
    }
}

/// A provision whose text has given way to a remark or to dots, or is all struck out, no longer says anything.
fn of_body<'a>(body: &[&'a Block], title: Option<&'a str>) -> Option<(Status, &'a str)> {
    let Some(first) = body.first().map(|block| block.words()) else {
        return title
            .filter(|title| title.split(' ').count() <= 2)
            .and_then(|title| Some((wording::status_in(title)?, title)));
    };
    let is_struck = |block: &&Block| {
        let text = block.text.split_once("[struck out: ").filter(|(before, _)| before.len() <= block.numbering.into());
        text.is_some_and(|(_, struck)| {
            struck.trim_end_matches(['.', ';', ',']).find(']').is_some_and(|end| end + 3 > struck.len())
        })
    };
    if body.iter().all(is_struck) {
        return Some((Status::Repealed, ""));
    }
    let is_dots = first.len() >= 3 && first.chars().all(|it| ". …*".contains(it));
    let said = wording::status_in(first);
    let is_word = first.split(' ').count() <= 2 && said.is_some();
    let is_placeholder =
        first.contains(char::is_alphabetic) && (first.split(' ').count() <= 2 || wording::is_history(first));
    // What may follow the remark is its history: short lines that cite a year, and no part of the provision.
    let is_history = |block: &&Block| block.unit == body[0].unit && wording::is_history(&block.text);
    let is_all = body[1..].iter().all(is_history)
        && (is_dots || is_word || is_remark(first) && (said.is_some() || is_placeholder));
    is_all.then(|| (said.unwrap_or(Status::Repealed), first))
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
    values_in(text).into_iter().find_map(|(_, value)| match value {
        Value::Date { date, alternative: None } if date.len() == 10 => Some(date),
        _ => None,
    })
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
        if !matches!(block.kind, BlockKind::Heading | BlockKind::Paragraph)
            || !block.links.is_empty() && block.text.len() < 40
        {
            continue;
        }
        let said = match block.text.split(' ').count() {
            words if words <= BANNER_WORDS && first.is_some() && block.kind != BlockKind::Heading || words <= 1 => {
                wording::status_in(&block.text)
                    .filter(|_| !wording::states_a_duty(&block.text) && !wording::cites_a_provision(&block.text))
            }
            _ => None,
        };
        let said = said.or_else(|| {
            remark_at_an_end(&block.text)
                .map(|(status, _)| status)
                .filter(|_| block.kind == BlockKind::Heading || is_remark(&block.text))
        });
        block.main |= said.is_some()
            || at > title
                && is_remark(&block.text)
                && !wording::has_digit(&block.text)
                && block.kind == BlockKind::Heading;
        if let Some(status) = said.filter(|_| document.status.is_in_force()) {
            document.status = status;
            document.status_date = date_in(remark_at_an_end(&block.text).map_or(&block.text, |(_, remark)| remark));
        }
    }
}
