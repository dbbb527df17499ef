//! The sentence that a fact stands in, which can come to say something else around the same value.

use std::ops::Range;

use lwd_document::{Block, BlockKind, Document, Value, sentences::sentences, values_in, words::comparable};
use lwd_facts::Anchor;
use lwd_platform::validate::shorten;

/// The most characters of a sentence that a flag keeps, from a little before its first difference.
const LONGEST_SHOWN: usize = 2_000;

pub(crate) struct Wording {
    shown: String,
    compared: String,
}

fn unnumbered(block: &Block) -> &str {
    block.text.get(usize::from(block.numbering)..).unwrap_or(&block.text)
}

fn is_item(block: &Block) -> bool {
    block.kind == BlockKind::ListItem || block.kind == BlockKind::Paragraph && block.numbering > 0
}

fn is_closed(text: &str) -> bool {
    text.ends_with(['.', '。'])
}

fn leads_in(text: &str) -> bool {
    text.ends_with([':', '：', '—', '–'])
}

/// The whole sentences of a block that this span of its text touches.
fn sentences_at(block: &Block, span: &Range<usize>) -> String {
    let text = unnumbered(block);
    let skipped = block.text.len() - text.len();
    let touched = |it: &Range<usize>| it.start + skipped < span.end && span.start < it.end + skipped;
    sentences(text, &values_in(text)).into_iter().filter(touched).map(|it| &text[it]).collect::<Vec<_>>().join(" ")
}

/// Where a line of a quote stands in its block. If it is there twice, its context tells which is meant.
fn span_of(line: &str, block: &Block, anchor: &Anchor) -> Option<Range<usize>> {
    let before = anchor.prefix.rsplit('\n').next().unwrap_or_default();
    let starts: Vec<_> = block.text.match_indices(line).map(|(at, _)| at).collect();
    let start = starts.iter().find(|at| block.text[..**at].ends_with(before)).or(starts.first())?;
    Some(*start..start + line.len())
}

impl Wording {
    /// `None` if the quote has no place in this document.
    pub(crate) fn of(document: &Document, anchor: &Anchor) -> Option<Self> {
        let (earlier, rest) = document.blocks.split_at_checked(anchor.block? as usize)?;
        let first = rest.first()?;
        if first.kind == BlockKind::TableRow && !first.cells.is_empty() {
            // Each figure in a row is a fact of its own, and its words can qualify them all.
            let cells = first.cells.iter().map(|cell| cell.text.as_str());
            let mut words: Vec<_> = cells.filter(|it| matches!(Value::parse(it, None), Value::Text { .. })).collect();
            words.sort_unstable();
            return Some(Self { shown: first.text.clone(), compared: words.join(" | ") });
        }
        let (mut later, mut parts) = (rest.iter().filter(|block| block.main), Vec::new());
        for line in anchor.quote.lines() {
            let block = later.next()?;
            parts.push(sentences_at(block, &span_of(line, block, anchor)?));
        }
        // A sentence can run through a list: "must do so— (a) within 14 days; or (b) later."
        if parts.last().is_some_and(|text| leads_in(text)) {
            for item in later.take_while(|block| is_item(block)) {
                parts.push(unnumbered(item).to_owned());
                if is_closed(&item.text) {
                    break;
                }
            }
        }
        let is_sibling = |block: &&Block| {
            is_item(block) && !leads_in(&block.text) && (block.kind == BlockKind::ListItem || !is_closed(&block.text))
        };
        let opening = earlier.iter().rev().filter(|block| block.main).find(|block| !is_sibling(block));
        if let Some(block) = opening.filter(|block| is_item(first) && leads_in(&block.text)) {
            parts.insert(0, sentences_at(block, &(block.text.len() - 1..block.text.len())));
        }
        let shown = parts.join(" ");
        Some(Self { compared: shown.clone(), shown })
    }

    /// The words between its values, without their typography, and those values.
    fn meaning(&self) -> (Vec<String>, Vec<Value>) {
        // An item's last sign only says whether another follows.
        let text = self.compared.trim_end_matches(['.', ';', ',']);
        let (mut words, mut values, mut from) = (Vec::new(), Vec::new(), 0);
        for (span, value) in values_in(text) {
            words.push(comparable(text.get(from..span.start).unwrap_or_default()));
            values.push(value);
            from = span.end;
        }
        words.push(comparable(text.get(from..).unwrap_or_default()));
        (words, values)
    }

    /// Both as they are shown, unless they differ only in spacing, case, numbering or how a value is spelled.
    pub(crate) fn against(&self, later: &Self) -> Option<[String; 2]> {
        let ((was, old), (is, new)) = (self.meaning(), later.meaning());
        if was == is && old.iter().zip(&new).all(|(old, new)| old.same_as(new)) {
            return None;
        }
        let shared = self.shown.chars().zip(later.shown.chars()).take_while(|(a, b)| a == b).count();
        let skipped = shared.saturating_sub(LONGEST_SHOWN / 2);
        Some([self, later].map(|it| shorten(&it.shown.chars().skip(skipped).collect::<String>(), LONGEST_SHOWN)))
    }
}
