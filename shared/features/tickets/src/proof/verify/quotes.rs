//! Finding quotes in a text whatever its layout, since a later reader may space, break or label the same words otherwise.

use std::collections::HashSet;

use lwd_document::words::typed;
use unicode_normalization::UnicodeNormalization;

/// Stands on both sides of a figure, so that 60 is not found in 160 or in 60.5.
const EDGE: char = '\0';
/// In a run of this many characters without a space, a quote may have been cut anywhere.
const UNBROKEN: usize = 300;
/// Before it, a passage that moved names the heading that it stood under.
const UNDER: &str = " › ";

/// The words, figures and signs of a text, without its spacing, case and typography.
fn essence(text: &str) -> String {
    let (mut plain, mut in_figure) = (String::new(), false);
    let mut characters =
        text.chars().filter_map(typed).nfkd().filter_map(typed).flat_map(char::to_lowercase).peekable();
    while let Some(c) = characters.next() {
        let before_digit = characters.peek().is_some_and(char::is_ascii_digit);
        let of_figure = c.is_ascii_digit() || (in_figure && before_digit && matches!(c, '.' | ','));
        if std::mem::replace(&mut in_figure, of_figure) != of_figure {
            plain.push(EDGE);
        }
        match c {
            '-' => plain.extend(before_digit.then_some('-')),
            ' ' | '|' | ':' | '*' | '_' | '•' | '\'' => {}
            _ if c.is_control() => {}
            _ => plain.push(c),
        }
    }
    plain.extend(in_figure.then_some(EDGE));
    plain
}

pub(super) struct Searchable<'a> {
    lines: HashSet<&'a str>,
    unbroken: Vec<&'a str>,
    essence: String,
}

impl<'a> Searchable<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let is_unbroken = |line: &&str| line.split(' ').any(|word| word.chars().nth(UNBROKEN - 1).is_some());
        Self {
            lines: text.lines().collect(),
            unbroken: text.lines().filter(is_unbroken).collect(),
            essence: essence(text),
        }
    }

    /// A quote may skip a menu between two of its lines, so each is looked for by itself.
    pub(super) fn holds(&self, quote: &str) -> bool {
        quote.lines().all(|line| {
            self.holds_words(line)
                || line.match_indices(UNDER).any(|(at, _)| {
                    // The heading may have been shortened, even inside a figure.
                    let heading = line[..at].trim_end_matches(|c: char| c.is_ascii_digit() || "….,".contains(c));
                    self.holds_words(heading) && self.holds_words(&line[at + UNDER.len()..])
                })
        })
    }

    fn holds_words(&self, words: &str) -> bool {
        self.lines.contains(words)
            || self.essence.contains(&essence(words))
            || self.unbroken.iter().any(|line| line.contains(words))
    }
}
