//! Recognised words take the place of a page's drawn letters, and then make paragraphs and rows by the same rules.

use lwd_document::{Block, Document, Format, PrintedLine, Rect, Unreadable, is_ideograph};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::geometry::Direction;
use super::lines::{Glyph, Lines};
use super::page::Page;
use super::{MAX_PAGES, assemble, open};

/// A picture counts as this many points high.
const PICTURE_HEIGHT: f32 = 842.0;

/// What text recognition found on one page.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RecognisedPage {
    /// From 1.
    pub number: u32,
    /// Its width over its height, where the engine says.
    pub aspect: Option<f32>,
    /// In the order of reading.
    pub lines: Vec<Vec<Word>>,
}

/// A recognised word.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Word {
    pub text: String,
    pub rect: Rect,
}

/// The media type of a picture that text recognition can read.
pub fn picture_type(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => Some("image/png"),
        [0xff, 0xd8, 0xff, ..] => Some("image/jpeg"),
        [b'I', b'I', b'*', 0, ..] | [b'M', b'M', 0, b'*', ..] => Some("image/tiff"),
        _ => None,
    }
}

pub(crate) fn read_scan(bytes: &[u8], recognised: &[RecognisedPage]) -> Result<Document, Unreadable> {
    let is_picture = picture_type(bytes).is_some();
    let (title, mut pages) = if is_picture { (None, pages_of_picture(bytes, recognised)) } else { open(bytes)? };
    let (mut unread, mut recognised_pages) = (Vec::new(), Vec::new());
    for page in pages.iter_mut().filter(|page| page.needs_recognition()) {
        let found = recognised.iter().find(|found| found.number == page.number);
        match found {
            Some(_) => recognised_pages.push(page.number),
            None => unread.extend(page.unread()),
        }
        page.lines = found.map(|found| lines(found, page).finish()).unwrap_or_default();
        page.picture_share = 0.0;
    }
    let mut document = assemble(pages);
    document.blocks.iter_mut().for_each(|block| place_words(block, recognised));
    document.blocks.extend(unread);
    Ok(Document { title, recognised_pages, format: if is_picture { Format::Image } else { Format::Pdf }, ..document })
}

/// Only its recognition tells how many pages a TIFF has.
fn pages_of_picture(bytes: &[u8], recognised: &[RecognisedPage]) -> Vec<Page> {
    let page = |number, aspect: Option<f32>| Page {
        number,
        width: PICTURE_HEIGHT * aspect.unwrap_or(std::f32::consts::FRAC_1_SQRT_2),
        height: PICTURE_HEIGHT,
        picture_share: 1.0,
        ..Page::default()
    };
    match recognised {
        [] => vec![Page { hash: hex::encode(Sha256::digest(bytes)), ..page(1, None) }],
        _ => recognised.iter().take(MAX_PAGES).map(|found| page(found.number, found.aspect)).collect(),
    }
}

fn centre(rect: &Rect) -> (f32, f32) {
    (rect.x + rect.width / 2.0, rect.y + rect.height / 2.0)
}

/// A page may have been scanned on its side, or upside down. Arabic and Hebrew run to the left on an upright one.
fn direction(found: &RecognisedPage, page: &Page) -> Direction {
    let (mut x, mut y) = (0.0, 0.0);
    for (first, last) in found.lines.iter().filter_map(|line| line.first().zip(line.last())) {
        let sign = if first.text.contains(super::lines::is_right_to_left) { -1.0 } else { 1.0 };
        x += sign * (centre(&last.rect).0 - centre(&first.rect).0) * page.width;
        y += sign * (centre(&last.rect).1 - centre(&first.rect).1) * page.height;
    }
    Direction::of(x, y)
}

fn lines(found: &RecognisedPage, page: &Page) -> Lines {
    let direction = direction(found, page);
    let upright = |Word { rect, .. }: &Word| {
        let corner = |x: f32, y: f32| direction.upright((x * page.width, y * page.height));
        let ((x0, y0), (x1, y1)) = (corner(rect.x, rect.y), corner(rect.x + rect.width, rect.y + rect.height));
        [x0.min(x1), x0.max(x1), y0.min(y1), y0.max(y1)]
    };
    // The tallest word has an ascender or a descender, and the others' middle is the line's even if it is askew.
    let level = |line: &Vec<Word>| {
        let height = line.iter().map(upright).map(|[.., top, bottom]| bottom - top).fold(0.1, f32::max);
        (height, line.iter().map(upright).map(|[.., top, bottom]| top + bottom).sum::<f32>() / 2.0 / line.len() as f32)
    };
    let mut heights: Vec<f32> = found.lines.iter().map(|line| level(line).0).collect();
    heights.sort_by(f32::total_cmp);
    let usual = heights.get(heights.len() / 2).copied().unwrap_or(1.0);
    let mut lines = Lines::default();
    for line in &found.lines {
        let (height, middle) = level(line);
        // Ink varies more than type does, and a change of size would end a paragraph.
        let size = 1.1 * if (0.6..1.35).contains(&(height / usual)) { usual } else { height };
        for word in line {
            let ([left, right, ..], baseline) = (upright(word), middle + 0.3 * size);
            let glyph = |text: &str| Glyph {
                text: text.into(),
                left,
                right,
                baseline,
                size,
                direction,
                is_bold: false,
                is_struck: false,
            };
            if !word.text.starts_with(is_ideograph) {
                lines.add(glyph(" "));
            }
            lines.add(glyph(&word.text));
        }
    }
    lines
}

/// Divides each printed line into its words, so that a highlight starts and ends where they do.
fn place_words(block: &mut Block, recognised: &[RecognisedPage]) {
    let mut start = 0;
    for line in std::mem::take(&mut block.lines) {
        let Rect { page, x, y, width, height } = line.rect;
        let is_inside = |word: &&Word| {
            let centre = centre(&word.rect);
            (x..=x + width).contains(&centre.0) && (y..=y + height).contains(&centre.1)
        };
        let on_page = recognised.iter().filter(|found| found.number == page).flat_map(|found| &found.lines);
        let words: Vec<_> = on_page.flatten().filter(is_inside).collect();
        let text = block.text.get(start..line.end as usize).unwrap_or_default();
        let breaks = text.match_indices(' ').map(|(at, _)| at).filter(|at| *at > 0);
        let ends: Vec<_> = breaks.chain([text.len()]).map(|end| (start + end) as u32).collect();
        if ends.len() == words.len() && width > height {
            let place = |(end, word): (u32, &Word)| PrintedLine { end, rect: Rect { y, height, ..word.rect } };
            block.lines.extend(ends.into_iter().zip(words).map(place));
        } else {
            block.lines.push(line);
        }
        start = line.end as usize;
    }
}
