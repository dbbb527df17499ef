//! Evidence: where in a document a quote stands.

use std::ops::Range;

use lwd_document::words::{is_ideograph, plain_parts};
use lwd_document::{Block, Document, Rect};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use utoipa::ToSchema;

const CONTEXT_CHARS: usize = 48;

/// A quote and its place.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Anchor {
    /// The words, exactly as the readable text has them.
    pub quote: String,
    /// The SHA-256 of the quote, in hex.
    pub quote_sha256: String,
    /// The text just before the quote.
    #[serde(default)]
    pub prefix: String,
    /// The text just after the quote.
    #[serde(default)]
    pub suffix: String,
    /// The page on which the quote starts, from 1.
    pub page: Option<u32>,
    /// In a PDF, a rectangle for each line of the quote.
    #[serde(default)]
    pub rects: Vec<Rect>,
    /// The index of the block in which the quote starts.
    pub block: Option<u32>,
}

/// Finds a quote in the readable text, whatever its spacing, case, quotation marks and dashes.
///
/// It must start and end with whole words and figures: "60 EUR" is not found in "160 EUR".
pub fn anchor(document: &Document, quote: &str) -> Option<Anchor> {
    occurrences(document, quote, true).next()
}

/// The anchor of some bytes of one block's text.
pub fn anchor_at(document: &Document, block: usize, span: Range<usize>) -> Anchor {
    spanning(document, (block, span.start), (block, span.end))
}

/// Each place of a quote, in order.
pub(super) fn occurrences(document: &Document, quote: &str, whole_words: bool) -> impl Iterator<Item = Anchor> {
    let wanted = plain(quote);
    let mut haystack = String::new();
    let mut starts = Vec::new();
    for (index, block) in document.blocks.iter().enumerate().filter(|(_, block)| block.main && !wanted.is_empty()) {
        starts.push((haystack.len(), index));
        block.text.chars().for_each(|c| plain_parts(c, |part| haystack.push(part)));
    }
    let (mut cursor, mut from) = (Cursor::default(), 0);
    std::iter::from_fn(move || {
        while let Some(found) = haystack[from..].find(&wanted).filter(|_| !wanted.is_empty()).map(|at| from + at) {
            let first = cursor.seek(document, &starts, found);
            let (block, last) = cursor.clone().seek(document, &starts, found + wanted.len() - 1);
            let text = &document.blocks[block].text;
            let end = text.ceil_char_boundary(last + 1);
            from = haystack.ceil_char_boundary(found + 1);
            if !whole_words || (is_boundary(&document.blocks[first.0].text, first.1) && is_boundary(text, end)) {
                return Some(spanning(document, first, (block, end)));
            }
        }
        None
    })
}

pub(super) fn plain(text: &str) -> String {
    let mut plain = String::new();
    text.chars().for_each(|c| plain_parts(c, |part| plain.push(part)));
    plain
}

/// Maps offsets of the plain text back to a block and a byte. It only moves forward, so many near misses stay cheap.
#[derive(Clone, Default)]
struct Cursor {
    block: Option<usize>,
    byte: usize,
    plain: usize,
}

impl Cursor {
    fn seek(&mut self, document: &Document, starts: &[(usize, usize)], offset: usize) -> (usize, usize) {
        let (start, block) = starts[starts.partition_point(|(start, _)| *start <= offset) - 1];
        if self.block != Some(block) {
            *self = Cursor { block: Some(block), byte: 0, plain: start };
        }
        for c in document.blocks[block].text[self.byte..].chars() {
            let mut next = self.plain;
            plain_parts(c, |part| next += part.len_utf8());
            if next > offset {
                break;
            }
            (self.byte, self.plain) = (self.byte + c.len_utf8(), next);
        }
        (block, self.byte)
    }
}

fn is_boundary(text: &str, at: usize) -> bool {
    let (mut before, mut after) = (text[..at].chars().rev(), text[at..].chars());
    let (Some(left), Some(right)) = (before.next(), after.next()) else { return true };
    let is_letter = |c: char| c.is_alphabetic() && !is_ideograph(c);
    let is_digit = |c: Option<char>| c.is_some_and(|c| c.is_ascii_digit());
    let in_figure = match (left, right) {
        ('0'..='9', '0'..='9') => true,
        ('0'..='9', '.' | ',') => is_digit(after.next()),
        ('.' | ',', '0'..='9') => is_digit(before.next()),
        _ => false,
    };
    !(in_figure || (is_letter(left) && is_letter(right)))
}

/// The anchor of the text between two places, each a block's index and a byte in it.
pub fn spanning(document: &Document, from: (usize, usize), to: (usize, usize)) -> Anchor {
    let blocks = &document.blocks;
    let mut parts = Vec::new();
    let mut rects: Vec<Rect> = Vec::new();
    for (index, block) in blocks.iter().enumerate().take(to.0 + 1).skip(from.0).filter(|(_, block)| block.main) {
        let span = if index == from.0 { from.1 } else { 0 }..if index == to.0 { to.1 } else { block.text.len() };
        parts.push(&block.text[span.clone()]);
        rects.extend(rects_of(block, span));
    }
    // A scan has a rectangle for each word.
    rects.dedup_by(|next, line| {
        let gap = next.x - (line.x + line.width);
        let joins = (next.page, next.y, next.height) == (line.page, line.y, line.height)
            && (-0.001..line.height).contains(&gap);
        line.width += if joins { gap + next.width } else { 0.0 };
        joins
    });
    let quote = parts.join("\n");
    let earlier = blocks[..from.0].iter().rev().filter(|block| block.main);
    let earlier = earlier.flat_map(|block| std::iter::once('\n').chain(block.text.chars().rev()));
    let prefix: Vec<char> = blocks[from.0].text[..from.1].chars().rev().chain(earlier).take(CONTEXT_CHARS).collect();
    let later = blocks[to.0 + 1..].iter().filter(|block| block.main);
    let later = later.flat_map(|block| std::iter::once('\n').chain(block.text.chars()));
    Anchor {
        quote_sha256: hex::encode(Sha256::digest(&quote)),
        quote,
        prefix: prefix.into_iter().rev().collect(),
        suffix: blocks[to.0].text[to.1..].chars().chain(later).take(CONTEXT_CHARS).collect(),
        page: rects.first().map(|rect| rect.page).or(blocks[from.0].page),
        rects,
        block: u32::try_from(from.0).ok(),
    }
}

/// A part of a line is measured by its share of the line's text, which is right to about a letter.
fn rects_of(block: &Block, span: Range<usize>) -> impl Iterator<Item = Rect> {
    let starts = std::iter::once(0).chain(block.lines.iter().map(|line| line.end as usize));
    starts.zip(&block.lines).filter_map(move |(start, line)| {
        // The space that joins two lines is printed on neither.
        let start = start + usize::from(block.text.as_bytes().get(start) == Some(&b' '));
        let (from, to) = (span.start.max(start), span.end.min(line.end as usize));
        if from >= to {
            return None;
        }
        let mut rect = line.rect;
        if rect.width > rect.height {
            let width =
                |span: Range<usize>| block.text.get(span).unwrap_or_default().chars().map(usual_width).sum::<f32>();
            let scale = rect.width / width(start..line.end as usize).max(f32::EPSILON);
            rect.x += scale * width(start..from);
            rect.width = scale * width(from..to);
        }
        Some(rect)
    })
}

/// In ems, about as the common proportional faces set it. Only a line's ends are stored, so places within it are estimated.
fn usual_width(c: char) -> f32 {
    match c {
        'i' | 'j' | 'l' | '\'' | '|' => 0.25,
        ' ' | 'f' | 't' | 'I' | '.' | ',' | ':' | ';' | '/' | '!' => 0.28,
        'r' | '(' | ')' | '-' => 0.33,
        'm' | 'w' | 'M' | 'W' | '%' => 0.82,
        _ if is_ideograph(c) => 1.0,
        _ if c.is_uppercase() => 0.68,
        _ => 0.52,
    }
}
