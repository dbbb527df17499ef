//! The sections of a text whose markup does not name them: where each starts, and what it is called.

use std::collections::BTreeMap;

use itertools::Itertools;
use lwd_document::{Block, BlockKind, Document, Unit};

use super::heads::{self, Head};
use super::numerals::Order;
use super::spans::{self, Opening, has_body, next_main, previous_main};
use super::{levels, matter, sequence};

/// A provision that has only a name has a short one.
const NAME_WORDS: usize = 6;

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
    let mut sequence = sequence::find(&blocks[..end], all.into_iter().filter(|head| head.block < end).collect());
    if sequence.sections.is_empty() {
        sequence.sections.extend(only_section(document));
    }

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
    spans::lay_out(document, openings, &sequence.containers);
}

/// The section that the title of a page of a code names, if the page holds its numbered parts.
fn only_section(document: &Document) -> Option<Head> {
    let blocks = &document.blocks;
    let (at, title) = blocks.iter().enumerate().find(|(_, block)| block.main && block.level == 1)?;
    let mut below = blocks[at..].iter().filter(|block| block.main).take(10);
    let is_divided = below.any(|block| block.text.starts_with('(') && levels::marker(block).is_some());
    heads::in_title(at, title).filter(|_| is_divided && title.unit.is_none() && matter::names_a_law(title))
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
            let mut alike = headings().filter(|(_, block)| block.level == *level);
            let is_ordinal = |block: &Block| {
                block.text.split_once('.').is_some_and(|(name, _)| {
                    name.len() > 4
                        && name.split(' ').count() <= 3
                        && name.chars().skip(1).all(|it| it.is_lowercase() || it == ' ')
                })
            };
            alike.clone().count() >= 3 && alike.all(|(_, block)| is_ordinal(block))
        }),
    };
    let is_container = |at: usize| containers.binary_search(&at).is_ok();
    let is_bare_head = |at: usize| {
        let found = sections.binary_search_by_key(&at, |head| head.block);
        is_container(at) || found.is_ok_and(|found| spans::is_wordless(&blocks[at].text[sections[found].length..]))
    };
    let opening = |(at, block): (usize, &Block)| {
        let name = name_of(block)?;
        let is_among =
            sections.first().is_none_or(|first| at > first.block || name.to_lowercase().starts_with(&first.word));
        let is_a_title = previous_main(blocks, at).is_some_and(is_bare_head);
        let has_text = next_main(blocks, at).is_some_and(|next| blocks[next].kind != BlockKind::Heading);
        let length = block.text.len() - block.text[name.len()..].trim_start_matches(['.', ' ']).len();
        let opening = Opening { unit: Unit::section(&name, &name), length, order: Order::new(), is_schedule: false };
        (is_among && has_text && levels::marker(block).is_none() && !is_a_title && !is_container(at))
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
    let mut counts = openings.keys().filter_map(|&at| pattern(&blocks[previous_main(blocks, at)?])).counts();
    counts.retain(|_, count| *count * 2 > openings.len());
    for block in blocks.iter_mut().filter(|block| pattern(block).is_some_and(|word| counts.contains_key(&word))) {
        block.main = false;
    }
}
