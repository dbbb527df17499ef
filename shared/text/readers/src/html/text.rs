//! Gathering one line of text.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::page::Tally;
use crate::units::numerals::in_roman;

/// How the text at one point of the page is set.
#[derive(Default, Clone, Copy)]
pub(super) struct Style {
    pub linked: bool,
    pub jump: bool,
    pub button: bool,
    pub bold: bool,
    pub struck: bool,
    pub preformatted: bool,
}

/// A line being written, with white space collapsed as a browser shows it.
#[derive(Default)]
pub(super) struct LineBuffer {
    text: String,
    tally: Tally,
    space: bool,
    struck: bool,
}

impl LineBuffer {
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn ends_in_digit(&self) -> bool {
        !self.space && self.text.ends_with(|last: char| last.is_ascii_digit())
    }

    /// Takes back a round bracket that was just opened, and says whether there was one.
    pub fn drop_bracket(&mut self) -> bool {
        let Some(length) = self.text.strip_suffix('(').map(|rest| rest.trim_end().len()) else { return false };
        self.text.truncate(length);
        self.space = false;
        true
    }

    pub fn space(&mut self) {
        self.space = true;
    }

    pub fn push(&mut self, text: &str, style: Style) {
        let mut added = 0;
        if let Some(spaces) = spaces_if_tidy(text.trim_ascii()) {
            self.space |= text.starts_with(|first: char| first.is_ascii_whitespace());
            added = self.push_word(text.trim_ascii(), style.struck) - spaces;
            self.space |= text.ends_with(|last: char| last.is_ascii_whitespace());
        } else {
            for (index, word) in text.split(char::is_whitespace).enumerate() {
                self.space |= index > 0;
                if word.is_ascii() && !word.bytes().any(|byte| byte.is_ascii_control()) {
                    added += self.push_word(word, style.struck);
                } else {
                    added += self.push_word(&word.replace(is_invisible, ""), style.struck);
                }
            }
        }
        let share = |applies: bool| if applies { added } else { 0 };
        self.tally += Tally {
            all: added,
            linked: share(style.linked),
            jumps: share(style.jump),
            buttons: share(style.button && !style.linked),
            bold: share(style.bold),
        };
    }

    /// Striking a clause out changes no letter of it, so the text has to say so.
    fn push_word(&mut self, word: &str, struck: bool) -> usize {
        if word.is_empty() {
            return 0;
        }
        if self.struck && !struck {
            self.text.push(']');
        }
        if std::mem::take(&mut self.space) && !self.text.is_empty() {
            self.text.push(' ');
        }
        if struck && !self.struck {
            self.text.push_str("[struck out: ");
        }
        self.struck = struck;
        self.text.push_str(word);
        word.len()
    }

    pub fn take(&mut self) -> (String, Tally) {
        let Self { mut text, tally, struck, .. } = std::mem::take(self);
        if struck {
            text.push(']');
        }
        (if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect() }, tally)
    }
}

/// How many spaces the text has, if it can be copied as it is. Most text can.
fn spaces_if_tidy(text: &str) -> Option<usize> {
    let (mut spaces, mut previous) = (0, 0);
    for (at, &byte) in text.as_bytes().iter().enumerate() {
        let needs_work = match byte {
            b' ' => previous == b' ',
            b'!'..=b'~' | 0x80..=0xBF => false,
            _ => text[at..].starts_with(|next: char| next.is_whitespace() || is_invisible(next)),
        };
        if needs_work {
            return None;
        }
        spaces += usize::from(byte == b' ');
        previous = byte;
    }
    Some(spaces)
}

/// Soft hyphens, zero-width spaces, direction marks and the glyphs of icon fonts.
fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{AD}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{2060}' | '\u{FEFF}')
        || matches!(character, '\u{202A}'..='\u{202E}' | '\u{E000}'..='\u{F8FF}')
}

/// The text with its white space collapsed.
pub(super) fn tidy(text: &str) -> String {
    let mut line = LineBuffer::default();
    line.push(text, Style::default());
    line.take().0
}

/// Undoes the common disguise of e-mail addresses: hex, with the first byte as a key that changes on each visit.
pub(super) fn unmask_email(masked: &str) -> Option<String> {
    let bytes = hex::decode(masked).ok()?;
    let (key, rest) = bytes.split_first()?;
    String::from_utf8(rest.iter().map(|byte| byte ^ key).collect()).ok()
}

/// The marker that a browser shows before an item, given a `list-style-type` or the `type` of an `<ol>`.
pub(super) fn list_marker(number: i64, style: &str) -> Option<String> {
    let is_roman = matches!(style, "i" | "I") || style.contains("roman");
    let is_lettered = matches!(style, "a" | "A") || style.contains("alpha") || style.contains("latin");
    let is_bullet = matches!(style, "none" | "disc" | "circle" | "square" | "initial" | "unset");
    let marker = match u32::try_from(number) {
        _ if is_bullet || style.starts_with("disclosure") => return None,
        Ok(number @ 1..) if is_lettered => letters(number),
        Ok(number @ 1..4000) if is_roman => in_roman(number),
        _ => number.to_string(),
    };
    let is_upper = matches!(style, "A" | "I") || style.starts_with("upper");
    Some(format!("{}.", if is_upper { marker.to_uppercase() } else { marker }))
}

fn letters(number: u32) -> String {
    let mut marker = if number > 26 { letters((number - 1) / 26) } else { String::new() };
    marker.push(char::from(b'a' + ((number - 1) % 26) as u8));
    marker
}
