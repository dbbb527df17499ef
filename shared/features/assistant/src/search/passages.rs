//! The passages that show why something was found.

use std::{collections::HashSet, ops::Range};

use lwd_document::{Document, UnitRef};
use lwd_facts::{Anchor, anchor_at};
use lwd_index::Query;
use serde::Serialize;
use utoipa::ToSchema;

const MOST_PASSAGES: usize = 2;
const BYTES_BEFORE: usize = 80;
const BYTES_IN_ALL: usize = 260;

/// A piece of a title or a passage.
#[derive(Serialize, ToSchema)]
#[schema(as = SearchSpan)]
pub(crate) struct Span {
    text: String,
    /// It is one of the words that were looked for.
    hit: bool,
}

#[derive(Serialize, ToSchema)]
#[schema(as = SearchPassage)]
pub(crate) struct Passage {
    text: String,
    /// The same text, in pieces.
    spans: Vec<Span>,
    pub page: Option<u32>,
    /// The first of the words that were looked for.
    pub anchor: Anchor,
    /// The provision, entry or row that it stands in.
    unit: Option<UnitRef>,
}

pub(crate) fn spans(text: &str, window: Range<usize>, found: &[(usize, Range<usize>)]) -> Vec<Span> {
    let (mut spans, mut at) = (Vec::new(), window.start);
    for (_, hit) in found.iter().filter(|(_, hit)| hit.start >= window.start && hit.end <= window.end) {
        spans.extend([(at..hit.start, false), (hit.clone(), true)]);
        at = hit.end;
    }
    spans.push((at..window.end, false));
    spans
        .into_iter()
        .filter(|(span, _)| !span.is_empty())
        .map(|(span, hit)| Span { text: text[span].to_owned(), hit })
        .collect()
}

/// Whole words around a match, where the script has spaces.
fn window(text: &str, hit: &Range<usize>) -> Range<usize> {
    let start = text.floor_char_boundary(hit.start.saturating_sub(BYTES_BEFORE));
    let start = text[start..hit.start].find(' ').filter(|_| start > 0).map_or(start, |space| start + space + 1);
    let end = text.ceil_char_boundary((start + BYTES_IN_ALL).max(hit.end));
    start..text[hit.end..end].rfind(' ').filter(|_| end < text.len()).map_or(end, |space| hit.end + space)
}

/// Those with the most of the query's different words, and of equals the first.
pub(crate) fn best(document: &Document, query: &Query) -> Vec<Passage> {
    let mut candidates = Vec::new();
    for (index, block) in document.blocks.iter().enumerate().filter(|(_, block)| block.main) {
        let found = query.matches(&block.text);
        let variety = |first: &usize| {
            let near = found[*first..]
                .iter()
                .take_while(|(_, hit)| hit.end <= found[*first].1.start + BYTES_IN_ALL - BYTES_BEFORE);
            near.map(|(part, _)| part).collect::<HashSet<_>>().len()
        };
        if let Some(first) = (0..found.len()).rev().max_by_key(variety) {
            candidates.push((variety(&first), index, first, found));
        }
    }
    candidates.sort_by_key(|(variety, ..)| std::cmp::Reverse(*variety));
    let passage = |(_, index, first, found): (usize, usize, usize, Vec<(usize, Range<usize>)>)| {
        let (text, hit) = (&document.blocks[index].text, found[first].1.clone());
        let (window, anchor) = (window(text, &hit), anchor_at(document, index, hit));
        // A publisher's address is not fit to be a link as it stands.
        let unit = document.cite_block(index as u32).map(|unit| UnitRef { url: None, ..unit });
        Passage {
            text: text[window.clone()].to_owned(),
            spans: spans(text, window, &found),
            page: anchor.page,
            anchor,
            unit,
        }
    };
    candidates.into_iter().take(MOST_PASSAGES).map(passage).collect()
}
