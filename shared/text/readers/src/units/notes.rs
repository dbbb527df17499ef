//! What an editor adds to an act: marks of what amended it, notes, links and tools. None of it amends a section.

use std::sync::LazyLock;

use itertools::Itertools;
use lwd_document::wording::{self, Phrases, Words};
use lwd_document::{Block, BlockKind, Document};
use regex::Regex;

/// "▼M1" above, or "►M1 … ◄" around, what an amendment put in.
static ARROW: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"[▼►](?:B|[ACM][0-9]{1,3})\b ?| ?◄").expect("the pattern is valid"));
static DATED: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"[=/](?:19|20)[0-9]{2}-[01][0-9]-[0-3][0-9]").expect("the pattern is valid"));
static CAPTION: Phrases = Phrases::new("footnote, footnotes, fußnote, fußnoten, fotnote, fotnoter, notes, notas");

/// Takes the arrows of a consolidated text out of it.
pub(super) fn drop_arrows(blocks: &mut [Block]) {
    let has_arrow = |block: &Block| block.text.contains(['▼', '►']) && ARROW.is_match(&block.text);
    if !blocks.iter().any(has_arrow) {
        return;
    }
    for block in blocks.iter_mut().filter(|block| block.main && ARROW.is_match(&block.text)) {
        let rest = ARROW.replace_all(&block.text, "").trim().to_owned();
        if !rest.contains(char::is_alphanumeric) {
            set_aside(block);
        } else if block.cells.is_empty() {
            block.text = rest;
            // Printed positions count bytes of the old text.
            block.lines.clear();
            block.links.retain(|(words, _)| !ARROW.is_match(words));
        }
    }
}

/// Sets aside what the markup calls notes, and gives their places.
pub(super) fn lift(blocks: &mut [Block]) -> Vec<usize> {
    let notes = blocks.iter().positions(|block| block.main && block.kind == BlockKind::Note).collect_vec();
    notes.iter().for_each(|&at| blocks[at].main = false);
    notes
}

/// Outside an act, a note may be all that tells of a change.
pub(super) fn put_back(blocks: &mut [Block], lifted: &[usize]) {
    for &at in lifted {
        let block = &mut blocks[at];
        block.main = true;
        block.kind = if block.level > 0 { BlockKind::Heading } else { BlockKind::Paragraph };
    }
}

/// Sets aside the rest of an act's apparatus.
pub(super) fn settle(document: &mut Document) {
    let sections = document.units.len();
    let blocks = &mut document.blocks;
    for at in 0..blocks.len() {
        if blocks[at].main && blocks[at].kind == BlockKind::Footnote && gives_a_source(blocks[at].words()) {
            set_aside(&mut blocks[at]);
            let is_caption = |it: &&mut Block| !it.text.contains(' ') && CAPTION.occur_in(&Words::of(&it.text));
            blocks[..at].last_mut().filter(is_caption).into_iter().for_each(set_aside);
        }
    }
    drop_tools(blocks, sections);
    // A reference names what it refers to. Its address only names that text's edition of the day.
    for block in blocks.iter_mut().filter(|block| block.unit.is_some()) {
        block.links.retain(|(words, address)| !wording::has_digit(words) && !DATED.is_match(address));
    }
}

fn set_aside(block: &mut Block) {
    (block.main, block.kind) = (false, BlockKind::Note);
}

/// Whether a footnote only cites another text.
fn gives_a_source(text: &str) -> bool {
    let words = text.trim_start_matches(|it: char| it.is_numeric() || ". ".contains(it));
    let is_remark = words.starts_with('(') && words.ends_with(')') && !wording::states_a_duty(words);
    (is_remark || wording::is_history(words))
        && wording::cites_a_provision(words)
        && !wording::has_amount_or_period(words)
}

/// A link that stands on a line of its own by most sections is a tool of the site's.
fn drop_tools(blocks: &mut [Block], sections: usize) {
    let is_link = |block: &Block| block.main && matches!(&block.links[..], [(words, _)] if *words == block.text);
    let counts = blocks.iter().filter(|block| is_link(block)).counts_by(|block| block.text.clone());
    for block in blocks.iter_mut().filter(|block| is_link(block)) {
        let count = counts[&block.text];
        block.main = count < 3 || count * 2 <= sections;
    }
}
