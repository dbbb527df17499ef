//! What someone typed: words, "phrases" and -exclusions. Nothing in it is an error.

use std::ops::Range;

use rust_stemmers::Algorithm;

use crate::words::{LANGUAGES, folded, language_of, spans, term};

const MOST_PARTS: usize = 32;
const LONGEST_PHRASE: usize = 32;
/// A word shares this many letters with its stem, which spares stemming most words of a text.
const SHARED_WITH_STEM: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strictness {
    /// For a search box.
    AllWords,
    /// For a question.
    AnyWord,
}

/// A word or a phrase.
#[derive(Debug, Clone)]
pub(crate) struct Part {
    /// Its terms in each language, without repeats.
    pub spellings: Vec<Vec<String>>,
    pub excluded: bool,
}

#[derive(Debug, Clone)]
pub struct Query {
    pub(crate) parts: Vec<Part>,
    pub(crate) strictness: Strictness,
    /// Of the text that [`Query::matches`] looks in.
    language: Algorithm,
}

impl Part {
    fn new(text: &str, excluded: bool) -> Option<Self> {
        let words: Vec<_> = spans(text).take(LONGEST_PHRASE).map(|span| &text[span]).collect();
        let mut spellings: Vec<Vec<_>> =
            LANGUAGES.map(|(_, language)| words.iter().map(|word| term(word, language)).collect()).into();
        spellings.sort();
        spellings.dedup();
        (!words.is_empty()).then_some(Self { spellings, excluded })
    }

    fn has_at(&self, place: usize, word: &str, language: Algorithm) -> bool {
        let terms = || self.spellings.iter().map(|terms| &terms[place]);
        let could_be = |term: &String| {
            term.bytes()
                .zip(word.bytes())
                .take(SHARED_WITH_STEM)
                .all(|(a, b)| a == b.to_ascii_lowercase() || !b.is_ascii() || b == b',')
        };
        terms().any(could_be) && {
            let plain = folded(word);
            let is_near = |term: &String| {
                term.bytes().zip(plain.bytes()).take(term.len().saturating_sub(2).max(1)).all(|(a, b)| a == b)
            };
            terms().any(is_near) && terms().any(|known| *known == term(word, language))
        }
    }
}

impl Query {
    /// Words that are joined without a space, as in `I-130` or in Chinese, are a phrase too.
    pub fn parse(text: &str, strictness: Strictness) -> Self {
        let (mut parts, mut excludes_next) = (Vec::new(), false);
        for (place, piece) in text.split(['"', '“', '”', '„', '「', '」']).enumerate() {
            if place % 2 == 1 {
                parts.extend(Part::new(piece, excludes_next));
            } else {
                let excludes = |word: &str| word.starts_with('-') && strictness == Strictness::AllWords;
                parts.extend(piece.split_whitespace().filter_map(|word| Part::new(word, excludes(word))));
                excludes_next = piece == "-" || piece.ends_with(" -");
            }
        }
        parts.truncate(MOST_PARTS);
        Self { parts, strictness, language: Algorithm::English }
    }

    /// For finding it in parts of this text, whose words are then stemmed as the index stems them.
    #[must_use]
    pub fn within(&self, text: &str) -> Self {
        Self { language: language_of(text), ..self.clone() }
    }

    pub fn is_empty(&self) -> bool {
        self.parts.iter().all(|part| part.excluded)
    }

    /// Where a text has the query's words and phrases, in order and without overlaps, each with the number of its part.
    pub fn matches(&self, text: &str) -> Vec<(usize, Range<usize>)> {
        let (words, mut found, mut at) = (spans(text).collect::<Vec<_>>(), Vec::new(), 0);
        while at < words.len() {
            let length_of = |part: &Part| {
                let run = words.get(at..at + part.spellings[0].len())?;
                run.iter()
                    .enumerate()
                    .all(|(place, span)| part.has_at(place, &text[span.clone()], self.language))
                    .then_some(run.len())
            };
            let wanted = self.parts.iter().enumerate().filter(|(_, part)| !part.excluded);
            let longest = wanted.filter_map(|(number, part)| Some((length_of(part)?, number))).max();
            found.extend(longest.map(|(length, number)| (number, words[at].start..words[at + length - 1].end)));
            at += longest.map_or(1, |(length, _)| length);
        }
        found
    }
}
