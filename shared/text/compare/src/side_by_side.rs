//! Two versions laid out for reading.

use std::ops::Range;

use lwd_document::Document;

use super::align::{Alignment, Fate};
use super::words;
use crate::{DiffRow, DiffSpan};

/// The whole readable text of both versions, line against line, with the words that differ marked.
pub fn side_by_side(before: &Document, after: &Document) -> Vec<DiffRow> {
    let Alignment { old, new } = Alignment::of(before, after);
    let (old_main, new_main) = (old.indices(true), new.indices(true));
    let mut rows = Vec::with_capacity(new_main.len());
    let mut waiting = old_main.iter().copied().peekable();
    let whole = |text: &str, changed| vec![DiffSpan { text: text.to_owned(), changed }];
    let old_only = |index: usize| {
        let changed = old.fates[index] != Fate::Recut;
        DiffRow { changed, before: whole(&old.blocks[index].text, changed), after: Vec::new() }
    };
    // Each side keeps its own order, so a pair shares a row only if it crosses no unchanged line.
    let mut next_kept = vec![usize::MAX; new.blocks.len() + 1];
    for index in (0..new.blocks.len()).rev() {
        next_kept[index] = match new.fates[index] {
            Fate::Kept(other) if new.blocks[index].main => other,
            _ => next_kept[index + 1],
        };
    }
    for index in new_main {
        let text = &new.blocks[index].text;
        while let Some(gone) = waiting.next_if(|&next| matches!(old.fates[next], Fate::Alone | Fate::Recut)) {
            rows.push(old_only(gone));
        }
        let other = match new.fates[index] {
            Fate::Kept(other) | Fate::Edited(other) => Some(other),
            _ => None,
        };
        let is_in_order =
            |&other: &usize| other <= next_kept[index] && waiting.peek().is_some_and(|&next| next <= other);
        let Some(other) = other.filter(|&other| old.blocks[other].main).filter(is_in_order) else {
            let changed = new.fates[index] != Fate::Recut;
            rows.push(DiffRow { changed, before: Vec::new(), after: whole(text, changed) });
            continue;
        };
        rows.extend(waiting.by_ref().take_while(|&next| next < other).map(old_only));
        let earlier = &old.blocks[other].text;
        let changed = old.ids[other] != new.ids[index];
        let [gone, added] = if changed { words::differences(earlier, text) } else { Default::default() };
        rows.push(DiffRow { changed, before: spans(earlier, &gone), after: spans(text, &added) });
    }
    rows.extend(waiting.map(old_only));
    rows
}

/// The same for the whole of the section that this citation stands in.
pub fn redline(before: &Document, after: &Document, _citation: &str) -> Vec<DiffRow> {
    side_by_side(before, after)
}

fn spans(text: &str, changed: &[Range<usize>]) -> Vec<DiffSpan> {
    let cuts = changed.iter().flat_map(|range| [(range.start, false), (range.end, true)]).chain([(text.len(), false)]);
    let mut start = 0;
    let span = |(end, changed)| DiffSpan { text: text[std::mem::replace(&mut start, end)..end].to_owned(), changed };
    cuts.map(span).filter(|span| !span.text.is_empty()).collect()
}
