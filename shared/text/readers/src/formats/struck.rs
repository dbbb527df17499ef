//! Text of which parts are struck out. Striking a clause out changes no letter of it, so the text has to say so.

use std::ops::Range;

const OPENING: &str = "[struck out: ";

/// A paragraph as it is gathered. Struck parts with only space between them are one, as writers split them at will.
#[derive(Default, Clone)]
pub(super) struct Marked {
    text: String,
    /// In order, and without space at their ends.
    struck: Vec<Range<usize>>,
}

impl Marked {
    /// Its letters, without the marks.
    pub fn plain(&self) -> &str {
        &self.text
    }

    pub fn push(&mut self, text: &str, is_struck: bool) {
        let words = self.text.len() + text.len() - text.trim_start().len()..self.text.len() + text.trim_end().len();
        self.text.push_str(text);
        match self.struck.last_mut() {
            _ if !is_struck || words.is_empty() => {}
            Some(last) if self.text[last.end..words.start].trim_start().is_empty() => last.end = words.end,
            _ => self.struck.push(words),
        }
    }

    /// Adds a text of which these parts, in order, are struck out.
    pub fn push_partly(&mut self, text: &str, struck: &[Range<usize>]) {
        let mut done = 0;
        for part in struck.iter().map(|part| part.start.min(text.len())..part.end.min(text.len())) {
            self.push(&text[done..part.start], false);
            done = part.end;
            self.push(&text[part], true);
        }
        self.push(&text[done..], false);
    }

    /// Where the first `bytes` of the plain text end in the written one.
    pub fn end_of(&self, bytes: usize) -> usize {
        let opened = self.struck.partition_point(|part| part.start < bytes);
        bytes + opened * OPENING.len() + self.struck.partition_point(|part| part.end <= bytes)
    }

    /// With deleted words marked as a web page's are.
    pub fn written(&self) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for part in &self.struck {
            text.extend([&self.text[done..part.start], OPENING, &self.text[part.clone()], "]"]);
            done = part.end;
        }
        text + &self.text[done..]
    }
}
