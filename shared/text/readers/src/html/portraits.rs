//! What each element of a page is, so that a chosen one can be found again after the page has changed.

use ego_tree::NodeId;
use lwd_document::{Part, SAMPLED_WORDS, wording, words};

use super::page::{Line, Page};
use super::parts::Parts;
use super::regions::{Names, can_be_region};

/// A line in bold up to this length heads what follows, below any real heading.
const BOLD_HEADING_BYTES: usize = 100;

pub(super) struct Portraits<'a> {
    page: &'a Page<'a>,
    parts: &'a Parts,
    names: &'a Names<'a>,
    lines: Vec<Sketch>,
}

struct Sketch {
    /// The hash of all its words but for numbers, and that of the numbers.
    wording: u32,
    figures: u32,
    words: Vec<u32>,
    /// The heading that it stands under.
    under: Option<usize>,
    /// Of a heading: the first line that is no longer under it.
    end: Option<usize>,
}

impl Sketch {
    fn of(line: &Line) -> Self {
        let text = line.block.text.as_str();
        let unnumbered = wording::unnumbered(text).filter(|_| line.block.level > 0).unwrap_or(text);
        let (mut sample, mut buffer, mut all) = (Vec::new(), String::new(), 0u32);
        for (_, word) in words::words(unnumbered).filter(|(_, word)| !wording::has_digit(word)) {
            let hash = Part::hash(words::fold_into(word, &mut buffer).chars());
            all = all.wrapping_mul(31).wrapping_add(hash);
            add(&mut sample, hash);
        }
        let marker = &text[..text.len() - unnumbered.len()];
        let mut figures = marker.chars().chain(unnumbered.chars().filter(|it| it.is_numeric())).peekable();
        let figures = if figures.peek().is_some() { Part::hash(figures) } else { 0 };
        Self { wording: (all & 0xFF_FFFF).max(1), figures, words: sample, under: None, end: None }
    }
}

/// Keeps the lowest hashes, and says whether this one is low enough.
fn add(sample: &mut Vec<u32>, hash: u32) -> bool {
    if sample.get(SAMPLED_WORDS - 1).is_some_and(|&highest| highest < hash) {
        return false;
    }
    if let Err(at) = sample.binary_search(&hash) {
        sample.insert(at, hash);
        sample.truncate(SAMPLED_WORDS);
    }
    true
}

/// A heading that links to another page is a teaser's, and changes with it.
fn rank(line: &Line) -> Option<u8> {
    let is_bold = line.tally.bold == line.tally.all && line.tally.all <= BOLD_HEADING_BYTES;
    let rank = Some(line.block.level).filter(|&level| level > 0).or(is_bold.then_some(7));
    rank.filter(|_| line.tally.linked - line.tally.jumps < line.tally.all)
}

impl<'a> Portraits<'a> {
    pub fn of(page: &'a Page<'a>, parts: &'a Parts, names: &'a Names<'a>) -> Self {
        let mut lines: Vec<Sketch> = page.lines.iter().map(Sketch::of).collect();
        let mut open: Vec<(usize, u8)> = Vec::new();
        for (at, line) in page.lines.iter().enumerate() {
            let own = rank(line);
            while let Some((closed, _)) = open.pop_if(|(_, above)| own.is_some_and(|own| own <= *above)) {
                lines[closed].end = Some(at);
            }
            lines[at].under = open.last().map(|(heading, _)| *heading);
            lines[at].end = own.map(|_| usize::MAX);
            open.extend(own.map(|own| (at, own)));
        }
        Self { page, parts, names, lines }
    }

    /// Without its name and its rival. `None` if it holds no line of its own.
    pub fn part(&self, element: usize) -> Option<Part> {
        let (held, tag) = (&self.parts.contents[element], self.page.elements[element].tag);
        let lines = self.lines.get(held.first_line..)?.get(..held.lines)?;
        let (first, end) = (lines.first()?, held.first_line + held.lines);
        // The heading of the first of several sections is not that of what holds them all.
        let heading = Some(first).filter(|first| first.end.is_some_and(|last| last >= end));
        let (mut words, mut figures) = (Vec::new(), 0u32);
        for line in &lines[usize::from(heading.is_some())..] {
            figures = figures.wrapping_mul(31).wrapping_add(line.figures);
            line.words.iter().all(|&word| add(&mut words, word));
        }
        let wording = |line: Option<usize>| line.and_then(|at| self.lines.get(at)).map_or(0, |line| line.wording);
        Some(Part {
            tag: tag.name().to_owned(),
            mark: self.names.mark(tag),
            heading: heading.map_or(0, |line| line.wording),
            number: heading.map_or(0, |line| line.figures),
            setting: [first.under, held.first_line.checked_sub(1), Some(end)].map(wording),
            figures: figures & 0xFF_FFFF,
            bytes: held.tally.all as u32,
            words,
            ..Part::default()
        })
    }

    /// The same for several, each with how like it the likest of the others is.
    pub fn among(&self, elements: &[Option<usize>]) -> Vec<Option<Part>> {
        let mut all: Vec<_> =
            elements.iter().map(|&element| element.and_then(|it| Some((it, self.part(it)?)))).collect();
        for at in 0..all.len() {
            let Some((Some((element, part)), later)) = all[at..].split_first_mut() else { continue };
            let end = self.page.elements[*element].end;
            for (_, other) in later.iter_mut().flatten().filter(|(other, _)| *other >= end) {
                let likeness = part.likeness(other);
                (part.rival, other.rival) = (part.rival.max(likeness), other.rival.max(likeness));
            }
        }
        all.into_iter().map(|it| it.map(|(_, part)| part)).collect()
    }

    /// Where each of these parts is now: nowhere, in one place, or in several that are copies of it.
    pub fn find(&self, wanted: &[&Part]) -> Vec<Vec<NodeId>> {
        let mut best = vec![(None, Vec::<usize>::new()); wanted.len()];
        let elements = (1..self.page.elements.len()).filter(|&at| can_be_region(self.page.elements[at].tag));
        for (element, candidate) in elements.filter_map(|at| Some((at, self.part(at)?))) {
            for (part, (best, places)) in wanted.iter().zip(&mut best) {
                let fit = part.fit(&candidate);
                let is_within = places.last().is_some_and(|&last| self.page.span(last).contains(&element));
                if fit > *best {
                    (*best, *places) = (fit, vec![element]);
                } else if fit.is_some() && fit == *best && !is_within {
                    places.push(element);
                }
            }
        }
        let nodes = |places: Vec<usize>| places.into_iter().map(|at| self.page.elements[at].node).collect();
        let is_certain = |fit: Option<lwd_document::Fit>, count| count == 1 || fit.is_some_and(|fit| fit.is_copy);
        best.into_iter().map(|(fit, at)| if is_certain(fit, at.len()) { nodes(at) } else { Vec::new() }).collect()
    }
}
