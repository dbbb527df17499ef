//! Each footnote is read after the line that cites it, as in a word processor's file, and so is part of its provision.

use std::ops::Range;

use ego_tree::NodeRef;
use foldhash::{HashMap, HashSet};
use lwd_document::{Block, BlockKind, wording};
use scraper::Node;

use super::page::{NoteMark, Page, attribute};
use super::parts::Parts;
use super::{notes, roles};

const MAX_NOTE_LINES: usize = 10;
/// A note that is cited again is read again, up to this much for the page.
const MAX_REPEATED_BYTES: usize = 1 << 20;

/// The lines of a note, and the mark that leads to it.
pub(super) struct Citation {
    from: usize,
    number: String,
    note: Range<usize>,
    /// Whether its own number links back, and so is no longer in its text.
    links_back: bool,
}

pub(super) fn mark<'a>(node: NodeRef<'a, Node>, line: usize) -> NoteMark<'a> {
    let mut tags = node.descendants().chain(node.parent()).filter_map(|it| it.value().as_element());
    let target = tags.find_map(|tag| attribute(tag, "href")?.strip_prefix('#'));
    let number = notes::short_text(node).unwrap_or_default().replace(['[', ']', '(', ')'], "");
    NoteMark { number, target, line }
}

/// In reading order. Where the source has selectors, a note has to be among what they chose.
pub(super) fn citations(page: &Page, parts: &Parts, has_selection: bool) -> Vec<Citation> {
    let wanted: HashSet<&str> = page.marks.iter().filter_map(|mark| mark.target).collect();
    let mut places: HashMap<&str, Range<usize>> = HashMap::default();
    for (at, element) in page.elements.iter().enumerate().filter(|_| !wanted.is_empty()) {
        for id in ["id", "name"].iter().filter_map(|it| attribute(element.tag, it)).filter(|id| wanted.contains(id)) {
            let holder = page.ancestry(at).find(|&it| roles::breaks_line(page.name(it))).map(|it| &parts.contents[it]);
            let held = holder.filter(|held| (1..=MAX_NOTE_LINES).contains(&held.lines));
            places.extend(held.map(|held| (id, held.first_line..held.first_line + held.lines)));
        }
    }
    let place = |mark: &NoteMark| places.get(mark.target?).cloned();
    let leads_back = |mark: &&NoteMark| place(mark).is_some_and(|it| it.end <= mark.line);
    let linking_back: HashSet<usize> = page.marks.iter().filter(leads_back).map(|mark| mark.line).collect();
    // Notes that only breaks part have one holder, which is none of them.
    let mut sharing: HashMap<usize, HashSet<&str>> = HashMap::default();
    places.iter().for_each(|(id, lines)| _ = sharing.entry(lines.start).or_default().insert(id));
    let cited = |mark: &NoteMark| {
        let note = place(mark).filter(|note| note.start > mark.line && sharing[&note.start].len() == 1)?;
        let (links_back, id) = (linking_back.contains(&note.start), mark.target?.to_lowercase());
        let is_named = links_back || ["fn", "ftn", "note"].iter().any(|word| id.contains(word));
        let is_note = |block: &Block| {
            let is_text = matches!(block.kind, BlockKind::Paragraph | BlockKind::ListItem);
            (block.kind == BlockKind::Footnote || is_text && is_named) && (block.main || !has_selection)
        };
        (page.lines[mark.line].block.main && page.lines.get(note.clone())?.iter().all(|line| is_note(&line.block)))
            .then(|| Citation { from: mark.line, number: mark.number.clone(), note, links_back })
    };
    let mut all: Vec<_> = page.marks.iter().filter_map(cited).collect();
    // A note that only another note cites stays where it is.
    let noted: HashSet<usize> = all.iter().flat_map(|it| it.note.clone()).collect();
    all.retain(|it| !noted.contains(&it.from));
    all
}

/// The page's blocks, given those of each of its lines.
pub(super) fn put_in_place(mut lines: Vec<Vec<Block>>, citations: &[Citation]) -> Vec<Block> {
    let (mut notes, mut repeated) = (HashMap::<usize, Vec<Block>>::default(), 0);
    for Citation { from, number, note, links_back } in citations {
        if let Some(known) = notes.get(&note.start) {
            repeated += known.iter().map(|block| block.text.len()).sum::<usize>();
            if repeated > MAX_REPEATED_BYTES {
                continue;
            }
        }
        let take = || lines[note.clone()].iter_mut().flat_map(std::mem::take).collect();
        let mut blocks: Vec<Block> = notes.entry(note.start).or_insert_with(take).clone();
        let unit = lines[*from].first().and_then(|block| block.unit);
        for (at, block) in blocks.iter_mut().enumerate() {
            (block.unit, block.main) = (unit, true);
            if block.kind != BlockKind::Attachment {
                let words = if at == 0 { unnumbered(&block.text, number, *links_back) } else { &block.text };
                block.text = format!("[{number}] {words}");
                (block.kind, block.nesting, block.numbering) = (BlockKind::Footnote, 0, number.len() as u16 + 3);
            }
        }
        lines[*from].append(&mut blocks);
    }
    lines.into_iter().flatten().collect()
}

fn unnumbered<'a>(text: &'a str, number: &str, links_back: bool) -> &'a str {
    let bare = text.trim_start_matches(['[', '(']).strip_prefix(number);
    let bare = bare.filter(|rest| !links_back && !rest.starts_with(char::is_numeric));
    wording::unnumbered(text).or(bare.map(|rest| rest.trim_start_matches([']', ')', '.', ' ']))).unwrap_or(text)
}
