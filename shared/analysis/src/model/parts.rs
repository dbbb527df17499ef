//! Splitting a document into parts that a model can read. Every word is in some part.

use std::ops::Range;

use lwd_document::Document;

/// About 6,000 tokens of English: small models lose facts in more.
pub(super) const PART_BYTES: usize = 24_000;
/// Blocks are cut to this, so that any part can be halved.
const LINE_BYTES: usize = 3_000;

/// A run of the document's main text.
#[derive(Clone)]
pub(super) struct Part<'a> {
    /// Each with the index of its block.
    lines: Vec<(u32, &'a str)>,
}

impl<'a> Part<'a> {
    pub(super) fn all_of(document: &'a Document) -> Vec<Part<'a>> {
        let mut parts: Vec<Part> = Vec::new();
        let mut room = 0;
        for (index, block) in (0..).zip(&document.blocks).filter(|(_, block)| block.main) {
            for line in lines(&block.text) {
                match parts.last_mut() {
                    Some(part) if line.len() < room => part.lines.push((index, line)),
                    _ => {
                        parts.push(Part { lines: vec![(index, line)] });
                        room = PART_BYTES;
                    }
                }
                room -= line.len() + 1;
            }
        }
        parts
    }

    pub(super) fn blocks(&self) -> Range<u32> {
        self.lines.first().zip(self.lines.last()).map_or(0..0, |(first, last)| first.0..last.0 + 1)
    }

    /// One block a line.
    pub(super) fn text(&self) -> String {
        let blocks = self.lines.chunk_by(|a, b| a.0 == b.0);
        blocks.map(|pieces| pieces.iter().map(|piece| piece.1).collect::<String>()).collect::<Vec<_>>().join("\n")
    }

    pub(super) fn halves(&self) -> Option<[Part<'a>; 2]> {
        let (first, second) = self.lines.split_at(self.lines.len() / 2);
        (!first.is_empty()).then(|| [Part { lines: first.to_vec() }, Part { lines: second.to_vec() }])
    }
}

/// Cuts a long block after a sentence, or failing that after a word.
fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let head = &text[..text.floor_char_boundary(LINE_BYTES)];
        let after = |mark: &str| head.rfind(mark).map(|at| at + mark.len());
        let cut = after(". ").or_else(|| after("。")).or_else(|| after(" ")).filter(|_| head.len() < text.len());
        let (line, rest) = text.split_at(cut.unwrap_or(head.len()));
        text = rest;
        (!line.is_empty()).then_some(line)
    })
}
