//! Two versions laid out for reading.

use std::ops::Range;

use lwd_document::Document;

use super::align::{Alignment, Fate};
use super::asides::Asides;
use super::key::key;
use super::pairing::{NEW, OLD, Pairing};
use super::words;
use crate::{DiffRow, DiffSpan};

/// The whole readable text of both versions, line against line, with the words that differ marked. What is
/// new around it comes last.
pub fn side_by_side(before: &Document, after: &Document) -> Vec<DiffRow> {
    let pairing = Pairing::of(before, after);
    let alignment = Alignment::of(&pairing);
    let asides = Asides::of(&alignment);
    let around = alignment.new.fates.iter().enumerate().filter(|(at, _)| asides.is_news(*at));
    let around = around.filter_map(|(at, fate)| match *fate {
        Fate::Edited(old) => (!alignment.old.blocks[old].main).then_some([Some(old), Some(at)]),
        _ => Some([None, Some(at)]),
    });
    lines(&alignment).into_iter().chain(around).map(|line| row(&alignment, line)).collect()
}

/// The same for the whole of the section that this citation stands in, with its rows. Empty if there is none.
pub fn redline(before: &Document, after: &Document, citation: &str) -> Vec<DiffRow> {
    let pairing = Pairing::of(before, after);
    let cited = |side: usize| pairing.documents[side].section_of(pairing.documents[side].provision(citation)?);
    // The number of a section that is gone may have passed to the next.
    let sections = match cited(OLD).filter(|&old| pairing.partner(OLD, old).is_none()) {
        Some(gone) => [Some(gone), cited(NEW).filter(|&new| pairing.partner(NEW, new).is_none())],
        None => {
            let new = cited(NEW).or_else(|| pairing.partner(OLD, cited(OLD)?));
            [new.and_then(|new| pairing.partner(NEW, new)), new]
        }
    };
    let is_in = |side: usize, line: &Line| {
        let (document, unit) =
            (pairing.documents[side], line[side].and_then(|at| pairing.documents[side].blocks[at].unit));
        unit.is_some_and(|unit| document.ancestry(unit).any(|it| Some(it) == sections[side]))
    };
    let alignment = Alignment::of(&pairing);
    lines(&alignment)
        .into_iter()
        .filter(|line| is_in(OLD, line) || is_in(NEW, line))
        .map(|it| row(&alignment, it))
        .collect()
}

/// A block of each version.
type Line = [Option<usize>; 2];

fn lines(Alignment { old, new }: &Alignment) -> Vec<Line> {
    let counterpart = |fate: Fate| if let Fate::Kept(other) | Fate::Edited(other) = fate { Some(other) } else { None };
    // A unit's block stands beside its counterpart wherever that has moved to.
    let follows = |from: usize| {
        old.blocks[from].unit.is_some() && counterpart(old.fates[from]).is_some_and(|to| new.blocks[to].main)
    };
    let mut lines = Vec::with_capacity(new.blocks.len());
    let mut waiting = old.indices(true).into_iter().filter(|&from| !follows(from)).peekable();
    // Each side keeps its own order, so two passages share a row only if they cross no unchanged one.
    let mut next_kept = vec![usize::MAX; new.blocks.len() + 1];
    for index in (0..new.blocks.len()).rev() {
        next_kept[index] = match new.fates[index] {
            Fate::Kept(other) if new.blocks[index].main && !follows(other) => other,
            _ => next_kept[index + 1],
        };
    }
    let mut reached = 0;
    for index in new.indices(true) {
        let other = counterpart(new.fates[index]).filter(|&other| old.blocks[other].main);
        let is_next = |gone: usize| (reached..gone).all(|between| !old.blocks[between].main || !follows(between));
        let limit = other.filter(|&other| follows(other));
        let is_due = |&next: &usize| {
            counterpart(old.fates[next]).is_none() && limit.map_or_else(|| is_next(next), |limit| next < limit)
        };
        lines.extend(std::iter::from_fn(|| waiting.next_if(is_due)).map(|gone| [Some(gone), None]));
        let is_in_order =
            |&other: &usize| other <= next_kept[index] && waiting.peek().is_some_and(|&next| next <= other);
        let passage = other.filter(|_| limit.is_none()).filter(is_in_order);
        if let Some(passage) = passage {
            lines.extend(waiting.by_ref().take_while(|&next| next < passage).map(|gone| [Some(gone), None]));
        }
        reached = limit.or(passage).map_or(reached, |other| other + 1);
        lines.push([limit.or(passage), Some(index)]);
    }
    lines.extend(waiting.map(|gone| [Some(gone), None]));
    lines
}

fn row(Alignment { old, new }: &Alignment, line: Line) -> DiffRow {
    let [before, after] =
        [(old, line[OLD]), (new, line[NEW])].map(|(side, at)| at.map_or("", |at| &side.blocks[at].text));
    let changed = match line {
        [Some(_), Some(_)] => before != after && key(before) != key(after),
        [Some(from), None] => old.fates[from] != Fate::Recut,
        [_, to] => to.is_some_and(|to| new.fates[to] != Fate::Recut),
    };
    let [gone, added] = if changed { words::differences(before, after) } else { Default::default() };
    DiffRow { changed, before: spans(before, &gone), after: spans(after, &added) }
}

fn spans(text: &str, changed: &[Range<usize>]) -> Vec<DiffSpan> {
    let cuts = changed.iter().flat_map(|range| [(range.start, false), (range.end, true)]).chain([(text.len(), false)]);
    let mut start = 0;
    let span = |(end, changed)| DiffSpan { text: text[std::mem::replace(&mut start, end)..end].to_owned(), changed };
    cuts.map(span).filter(|span| !span.text.is_empty()).collect()
}
