//! The form in which text is compared: without spacing and without typography.

use std::rc::Rc;

use foldhash::HashMap;
use lwd_document::words::typed;
use unicode_normalization::char::decompose_compatible;

/// The keys of the texts seen so far, each with a number of its own.
#[derive(Default)]
pub(super) struct Keys<'a> {
    by_text: HashMap<&'a str, (Rc<str>, usize)>,
    ids: HashMap<Rc<str>, usize>,
}

impl<'a> Keys<'a> {
    pub fn of(&mut self, text: &'a str) -> (Rc<str>, usize) {
        let make = || {
            let (key, next) = (Rc::<str>::from(key(text)), self.ids.len());
            (key.clone(), *self.ids.entry(key).or_insert(next))
        };
        self.by_text.entry(text).or_insert_with(make).clone()
    }
}

/// Texts with the same key say the same thing. The key of two texts joined is their keys joined.
pub(super) fn key(text: &str) -> String {
    let mut key = String::with_capacity(text.len());
    // "1 2" is not "12", so the end of every run of digits is marked.
    let mut in_digits = false;
    let mut push = |character: char| {
        if in_digits && !character.is_ascii_digit() {
            key.push('\u{1}');
        }
        in_digits = character.is_ascii_digit();
        if character != ' ' {
            key.push(character);
        }
    };
    for character in text.chars().filter_map(typed) {
        match character {
            '•' | '◦' | '▪' | '●' | '‣' => push(' '),
            '…' | 'ﬀ'..='ﬆ' | '\u{FF01}'..='\u{FF5E}' => decompose_compatible(character, &mut push),
            _ => push(character),
        }
    }
    push(' ');
    key
}

/// A hash that is the same in every release, for what is stored.
pub(super) fn lasting_hash(text: &str) -> u32 {
    use sha2::{Digest, Sha256};
    let digest = Sha256::digest(text);
    u32::from_be_bytes([digest[0], digest[1], digest[2], digest[3]])
}
