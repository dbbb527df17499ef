//! The sections of a text whose markup does not name them: where each starts and ends, and what it is called.

use std::collections::BTreeMap;

use foldhash::HashMap;
use lwd_document::{Block, BlockKind, Document, Unit};

use super::heads::{self, Head};
use super::numerals::Order;
use super::{levels, sequence};

/// A provision that has only a name has a short one.
const NAME_WORDS: usize = 6;

/// A block that opens a section.
struct Opening {
    unit: Unit,
    length: usize,
    /// Empty for a schedule, or a provision with only a name.
    order: Order,
    is_schedule: bool,
}

pub(super) fn find(document: &mut Document) {
    let blocks = &document.blocks;
    let may_open = |block: &Block| {
        block.main
            && block.unit.is_none()
            && matches!(block.kind, BlockKind::Heading | BlockKind::Paragraph | BlockKind::ListItem)
    };
    let candidates = || blocks.iter().enumerate().filter(|(_, block)| may_open(block));
    let schedules: BTreeMap<_, _> =
        candidates().filter_map(|(at, block)| Some((at, heads::schedule(block)?))).collect();
    let all =
        candidates().filter(|(at, _)| !schedules.contains_key(at)).filter_map(|(at, block)| heads::head(at, block));
    let all: Vec<Head> = all.collect();
    // A schedule numbers its own paragraphs, so the sections are looked for above the first that follows some.
    let has_sections_above = |at: &&usize| {
        let above = all.iter().take_while(|head| head.block < **at);
        above.filter(|head| !heads::is_title(&blocks[head.block].text) || has_body(blocks, head.block)).count() >= 2
            && (blocks[**at].kind == BlockKind::Heading
                || schedules.range(**at + 1..).take(50).all(|(_, it)| it.0 != schedules[*at].0))
    };
    let end = schedules.keys().take(50).find(has_sections_above).copied().unwrap_or(blocks.len());
    let sequence = sequence::find(&blocks[..end], all.into_iter().filter(|head| head.block < end).collect());

    let mut openings = named(&blocks[..end], &sequence.sections, &sequence.containers);
    for Head { block, label, number, order, length, word } in sequence.sections {
        let label = if word.is_empty() { format!("Section {number}") } else { label };
        openings.insert(block, Opening { unit: Unit::section(label, number), length, order, is_schedule: false });
    }
    if openings.is_empty() {
        return;
    }
    let end = openings.keys().next_back().map_or(end, |last| end.min(last + 1));
    let mut last = None;
    for (&block, (name, length)) in schedules.range(end..) {
        // A schedule's name is repeated at the top of each of its pages.
        if last.replace(name) != Some(name) {
            let unit = Unit::section(name, name);
            openings.insert(block, Opening { unit, length: *length, order: Order::new(), is_schedule: true });
        }
    }
    sequence.contents.iter().for_each(|&line| document.blocks[line].main = false);
    drop_anchors(&mut document.blocks, &openings);
    lay_out(document, openings, &sequence.containers);
}

fn next_main(blocks: &[Block], at: usize) -> Option<usize> {
    (at + 1..blocks.len()).find(|&next| blocks[next].main)
}

fn previous_main(blocks: &[Block], at: usize) -> Option<usize> {
    (0..at).rfind(|&before| blocks[before].main)
}

fn has_body(blocks: &[Block], at: usize) -> bool {
    let below = std::iter::successors(next_main(blocks, at), |&it| next_main(blocks, it)).take(2);
    below.into_iter().any(|next| blocks[next].kind != BlockKind::Heading && !heads::is_title(&blocks[next].text))
}

/// Headings that are set like the numbered sections' and have a name for a number: "Disposición final única.".
fn named(blocks: &[Block], sections: &[Head], containers: &[usize]) -> BTreeMap<usize, Opening> {
    let name_of = |block: &Block| {
        let name = block.text.split_once(". ").map_or(block.text.trim_end_matches('.'), |(name, _)| name);
        (name.split(' ').count() <= NAME_WORDS && name.contains(char::is_alphabetic)).then(|| name.to_owned())
    };
    let headings =
        || blocks.iter().enumerate().filter(|(_, it)| it.main && it.unit.is_none() && it.kind == BlockKind::Heading);
    let level = match sections.first() {
        Some(first) if !first.is_plainly_a_section() => None,
        Some(first) => Some(blocks[first.block].level),
        // Ordinals in words cannot be counted, but their headings are all alike: a word or two, and a full stop.
        None => (2..=6).rev().find(|level| {
            let alike = headings().filter(|(_, block)| block.level == *level);
            let is_ordinal = |block: &Block| {
                block.text.split_once('.').is_some_and(|(name, _)| {
                    name.len() > 4
                        && name.split(' ').count() <= 3
                        && name.chars().skip(1).all(|it| it.is_lowercase() || it == ' ')
                })
            };
            let (ordinals, all) =
                alike.fold((0, 0), |(some, all), (_, it)| (some + usize::from(is_ordinal(it)), all + 1));
            ordinals >= 3 && ordinals == all
        }),
    };
    let is_bare_head = |at: usize| {
        let found = sections.binary_search_by_key(&at, |head| head.block);
        containers.contains(&at) || found.is_ok_and(|found| sections[found].length == blocks[at].text.len())
    };
    let opening = |(at, block): (usize, &Block)| {
        let name = name_of(block)?;
        let is_among =
            sections.first().is_none_or(|first| at > first.block || name.to_lowercase().starts_with(&first.word));
        let is_a_title = previous_main(blocks, at).is_some_and(is_bare_head);
        let has_text = next_main(blocks, at).is_some_and(|next| blocks[next].kind != BlockKind::Heading);
        let length = block.text.len() - block.text[name.len()..].trim_start_matches(['.', ' ']).len();
        let opening = Opening { unit: Unit::section(&name, &name), length, order: Order::new(), is_schedule: false };
        (is_among && has_text && levels::marker(block).is_none() && !is_a_title && !containers.contains(&at))
            .then_some((at, opening))
    };
    headings().filter(|(_, block)| Some(block.level) == level).filter_map(opening).collect()
}

/// A bracketed counter above most sections is the publisher's anchor, and moves whenever one is put in.
fn drop_anchors(blocks: &mut [Block], openings: &BTreeMap<usize, Opening>) {
    let pattern = |block: &Block| {
        let is_anchor = block.text.len() <= 40 && block.text.starts_with('[') && block.text.ends_with(']');
        let word = block.text.split_once(char::is_numeric).filter(|_| is_anchor && block.text.contains('#'))?.0;
        Some(word.to_owned())
    };
    let mut counts: HashMap<String, usize> = HashMap::default();
    let above = openings.keys().filter_map(|&at| pattern(&blocks[previous_main(blocks, at)?]));
    above.for_each(|word| *counts.entry(word).or_default() += 1);
    counts.retain(|_, count| *count * 2 > openings.len());
    for block in blocks.iter_mut().filter(|block| pattern(block).is_some_and(|word| counts.contains_key(&word))) {
        block.main = false;
    }
}

/// Makes each opening a unit, and gives it the blocks down to the next, or to a heading that outranks it.
fn lay_out(document: &mut Document, mut openings: BTreeMap<usize, Opening>, containers: &[usize]) {
    let margins = titles_above(&document.blocks, &openings, containers);
    let starts: Vec<usize> = openings.keys().copied().collect();
    let mut open: Vec<(u32, Order, u8)> = Vec::new();
    let (mut in_schedule, mut title_line) = (false, None);
    for at in 0..document.blocks.len() {
        let blocks = &document.blocks;
        let block = &blocks[at];
        if let Some(Opening { mut unit, length, order, is_schedule }) = openings.remove(&at) {
            open.retain(|(_, above, _)| !above.is_empty() && above.len() < order.len() && order.starts_with(above));
            let (own, next) = (&block.text[length..], next_main(blocks, at));
            let own = if heads::lead_in(&block.text) > 0 { own.trim_end_matches(']') } else { own };
            let is_free =
                |line: &usize| starts.binary_search(line).is_err() && levels::marker(&blocks[*line]).is_none();
            title_line = next.filter(|&next| own.is_empty() && is_free(&next) && heads::is_title(&blocks[next].text));
            let is_own_title = block.kind == BlockKind::Heading || heads::is_title(own) && has_body(blocks, at);
            let line = title_line.or(margins.get(&at).copied()).map(|line| blocks[line].text.as_str());
            let title = line.or((is_own_title && levels::marker_in(own).is_none()).then_some(own));
            unit.title = title.map(|title| title.trim_end_matches('.').to_owned()).filter(|title| !title.is_empty());
            unit.parent = open.last().map(|(parent, ..)| *parent);
            let (level, index) = (block.level, document.add_unit(unit));
            open.push((index, order, level));
            in_schedule = is_schedule;
            // The mark of a line that is struck out stands before its number, and must stay in what is compared.
            let block = &mut document.blocks[at];
            block.numbering = if heads::lead_in(&block.text) > 0 { 0 } else { length as u16 };
            margins.get(&at).into_iter().for_each(|&line| document.blocks[line].unit = Some(index));
        } else if containers.binary_search(&at).is_ok() {
            open.clear();
        } else if block.main && block.kind == BlockKind::Heading && title_line != Some(at) {
            let outranks =
                |level: u8| if in_schedule { block.level < level } else { level == 0 || block.level <= level };
            let kept = open.iter().take_while(|(.., level)| !outranks(*level)).count();
            // A heading between a section's numbered parts is its own.
            let divides = next_main(blocks, at).filter(|next| starts.binary_search(next).is_err());
            if !divides.is_some_and(|next| levels::marker(&blocks[next]).is_some_and(|it| !it.is_first())) {
                open.truncate(kept);
            }
        }
        let block = &mut document.blocks[at];
        block.unit = block.unit.or(open.last().map(|(unit, ..)| *unit));
    }
}

/// Where sections start with their text, each may have its heading on the line above: that line, by its section's.
fn titles_above(blocks: &[Block], openings: &BTreeMap<usize, Opening>, containers: &[usize]) -> HashMap<usize, usize> {
    let untitled = |at: &&usize| blocks[**at].kind != BlockKind::Heading && !heads::is_title(&blocks[**at].text);
    let above = |&at: &usize| {
        let line =
            previous_main(blocks, at).filter(|line| !openings.contains_key(line) && !containers.contains(line))?;
        let block = &blocks[line];
        let is_plain =
            block.kind == BlockKind::Heading || block.kind == BlockKind::Paragraph && levels::marker(block).is_none();
        (is_plain && block.unit.is_none() && heads::is_title(&block.text)).then_some((at, line))
    };
    let found: HashMap<_, _> = openings.keys().filter(untitled).filter_map(above).collect();
    if found.len() >= 2 && found.len() * 2 > openings.len() { found } else { HashMap::default() }
}
