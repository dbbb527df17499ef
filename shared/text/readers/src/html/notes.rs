//! Footnotes, an editor's notes, and the marks in the text that lead to them.

use ego_tree::NodeRef;
use lwd_document::{Block, BlockKind, wording};
use scraper::Node;
use scraper::node::Element as Tag;

use super::page::{Page, attribute};
use super::roles::{self, Hints, Role};

const MARK_BYTES: usize = 8;
/// The most words in what heads a group of notes.
const CAPTION_WORDS: usize = 6;

/// Whether the element is the number of a note. That moves whenever a note is put in above, so it is not text.
pub(super) fn is_mark(node: NodeRef<Node>, tag: &Tag) -> bool {
    if !matches!(tag.name(), "a" | "sup" | "span") {
        return false;
    }
    let Some(text) = short_text(node) else { return false };
    if matches!(&*text, "[" | "]") {
        return roles::has_word(tag, "class", &["delimiter"]);
    }
    let figures = text.trim_matches(['[', ']', '(', ')']);
    let figures = figures.strip_prefix(|kind: char| kind.is_ascii_uppercase()).unwrap_or(figures);
    if figures.is_empty() || !figures.bytes().all(|byte| byte.is_ascii_digit()) {
        return false;
    }
    let tags = || node.descendants().filter_map(|it| it.value().as_element());
    let names = ["footnote", "footnotereference", "footnoteref", "noteref", "endnote", "fn", "ftn", "commentary"];
    let is_named = ["class", "role"].iter().any(|name| roles::has_word(tag, name, &names));
    let jumps = tags().any(|it| attribute(it, "href").is_some_and(|href| href.starts_with('#')));
    let is_raised = tags().any(|it| it.name() == "sup" || roles::has_word(it, "class", &["super", "superscript"]));
    // Amended words are printed in brackets, with the note's number before them.
    let next = node.next_sibling().and_then(|next| next.value().as_text());
    let opens_brackets = next.is_some_and(|next| next.starts_with('['));
    is_named || is_raised && (jumps || opens_brackets) || jumps && roles::has_word(tag, "href", &names)
}

/// All the text of a small element.
pub(super) fn short_text(node: NodeRef<Node>) -> Option<String> {
    let mut text = String::new();
    for (count, inner) in node.descendants().enumerate() {
        text.push_str(inner.value().as_text().map_or("", |piece| piece.trim()));
        if count > MARK_BYTES || text.len() > MARK_BYTES {
            return None;
        }
    }
    Some(text)
}

/// What an element's class says of the lines in it.
#[derive(Clone, Copy, PartialEq)]
enum Named {
    Footnotes,
    Annotations,
    /// A word that may as well name a part of the text itself.
    History,
}

impl Named {
    fn of(tag: &Tag) -> Option<Self> {
        let has = |words: &[&str]| roles::has_word(tag, "class", words);
        match () {
            () if !roles::breaks_line(tag.name()) || matches!(tag.name(), "html" | "body" | "main") => None,
            () if Hints::of(tag).has(Role::Footnotes) => Some(Self::Footnotes),
            () if attribute(tag, "class").is_some_and(|class| class.contains("fussnote")) => Some(Self::Footnotes),
            () if has(&["annotation", "annotations", "historical", "editorial"]) => Some(Self::Annotations),
            () if has(&["history", "changes", "credit", "credits"]) => Some(Self::History),
            () => None,
        }
    }
}

/// Gives notes their kind. They stay main text: only in an act, which is not known yet, are they set aside.
pub(super) fn mark(page: &mut Page) {
    let mut named: Vec<Option<Named>> = Vec::with_capacity(page.elements.len());
    for (at, element) in page.elements.iter().enumerate() {
        // A wrapper of most of the page is named for something else.
        let own = Named::of(element.tag).filter(|_| page.span(at).len() * 2 < page.elements.len());
        named.push(own.or(named.get(element.parent).copied().flatten()));
    }
    for line in page.lines.iter_mut().filter(|line| line.block.main && line.block.cells.is_empty()) {
        let block = &mut line.block;
        block.kind = match named[line.owner] {
            Some(Named::Footnotes) if block.kind != BlockKind::Heading => BlockKind::Footnote,
            Some(Named::Annotations) if may_annotate(block) => BlockKind::Note,
            Some(Named::History) if wording::is_history(&block.text) => BlockKind::Note,
            // A raised number opens a subsection as often as a footnote.
            None if block.kind == BlockKind::Footnote && block.text.starts_with(char::is_numeric) => {
                BlockKind::Paragraph
            }
            _ => block.kind,
        };
    }
    mark_below_the_rule(page);
}

fn may_annotate(block: &Block) -> bool {
    let is_caption = block.text.split(' ').count() <= CAPTION_WORDS && !block.text.ends_with(['.', ';', ',']);
    let lays_down = wording::states_a_duty(&block.text) || wording::has_amount(&block.text);
    (is_caption || wording::has_digit(&block.text)) && !lays_down && !(1..=3).contains(&block.level)
}

/// Where the text has marks, the numbered sources under its last rule are what they lead to.
fn mark_below_the_rule(page: &mut Page) {
    let Some(&rule) = page.rules.last().filter(|_| !page.marks.is_empty()) else { return };
    let is_source = |text: &str| text.starts_with(char::is_numeric) && wording::is_history(text);
    let below = page.lines[rule..].iter_mut().map(|line| &mut line.block);
    for block in below.take_while(|block| block.kind == BlockKind::Paragraph && is_source(&block.text)) {
        block.kind = BlockKind::Footnote;
    }
}
