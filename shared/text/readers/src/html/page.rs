//! A page laid out flat: its elements in document order, and its lines of text.

use std::ops::Range;

use lwd_document::Block;
use scraper::node::Element as Tag;

/// What the walk over the tree leaves for the later steps. Element 0 is `<html>`.
#[derive(Default)]
pub(super) struct Page<'a> {
    pub elements: Vec<Element<'a>>,
    pub lines: Vec<Line>,
    pub links: Vec<Hyperlink<'a>>,
    pub runs: Vec<Run<'a>>,
    /// The line that follows each `<hr>`.
    pub rules: Vec<usize>,
    /// The numbers of notes, which were left out of its text.
    pub marks: Vec<NoteMark<'a>>,
}

pub(super) struct NoteMark<'a> {
    pub number: String,
    /// The id that it links to.
    pub target: Option<&'a str>,
    pub line: usize,
}

pub(super) struct Element<'a> {
    pub tag: &'a Tag,
    pub node: ego_tree::NodeId,
    pub parent: usize,
    /// One past its last descendant.
    pub end: usize,
    /// Whether it is, or lies within, what the source's selectors chose.
    pub selected: bool,
}

pub(super) struct Line {
    pub block: Block,
    /// The innermost element that holds all of its text.
    pub owner: usize,
    pub tally: Tally,
}

/// How a line's bytes divide, white space aside.
#[derive(Default, Clone, Copy)]
pub(super) struct Tally {
    pub all: usize,
    pub linked: usize,
    /// In links to a place on the same page.
    pub jumps: usize,
    pub buttons: usize,
    pub bold: usize,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.all += other.all;
        self.linked += other.linked;
        self.jumps += other.jumps;
        self.buttons += other.buttons;
        self.bold += other.bold;
    }
}

impl Tally {
    /// The bytes that are neither a link nor a button.
    pub fn plain(&self) -> usize {
        self.all.saturating_sub(self.linked + self.buttons)
    }

    /// Whether links and buttons make up at least this share of the text.
    pub fn is_clickable(&self, percent: usize) -> bool {
        (self.linked + self.buttons) * 100 >= self.all * percent
    }
}

pub(super) struct Hyperlink<'a> {
    pub href: &'a str,
    pub text: String,
    /// The index of the line in which it starts. Past the end for a last link with no text.
    pub line: usize,
    pub element: usize,
}

/// Text between two tags.
pub(super) struct Run<'a> {
    pub text: &'a str,
    pub line: usize,
    pub element: usize,
    /// How many `<br>` come right before it.
    pub breaks: usize,
}

impl Page<'_> {
    /// The element and its descendants.
    pub fn span(&self, element: usize) -> Range<usize> {
        element..self.elements[element].end
    }

    /// The element, its parent and so on, ending with `<html>`.
    pub fn ancestry(&self, element: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(element), |&index| (index > 0).then(|| self.elements[index].parent))
    }

    pub fn name(&self, element: usize) -> &str {
        self.elements[element].tag.name()
    }
}

/// An attribute's value. Scraper's own look-up interns the name on every call.
pub(super) fn attribute<'a>(tag: &'a Tag, name: &str) -> Option<&'a str> {
    tag.attrs.iter().find(|(key, _)| &*key.local == name).map(|(_, value)| &**value)
}
