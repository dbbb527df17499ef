//! Text into terms. Documents and queries are cut by the same rules.

use std::ops::Range;

use rust_stemmers::{Algorithm, Stemmer};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};
use whatlang::{Detector, Lang};

/// A text is stemmed in its own language. A query does not show its language, so it is stemmed in each.
pub(crate) const LANGUAGES: [(Lang, Algorithm); 7] = [
    (Lang::Eng, Algorithm::English),
    (Lang::Fra, Algorithm::French),
    (Lang::Deu, Algorithm::German),
    (Lang::Spa, Algorithm::Spanish),
    (Lang::Ita, Algorithm::Italian),
    (Lang::Por, Algorithm::Portuguese),
    (Lang::Nld, Algorithm::Dutch),
];
const LONGEST_WORD: usize = 60;
const SAMPLE_BYTES: usize = 2_000;

/// Chinese, Japanese, Korean and Thai. Each character is a term, and a word is a phrase of them.
pub(crate) fn stands_alone(c: char) -> bool {
    matches!(c, '\u{e00}'..='\u{e7f}' | '\u{3040}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{2ffff}')
}

/// The bytes of each word. A figure keeps its separators, so that 1,200 is one word.
pub(crate) fn spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = next + text[next..].find(char::is_alphanumeric)?;
        let mut chars = text[start..].char_indices().peekable();
        let (_, mut last) = chars.next()?;
        next = start + last.len_utf8();
        while let Some((at, c)) = chars.next().filter(|(_, c)| !stands_alone(last) && !stands_alone(*c)) {
            let groups = c == ',' && last.is_ascii_digit() && chars.peek().is_some_and(|(_, c)| c.is_ascii_digit());
            if !(c.is_alphanumeric() || groups || (!c.is_ascii() && is_combining_mark(c))) {
                break;
            }
            (next, last) = (start + at + c.len_utf8(), c);
        }
        Some(start..next)
    })
}

/// In lower case, and without accents or a figure's separators. Stored indexes hold these, so the rule cannot change.
pub(crate) fn folded(word: &str) -> String {
    let word = &word[..word.floor_char_boundary(LONGEST_WORD)];
    match word.is_ascii() {
        true => word.to_ascii_lowercase().replace(',', ""),
        false if word.starts_with(stands_alone) => word.nfkc().collect(),
        false => word
            .nfkd()
            .filter(|c| !matches!(c, '\u{300}'..='\u{36f}' | ',' | ' '))
            .flat_map(char::to_lowercase)
            .collect(),
    }
}

/// Folded first, so that a word that is typed without its accents has the same stem.
pub(crate) fn term(word: &str, language: Algorithm) -> String {
    Stemmer::create(language).stem(&folded(word)).into_owned()
}

pub(crate) fn language_of(text: &str) -> Algorithm {
    let detector = Detector::with_allowlist(LANGUAGES.map(|(language, _)| language).into());
    let found = detector.detect(&text[..text.floor_char_boundary(SAMPLE_BYTES)]).filter(whatlang::Info::is_reliable);
    let known = found.and_then(|found| LANGUAGES.into_iter().find(|(language, _)| *language == found.lang()));
    known.map_or(Algorithm::English, |(_, algorithm)| algorithm)
}
