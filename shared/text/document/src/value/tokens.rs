//! Text cut into runs of digits, words and single signs.

use std::ops::Range;

use super::lexicon::{self, Meaning, Role};
use crate::words::{fold_into, is_ideograph, word_length};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Digits,
    Word,
    Sign,
}

struct Token {
    span: Range<usize>,
    kind: Kind,
    meaning: Option<&'static Meaning>,
}

/// Every question about a position past the end is answered with "no".
pub(super) struct Tokens<'a> {
    text: &'a str,
    list: Vec<Token>,
}

impl<'a> Tokens<'a> {
    pub fn of(text: &'a str) -> Self {
        let mut list = Vec::with_capacity(text.len() / 4);
        let mut folded = String::new();
        let mut start = 0;
        while let Some(first) = text[start..].chars().next() {
            let rest = &text[start..];
            if first.is_whitespace() {
                start += first.len_utf8();
                continue;
            }
            let (kind, length) = match first {
                '0'..='9' => (Kind::Digits, rest.bytes().take_while(u8::is_ascii_digit).count()),
                _ if is_ideograph(first) => (Kind::Sign, longest_known(rest)),
                _ if first.is_alphabetic() => (Kind::Word, word_length(rest, char::is_alphabetic)),
                _ => (Kind::Sign, first.len_utf8()),
            };
            let meaning = match kind {
                Kind::Digits => None,
                Kind::Sign => lexicon::meaning(&rest[..length]),
                Kind::Word if rest.as_bytes()[..length].iter().all(u8::is_ascii_lowercase) => {
                    lexicon::meaning(&rest[..length])
                }
                Kind::Word => lexicon::meaning(fold_into(&rest[..length], &mut folded)),
            };
            list.push(Token { span: start..start + length, kind, meaning });
            start += length;
        }
        Tokens { text, list }
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// The bytes of the tokens from `from` up to, but without, `to`.
    pub fn span(&self, from: usize, to: usize) -> Range<usize> {
        self.list[from].span.start..self.list[to - 1].span.end
    }

    pub fn text(&self, at: usize) -> &'a str {
        self.list.get(at).map_or("", |token| &self.text[token.span.clone()])
    }

    pub fn is(&self, at: usize, any_of: &[&str]) -> bool {
        let text = self.text(at);
        any_of.iter().any(|word| word.eq_ignore_ascii_case(text))
    }

    /// The position after an optional token.
    pub fn skip(&self, at: usize, any_of: &[&str]) -> usize {
        at + usize::from(self.is(at, any_of))
    }

    pub fn digits(&self, at: usize) -> Option<&'a str> {
        self.list.get(at).filter(|token| token.kind == Kind::Digits).map(|_| self.text(at))
    }

    pub fn is_word(&self, at: usize) -> bool {
        self.list.get(at).is_some_and(|token| token.kind == Kind::Word)
    }

    /// Whether it is a word that no value starts with, as most are.
    pub fn is_plain_word(&self, at: usize) -> bool {
        self.is_word(at) && self.meaning(at).is_none() && lexicon::currency_code(self.text(at)).is_none()
    }

    pub fn meaning(&self, at: usize) -> Option<&'static Meaning> {
        self.list.get(at)?.meaning
    }

    pub fn has_role(&self, at: usize, role: Role) -> bool {
        self.meaning(at).is_some_and(|meaning| meaning.role == Some(role))
    }

    /// The white space before a token.
    pub fn gap(&self, at: usize) -> Option<&'a str> {
        Some(&self.text[self.list.get(at.checked_sub(1)?)?.span.end..self.list.get(at)?.span.start])
    }

    /// Whether a token touches the one before it.
    pub fn glued(&self, at: usize) -> bool {
        self.gap(at) == Some("")
    }

    /// The digits after `at`, if `at` is one of these signs and touches both neighbours.
    pub fn digits_after(&self, at: usize, signs: &[&str]) -> Option<&'a str> {
        self.digits(at + 1).filter(|_| self.glued(at) && self.glued(at + 1) && self.is(at, signs))
    }

    /// The position after something that is no value, so that no part of "1.2.3" or "11:59" is taken for one.
    pub fn after_figure(&self, at: usize) -> usize {
        let mut next = at + 1;
        while self.digits(next - 1).is_some() && self.digits_after(next, &[".", ",", ":", "/"]).is_some() {
            next += 2;
        }
        next
    }
}

/// Chinese and Japanese have no spaces, so a word is the longest one known here, or else one character.
fn longest_known(text: &str) -> usize {
    let mut ends = text.char_indices().take(4).map(|(at, c)| at + c.len_utf8());
    let one = ends.next().unwrap_or(text.len());
    ends.filter(|end| lexicon::meaning(&text[..*end]).is_some()).last().unwrap_or(one)
}
