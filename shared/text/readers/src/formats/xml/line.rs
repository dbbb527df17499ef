//! A line of text as it is put together from the pieces between tags.

use lwd_document::is_ideograph;

use crate::formats::text::struck_out;
use crate::one_line;
use crate::units::levels::marker_in;

#[derive(Default)]
pub(super) struct Line {
    text: String,
    /// Where the words that are being struck out start.
    struck_from: Option<usize>,
}

impl Line {
    pub fn push(&mut self, piece: &str, is_struck: bool) {
        if !piece.trim().is_empty() && is_struck != self.struck_from.is_some() {
            self.strike();
            self.struck_from = is_struck.then_some(self.text.len());
        }
        // An item's number in an element of its own is set off by the layout.
        let is_number = || self.text.len() < 10 && marker_in(self.text.trim_start()).is_some();
        if piece.starts_with(char::is_alphabetic) && self.text.ends_with(['.', ')']) && is_number() {
            self.text.push(' ');
        }
        self.text.push_str(piece);
    }

    pub fn is_empty(&self) -> bool {
        self.text.trim_start().is_empty()
    }

    /// Whether it is nothing but numbers such as "(a)(1)", and then `end`.
    pub fn is_numbers_and(&self, end: &str) -> bool {
        let Some(rest) = self.text.trim().strip_suffix(end) else { return false };
        let mut rest = rest.trim_end();
        while let Some(marker) = marker_in(rest) {
            rest = &rest[marker.length..];
        }
        rest.is_empty()
    }

    /// Takes back an opening bracket at its end, and says whether there was one.
    pub fn take_bracket(&mut self) -> bool {
        let Some(end) = self.text.trim_end().strip_suffix('(').map(str::len) else { return false };
        self.text.truncate(end);
        self.struck_from = self.struck_from.map(|start| start.min(end));
        true
    }

    pub fn ends_with_digit(&self) -> bool {
        self.text.ends_with(|it: char| it.is_ascii_digit())
    }

    /// A gap that is a space, unless punctuation follows.
    pub fn gap(&mut self) {
        self.text.push('\n');
    }

    fn strike(&mut self) {
        if let Some(start) = self.struck_from.take() {
            let words = self.text.split_off(start);
            self.text.push_str(&struck_out(&words));
        }
    }

    /// Gives the text, and starts a new line. The indentation of the file puts no space before a comma.
    pub fn take(&mut self) -> String {
        self.strike();
        let mut joined = String::with_capacity(self.text.len());
        for part in self.text.split('\n').map(str::trim).filter(|part| !part.is_empty()) {
            let is_wide = |next: char| is_ideograph(next) || ('\u{3000}'..='\u{30ff}').contains(&next);
            let is_tight = part.starts_with([',', '.', ';', ':', ')', ']', '”', '’'])
                || joined.ends_with(['(', '[', '“', '‘'])
                || part.starts_with(is_wide) && joined.ends_with(is_wide);
            joined.extend([if is_tight { "" } else { " " }, part]);
        }
        self.text.clear();
        one_line(&joined)
    }
}
