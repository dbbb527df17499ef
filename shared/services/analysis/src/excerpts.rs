//! Where two texts differ, and as much of that as there is room to show.

use std::ops::Range;

use lwd_compare::{differing_runs, shared_ends};
use lwd_document::{sentences::sentences, values_in, words::comparable};

/// How much of a changed text can be shown, and how many unchanged words stay around the difference.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub chars: usize,
    pub context_words: usize,
}

/// One run of words that differs, in each version.
pub(crate) struct Hunk {
    /// Without case, typography and the punctuation around them.
    pub words: [Vec<String>; 2],
    /// Their bytes; none on a side that has no words.
    pub spans: [Option<Range<usize>>; 2],
}

pub(crate) fn hunks(texts: [&str; 2]) -> Vec<Hunk> {
    let [(old_spans, old), (new_spans, new)] = texts.map(|text| {
        let mut end = 0;
        let keyed = words(text).into_iter().map(|word| {
            end += word.len();
            let key = comparable(word).trim_matches(|c| ".,;:!?()[]'-*•…。、，".contains(c)).to_owned();
            (end - word.len()..end, key)
        });
        keyed.filter(|(_, key)| !key.is_empty()).unzip::<_, _, Vec<_>, Vec<_>>()
    });
    let bytes = |spans: &[Range<usize>]| Some(spans.first()?.start..spans.last()?.end);
    let hunk = |[gone, come]: [Range<usize>; 2]| Hunk {
        words: [old[gone.clone()].to_vec(), new[come.clone()].to_vec()],
        spans: [bytes(&old_spans[gone]), bytes(&new_spans[come])],
    };
    differing_runs(&old, &new).into_iter().map(hunk).collect()
}

/// What became of some wording, short enough to show.
pub(crate) enum Rewording {
    Added(String),
    Removed(String),
    Replaced([String; 2]),
}

impl Rewording {
    pub(crate) fn of(sides: [Option<&str>; 2], room: Room) -> Rewording {
        let shown = |text: &str| shorten_to(text, room.chars);
        match sides {
            [Some(old), Some(new)] if let Some(added) = extra_sentences(old, new) => Self::Added(shown(added)),
            [Some(old), Some(new)] if let Some(gone) = extra_sentences(new, old) => Self::Removed(shown(gone)),
            [Some(old), Some(new)] => Self::Replaced(difference(old, new, room)),
            [Some(old), None] => Self::Removed(shown(old)),
            [None, new] => Self::Added(shown(new.unwrap_or_default())),
        }
    }
}

/// The whole sentences that `longer` has in one place, if it is otherwise `shorter`. A "not" needs its context.
fn extra_sentences<'a>(shorter: &str, longer: &'a str) -> Option<&'a str> {
    let [few, many] = [shorter, longer].map(|text| sentences(text, &values_in(text)));
    let plain = |text: &str, spans: &[Range<usize>]| -> Vec<_> {
        spans.iter().map(|span| comparable(&text[span.clone()])).collect()
    };
    let (head, tail) = shared_ends(&plain(shorter, &few), &plain(longer, &many), PartialEq::eq);
    let extra = &many[head..many.len() - tail];
    Some(&longer[extra.first()?.start..extra.last()?.end]).filter(|_| head + tail == few.len())
}

/// Both texts, cut down to where they differ if they are too long to show whole.
pub(crate) fn difference(before: &str, after: &str, room: Room) -> [String; 2] {
    if before.chars().count().max(after.chars().count()) <= room.chars {
        return [before, after].map(|text| shorten_to(text, room.chars));
    }
    around_difference(before, after, room.context_words).map(|text| shorten_to(&text, room.chars))
}

/// Both texts from their first difference to their last, with some words on either side.
pub(crate) fn around_difference(before: &str, after: &str, context_words: usize) -> [String; 2] {
    let (old, new) = (words(before), words(after));
    let (head, tail) = shared_ends(&old, &new, PartialEq::eq);
    let (head, tail) = (head.saturating_sub(context_words), tail.saturating_sub(context_words));
    let mark = |left_out: usize| if left_out > 0 { "…" } else { "" };
    [old, new].map(|words| format!("{}{}{}", mark(head), words[head..words.len() - tail].concat().trim(), mark(tail)))
}

/// In scripts without spaces, each character counts as a word.
fn words(text: &str) -> Vec<&str> {
    text.split_inclusive(|c: char| c.is_whitespace() || c >= '\u{2e80}').collect()
}

pub(crate) fn shorten_to(text: &str, chars: usize) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let Some((end, _)) = text.char_indices().nth(chars) else { return text };
    let end = text[..end].rfind(' ').filter(|space| *space > end / 2).unwrap_or(end);
    format!("{}…", &text[..end])
}

/// A summary that leaves some changes out says so.
pub(crate) fn and_more(summary: &str, unsaid: usize) -> String {
    match unsaid {
        0 => summary.to_owned(),
        1 => format!("{summary}, and 1 more change"),
        more => format!("{summary}, and {more} more changes"),
    }
}
