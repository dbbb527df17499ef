//! Whether a hyphen at the end of a line belongs to its word, judged by how the rest of the document spells.

use std::collections::HashSet;

use super::drafts::Draft;

pub(super) struct Hyphens {
    /// Every word that stands whole on a line, in lower case.
    words: HashSet<String>,
    /// Whether the typesetter divides words at all. A word processor seldom does.
    divides_words: bool,
}

/// The two halves of a word that a hyphen divides between lines.
fn halves<'a>(line: &'a str, next: &'a str) -> Option<(&'a str, &'a str)> {
    let start = line.strip_suffix('-')?.rsplit(|c: char| !c.is_alphabetic()).next()?;
    let end = next.split(|c: char| !c.is_alphabetic()).next()?;
    (start.len() > 1 && end.starts_with(char::is_lowercase)).then_some((start, end))
}

impl Hyphens {
    pub fn of(drafts: &[Draft]) -> Hyphens {
        let cells = || drafts.iter().flat_map(|draft| &draft.cells);
        let breaks: Vec<_> =
            cells().flat_map(|cell| cell.windows(2)).filter_map(|pair| halves(&pair[0].text, &pair[1].text)).collect();
        let pieces = cells().flatten().filter(|_| !breaks.is_empty());
        let words: HashSet<&str> =
            pieces.flat_map(|piece| piece.text.split(|c: char| !c.is_alphabetic() && c != '-')).collect();
        let mut hyphens = Hyphens { words: words.into_iter().map(str::to_lowercase).collect(), divides_words: false };
        let count = |sign| breaks.iter().filter(|(start, end)| hyphens.has(start, sign, end)).count();
        hyphens.divides_words = count("") > count("-");
        hyphens
    }

    fn has(&self, start: &str, sign: &str, end: &str) -> bool {
        self.words.contains(&format!("{start}{sign}{end}").to_lowercase())
    }

    /// Whether the hyphen that ends a line is there only because the line ends.
    pub fn only_breaks(&self, line: &str, next: &str) -> bool {
        halves(line, next)
            .is_some_and(|(start, end)| !self.has(start, "-", end) && (self.divides_words || self.has(start, "", end)))
    }
}
