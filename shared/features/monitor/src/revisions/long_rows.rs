//! A very long paragraph as several rows of a diff, so that it pages, and what did not change in it folds away.

use std::collections::VecDeque;

use lwd_compare::{DiffRow, DiffSpan};
use lwd_platform::validate::words_within;

/// In bytes, on one side.
const LONGEST_WHOLE: usize = 20_000;
const PIECE: usize = 2_000;

/// What is left of one side, as texts that are changed or not.
struct Side<'a>(VecDeque<(&'a str, bool)>);

impl<'a> Side<'a> {
    fn of(spans: &'a [DiffSpan]) -> Self {
        Self(spans.iter().map(|span| (span.text.as_str(), span.changed)).collect())
    }

    /// Moves the start of the next text to `spans`, at a word's end if the piece ends there.
    fn give(&mut self, spans: &mut Vec<DiffSpan>, bytes: usize, ends_piece: bool) {
        let Some((text, changed)) = self.0.pop_front() else { return };
        let end = if ends_piece { words_within(text, bytes).len() } else { text.ceil_char_boundary(bytes) };
        match spans.last_mut().filter(|last| last.changed == changed) {
            Some(last) => last.text += &text[..end],
            None => spans.push(DiffSpan { text: text[..end].to_owned(), changed }),
        }
        if end < text.len() {
            self.0.push_front((&text[end..], changed));
        }
    }
}

/// The two sides keep step over what is unchanged, and one goes on alone over what only it has.
fn next_piece<'a>(before: &mut Side<'a>, after: &mut Side<'a>) -> Option<DiffRow> {
    let (mut row, mut room) = (DiffRow { changed: false, before: Vec::new(), after: Vec::new() }, PIECE);
    while room > 0 {
        let (old, new) = match (before.0.front().copied(), after.0.front().copied()) {
            (Some(old @ (_, true)), Some((_, false))) => (Some(old), None),
            (Some((_, false)), Some(new @ (_, true))) => (None, Some(new)),
            both => both,
        };
        let Some(bytes) = old.into_iter().chain(new).map(|(text, _)| text.len().min(room)).min() else { break };
        room -= bytes;
        for (side, spans, next) in [(&mut *before, &mut row.before, old), (&mut *after, &mut row.after, new)] {
            if let Some((_, changed)) = next {
                side.give(spans, bytes, room == 0);
                row.changed |= changed;
            }
        }
    }
    (room < PIECE).then_some(row)
}

/// The row itself, or its pieces in order.
pub(super) fn in_pieces(row: DiffRow) -> Vec<DiffRow> {
    let length = |spans: &[DiffSpan]| spans.iter().map(|span| span.text.len()).sum::<usize>();
    if length(&row.before).max(length(&row.after)) <= LONGEST_WHOLE {
        return vec![row];
    }
    let (mut before, mut after) = (Side::of(&row.before), Side::of(&row.after));
    let mut pieces: Vec<_> = std::iter::from_fn(|| next_piece(&mut before, &mut after)).collect();
    // A row can differ in no single word.
    if pieces.iter().all(|piece| !piece.changed) {
        pieces.iter_mut().for_each(|piece| piece.changed = row.changed);
    }
    pieces
}
