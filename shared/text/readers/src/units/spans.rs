//! Which lines belong to each section, and which of them is its title.

use std::collections::BTreeMap;

use foldhash::HashMap;
use lwd_document::{Block, BlockKind, Document, Status, Unit, wording};

use super::numerals::Order;
use super::{heads, levels};

/// The most words in a flag such as "Not yet in force".
const FLAG_WORDS: usize = 4;

/// A block that opens a section.
pub(super) struct Opening {
    pub unit: Unit,
    pub length: usize,
    /// Empty for a schedule, or a provision with only a name.
    pub order: Order,
    pub is_schedule: bool,
}

/// A section whose end has not been reached.
struct Open {
    unit: u32,
    order: Order,
    /// That of its heading, or 0.
    level: u8,
    is_schedule: bool,
}

impl Open {
    fn holds(&self, order: &Order) -> bool {
        !self.order.is_empty() && self.order.len() < order.len() && order.starts_with(&self.order)
    }

    fn is_ended_by(&self, heading: &Block) -> bool {
        if self.is_schedule { heading.level < self.level } else { self.level == 0 || heading.level <= self.level }
    }
}

pub(super) fn next_main(blocks: &[Block], at: usize) -> Option<usize> {
    (at + 1..blocks.len()).find(|&next| blocks[next].main && !blocks[next].is_cited_note())
}

pub(super) fn previous_main(blocks: &[Block], at: usize) -> Option<usize> {
    (0..at).rfind(|&before| blocks[before].main && !blocks[before].is_cited_note())
}

pub(super) fn has_body(blocks: &[Block], at: usize) -> bool {
    let mut below = std::iter::successors(next_main(blocks, at), |&it| next_main(blocks, it)).take(2);
    below.any(|next| blocks[next].kind != BlockKind::Heading && !heads::is_title(&blocks[next].text))
}

/// Whether what follows a number is nothing, or only the number of the act that amended it.
pub(super) fn is_wordless(text: &str) -> bool {
    !text.contains(char::is_alphabetic) && (text.is_empty() || text.starts_with('('))
}

/// Makes each opening a unit, and gives it the blocks down to the next, or to a heading that outranks it.
pub(super) fn lay_out(document: &mut Document, mut openings: BTreeMap<usize, Opening>, containers: &[usize]) {
    let margins = titles_above(&document.blocks, &openings, containers);
    let starts: Vec<usize> = openings.keys().copied().collect();
    let is_start = |line: usize| starts.binary_search(&line).is_ok();
    let (mut open, mut title_line) = (Vec::<Open>::new(), None);
    for at in 0..document.blocks.len() {
        let (blocks, block) = (&document.blocks, &document.blocks[at]);
        if let Some(Opening { mut unit, length, order, is_schedule }) = openings.remove(&at) {
            open.retain(|above| above.holds(&order));
            let margin = margins.get(&at).copied();
            let flag = flag_above(blocks, margin.unwrap_or(at));
            title_line = title_below(blocks, at, length).filter(|&line| !is_start(line));
            let title = title_line.or(margin).map(|line| &*blocks[line].text).or(own_title(blocks, at, length));
            unit.title = title.map(|title| title.trim_end_matches('.').to_owned()).filter(|title| !title.is_empty());
            unit.parent = open.last().map(|parent| parent.unit);
            unit.status = if flag.is_some() { Status::NotYetInForce } else { Status::InForce };
            let (level, unit) = (block.level, document.add_unit(unit));
            open.push(Open { unit, order, level, is_schedule });
            // The mark of a line that is struck out stands before its number, and must stay in what is compared.
            let block = &mut document.blocks[at];
            block.numbering = if heads::lead_in(&block.text) > 0 { 0 } else { length as u16 };
            margin.into_iter().chain(flag).for_each(|line| document.blocks[line].unit = Some(unit));
        } else if containers.binary_search(&at).is_ok() {
            open.clear();
        } else if block.main && block.kind == BlockKind::Heading && title_line != Some(at) {
            // A heading between a section's numbered parts is its own.
            let next = next_main(blocks, at).filter(|&next| !is_start(next));
            if next.and_then(|next| levels::marker(&blocks[next])).is_none_or(|marker| marker.is_first()) {
                open.truncate(open.iter().take_while(|section| !section.is_ended_by(block)).count());
            }
        }
        let block = &mut document.blocks[at];
        block.unit = block.unit.or(open.last().map(|section| section.unit));
    }
}

/// The title that follows a section's number on its line.
fn own_title(blocks: &[Block], at: usize, length: usize) -> Option<&str> {
    let (block, own) = (&blocks[at], &blocks[at].text[length..]);
    let own = if heads::lead_in(&block.text) > 0 { own.trim_end_matches(']') } else { own };
    let is_title = block.kind == BlockKind::Heading || heads::is_title(own) && has_body(blocks, at);
    (is_title && levels::marker_in(own).is_none()).then_some(own)
}

/// The line with the title of a section whose number stands alone.
fn title_below(blocks: &[Block], at: usize, length: usize) -> Option<usize> {
    let own = blocks[at].text[length..].trim_end_matches(']');
    let line = next_main(blocks, at).filter(|_| is_wordless(own))?;
    let text = blocks[line].text.as_str();
    let is_remark = wording::is_history(text) && (wording::status_in(text).is_some() || !blocks[line].links.is_empty());
    let name = if blocks[line].kind == BlockKind::Heading { text.trim_end_matches('.') } else { text };
    (heads::is_title(name) && levels::marker(&blocks[line]).is_none() && !is_remark).then_some(line)
}

/// The line above a section that only says that it is not law yet.
fn flag_above(blocks: &[Block], at: usize) -> Option<usize> {
    let line = previous_main(blocks, at)?;
    let (block, text) = (&blocks[line], blocks[line].text.as_str());
    // Above the first section it is the whole text's, and right under a number it is that section's.
    let stands_between =
        previous_main(blocks, line).is_some_and(|it| blocks[it].unit.is_some() && blocks[it].level == 0);
    let is_flag = block.kind == BlockKind::Paragraph
        && text.split(' ').count() <= FLAG_WORDS
        && text.chars().all(|it| it.is_alphabetic() || it == ' ');
    (stands_between && is_flag && wording::status_in(text) == Some(Status::NotYetInForce)).then_some(line)
}

/// Where sections start with their text, each may have its heading on the line above: that line, by its section's.
fn titles_above(blocks: &[Block], openings: &BTreeMap<usize, Opening>, containers: &[usize]) -> HashMap<usize, usize> {
    let is_worded = |at: usize| !blocks[at].text.starts_with(char::is_numeric);
    let is_untitled = |at: usize| {
        let (block, is_bare) = (&blocks[at], openings[&at].length == blocks[at].text.len());
        let has_text = block.kind != BlockKind::Heading && !heads::is_title(&block.text);
        has_text || is_bare && !is_worded(at) && title_below(blocks, at, block.text.len()).is_none()
    };
    let may_be_a_title = |line: &usize| {
        let block = &blocks[*line];
        let is_plain = block.kind == BlockKind::Paragraph && levels::marker(block).is_none() && block.links.is_empty();
        let is_free = block.unit.is_none() && !openings.contains_key(line) && containers.binary_search(line).is_err();
        let is_note = block.text.starts_with(['(', '[']) && wording::is_history(&block.text);
        let is_heading = block.kind == BlockKind::Heading && heads::is_title(block.text.trim_end_matches('.'));
        is_free && !is_note && (is_heading || is_plain && heads::is_title(&block.text))
    };
    let above = |&at: &usize| Some((at, previous_main(blocks, at).filter(may_be_a_title)?));
    let mut found: HashMap<_, _> = openings.keys().filter(|&&at| is_untitled(at)).filter_map(above).collect();
    if found.len() < 2 || found.len() * 2 <= openings.len() {
        // Where few have one, it shows only by following a finished sentence.
        let is_finished = |line: usize| blocks[line].text.ends_with(['.', '。', ']']);
        found.retain(|_, line| {
            let is_words = blocks[*line].kind == BlockKind::Paragraph && !wording::has_digit(&blocks[*line].text);
            is_words && previous_main(blocks, *line).is_some_and(is_finished)
        });
    }
    found
}
