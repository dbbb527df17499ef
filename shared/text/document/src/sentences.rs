//! Cutting a block into sentences, and sentences into pieces that fit a quote, a chunk or a prompt.

use std::ops::Range;

use super::Value;

/// The longest quote of a built-in fact, in characters.
pub const MAX_QUOTE_CHARS: usize = 300;

const ABBREVIATIONS: [&str; 38] = [
    "abs", "approx", "art", "bzw", "ca", "cf", "co", "corp", "dr", "etc", "excl", "ggf", "inc", "incl", "inkl", "ltd",
    "max", "min", "mio", "mr", "mrd", "mrs", "ms", "no", "nos", "nr", "para", "pp", "reg", "rev", "sec", "sr", "sra",
    "st", "vgl", "vol", "vs", "zzgl",
];

/// The values of a text, in order.
pub type Values<'a> = &'a [(Range<usize>, Value)];

fn is_inside(values: Values, at: usize) -> bool {
    values.get(values.partition_point(|(span, _)| span.end <= at)).is_some_and(|(span, _)| span.start < at)
}

/// The signs that can end a sentence, with their offsets. They are found by their first bytes, without decoding the rest.
fn stops(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let starts = text.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'.' | b'!' | b'?' | 0xE3 | 0xEF));
    let signs = starts.map(|(at, _)| (at, &text[at..text.ceil_char_boundary(at + 1)]));
    signs.filter(|(_, sign)| sign.is_ascii() || matches!(*sign, "。" | "！" | "？"))
}

/// The sentences of a text. None ends inside a value, such as "1. Mai 2026".
pub fn sentences(text: &str, values: Values) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut start = 0;
    for (at, sign) in stops(text) {
        let after_sign = at + sign.len();
        if after_sign <= start {
            continue;
        }
        let end = text.len() - text[after_sign..].trim_start_matches([')', '"', '”', '’', '」']).len();
        let next = text.len() - text[end..].trim_start().len();
        let opens = next > end && text[next..].starts_with(|c: char| !c.is_lowercase() && c != '(');
        if (!sign.is_ascii() || (opens && ends_sentence(&text[start..at]))) && !is_inside(values, end) {
            found.push(start..end);
            start = next;
        }
    }
    if start < text.len() {
        found.push(start..text.len());
    }
    found
}

/// The sentences of one block's text.
pub fn sentences_of(text: &str) -> impl Iterator<Item = &str> {
    sentences(text, &super::values_in(text)).into_iter().map(|span| &text[span])
}

fn ends_sentence(before: &str) -> bool {
    let word = before.rsplit([' ', '(']).next().unwrap_or_default();
    let is_numbering = word.len() == before.len() && (word.len() <= 3 || !word.contains(char::is_alphabetic));
    let last_part = word.rsplit('.').next().unwrap_or_default();
    let is_initial = last_part.chars().count() == 1 && last_part.chars().all(char::is_alphabetic);
    let is_short_form = word.len() <= 6 && ABBREVIATIONS.iter().any(|short| short.eq_ignore_ascii_case(word));
    !(is_numbering || is_initial || is_short_form)
}

/// A sentence or a table row, or as much of one as can be quoted.
#[derive(Clone)]
pub struct Piece {
    pub span: Range<usize>,
    /// Whether it is a further piece of the one before it.
    pub continues: bool,
}

pub fn pieces(text: &str, wholes: impl Iterator<Item = Range<usize>>, values: Values) -> Vec<Piece> {
    let cut = wholes.flat_map(|whole| quotable(text, whole, values).into_iter().enumerate());
    cut.map(|(index, span)| Piece { span, continues: index > 0 }).collect()
}

/// The sentences of a text, each in pieces of at most `longest` characters.
pub fn sentences_within(text: &str, values: Values, longest: usize) -> Vec<Range<usize>> {
    sentences(text, values).into_iter().flat_map(|whole| cut(text, whole, values, longest)).collect()
}

pub fn quotable(text: &str, span: Range<usize>, values: Values) -> Vec<Range<usize>> {
    cut(text, span, values, MAX_QUOTE_CHARS)
}

/// Cuts a span that is too long, at the strongest break that leaves a fair piece on both sides.
fn cut(text: &str, span: Range<usize>, values: Values, longest: usize) -> Vec<Range<usize>> {
    let mut pieces = Vec::new();
    let mut start = span.start;
    while span.end - start > longest
        && let Some((limit, _)) = text[start..span.end].char_indices().nth(longest)
    {
        let window = &text[start..start + limit];
        let last_break = |sign: &str, from: usize, leave: usize| {
            let cuts = window.rmatch_indices(sign).map(|(at, _)| start + at + sign.trim_end().len());
            cuts.take_while(|cut| *cut >= start + from).find(|cut| span.end - cut >= leave && !is_inside(values, *cut))
        };
        let cut = [" | ", "; ", "；", ": ", ", ", "，", " "]
            .iter()
            .find_map(|sign| last_break(sign, limit / 2, 60))
            .or_else(|| last_break(" ", 1, 0))
            .or_else(|| window.char_indices().rev().map(|(at, _)| start + at).find(|at| !is_inside(values, *at)))
            .filter(|cut| *cut > start)
            .unwrap_or(start + limit);
        pieces.push(start..start + text[start..cut].trim_end_matches([' ', '|']).len());
        start = span.end - text[cut..span.end].trim_start().len();
    }
    pieces.push(start..span.end);
    pieces.retain(|piece| !piece.is_empty());
    pieces
}
