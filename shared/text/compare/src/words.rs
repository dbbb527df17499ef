//! Differences within one block, word by word.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::key::key;
use super::runs::{differing_runs, shared_ends};

/// The byte ranges of each text that the other lacks. Spacing and typography are no difference.
pub(super) fn differences(before: &str, after: &str) -> [Vec<Range<usize>>; 2] {
    let (old, new) = (words(before), words(after));
    let (start, end) = shared_ends(&old, &new, |old, new| old.1 == new.1);
    let (old, new) = (&old[start..old.len() - end], &new[start..new.len() - end]);
    if old.len().min(new.len()) <= 1 {
        return [old, new].map(|words| span(words).into_iter().collect());
    }
    let keys = |words: &[Word]| words.iter().map(|word| key(word.1)).collect::<Vec<_>>();
    let runs = differing_runs(&keys(old), &keys(new));
    [(0, old), (1, new)].map(|(side, words)| runs.iter().filter_map(|run| span(&words[run[side].clone()])).collect())
}

type Word<'a> = (usize, &'a str);

fn words(text: &str) -> Vec<Word<'_>> {
    text.split_word_bound_indices().filter(|(_, word)| !word.trim().is_empty()).collect()
}

fn span(words: &[Word]) -> Option<Range<usize>> {
    Some(words.first()?.0..words.last().map(|(start, word)| start + word.len())?)
}

/// The words of a text as a sorted list of hashes, for telling how alike two texts are.
pub(super) struct Bag(Vec<u32>);

impl Bag {
    pub fn of(text: &str) -> Self {
        let mut hashes = Vec::new();
        let mut word = 0u32;
        for character in text.chars().chain([' ']) {
            // Chinese and Japanese have no spaces, so each character counts as a word.
            let stands_alone = character >= '\u{2E80}';
            if character.is_alphanumeric() {
                word = word.wrapping_mul(16_777_619) ^ u32::from(character.to_ascii_lowercase());
            }
            if word != 0 && (stands_alone || !character.is_alphanumeric()) {
                hashes.push(std::mem::take(&mut word));
            }
        }
        hashes.sort_unstable();
        Self(hashes)
    }

    /// From 0 for no word in common to 100 for all.
    pub fn likeness(&self, other: &Self) -> usize {
        let (mut mine, mut theirs, mut shared) = (0, 0, 0);
        while let (Some(a), Some(b)) = (self.0.get(mine), other.0.get(theirs)) {
            shared += usize::from(a == b);
            mine += usize::from(a <= b);
            theirs += usize::from(b <= a);
        }
        200 * shared / (self.0.len() + other.0.len()).max(1)
    }
}
