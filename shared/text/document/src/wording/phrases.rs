//! Looking for any of a list of phrases, whatever their letter case and punctuation.

use std::ops::Range;
use std::sync::OnceLock;

use aho_corasick::{AhoCorasick, MatchKind};

/// A text in small letters, with one space around each word.
pub struct Words(String);

impl Words {
    pub fn of(text: &str) -> Self {
        let mut words = String::with_capacity(text.len() + 2);
        words.push(' ');
        for character in text.chars().chain([' ']) {
            if character.is_ascii_alphanumeric() {
                words.push(character.to_ascii_lowercase());
            } else if !character.is_ascii() && character.is_alphanumeric() {
                words.extend(character.to_lowercase());
            } else if !words.ends_with(' ') {
                words.push(' ');
            }
        }
        Self(words)
    }

    pub fn count(&self) -> usize {
        count(&self.0)
    }
}

/// In scripts without spaces, about three characters make a word.
fn count(words: &str) -> usize {
    words.split_whitespace().map(|word| if is_unspaced(word) { word.len().div_ceil(9) } else { 1 }).sum()
}

fn is_unspaced(word: &str) -> bool {
    word.starts_with(|first| matches!(first, '\u{0E00}'..='\u{0E7F}' | '\u{3040}'..='\u{D7AF}'))
}

/// Phrases separated by commas. They match whole words, except at an end marked `*`.
pub struct Phrases {
    list: &'static str,
    searcher: OnceLock<AhoCorasick>,
}

impl Phrases {
    pub const fn new(list: &'static str) -> Self {
        Self { list, searcher: OnceLock::new() }
    }

    pub fn occur_in(&self, words: &Words) -> bool {
        self.find(words).is_some()
    }

    /// How many words come before the first of the phrases, and how many after it.
    pub fn around(&self, words: &Words) -> Option<(usize, usize)> {
        self.find(words).map(|found| (count(&words.0[..found.start]), count(&words.0[found.end..])))
    }

    /// How many words follow the phrase that a text of at most `bytes` starts with.
    pub fn after_opening(&self, text: &str, bytes: usize) -> Option<usize> {
        let (before, after) = self.around(&(text.len() <= bytes).then(|| Words::of(text))?)?;
        (before == 0).then_some(after)
    }

    /// The first of the phrases in the text, and the longest if several start there.
    fn find(&self, words: &Words) -> Option<Range<usize>> {
        let searcher = self.searcher.get_or_init(|| {
            let patterns = self.list.split(',').map(str::trim).map(|phrase| {
                let spaced = Words::of(phrase).0;
                let (open_start, open_end) = (phrase.starts_with('*'), phrase.ends_with('*'));
                let unspaced = is_unspaced(phrase);
                spaced[usize::from(open_start || unspaced)..spaced.len() - usize::from(open_end || unspaced)].to_owned()
            });
            let searcher = AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(patterns);
            searcher.expect("a short, fixed list is within the searcher's limits")
        });
        searcher.find(&words.0).map(|found| found.range())
    }
}
