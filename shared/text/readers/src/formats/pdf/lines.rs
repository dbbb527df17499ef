//! Letters into lines, and lines into the segments that wide gaps divide them into.

use std::ops::Range;
use std::rc::Rc;

use lwd_document::is_ideograph;
use unicode_normalization::UnicodeNormalization;

use super::geometry::Direction;
use crate::formats::one_line;

// Gaps, as shares of the font size.
const WORD_GAP: f32 = 0.15;
const SEGMENT_GAP: f32 = 1.3;
/// Stands at each end of what is struck out, until a segment's text is final. Unicode keeps it out of all text.
const TURN: &str = "\u{fdd0}";

/// Positions here are those of the page turned so that the text is upright.
pub(super) struct Glyph {
    pub text: Rc<str>,
    pub left: f32,
    pub right: f32,
    pub baseline: f32,
    pub size: f32,
    pub direction: Direction,
    pub is_bold: bool,
    pub is_struck: bool,
}

#[derive(Clone)]
pub(super) struct Segment {
    pub text: String,
    /// The bytes of `text` that are struck out.
    pub struck: Vec<Range<usize>>,
    pub left: f32,
    pub right: f32,
}

/// It has at least one segment, and they run from left to right.
#[derive(Clone)]
pub(super) struct Line {
    pub segments: Vec<Segment>,
    pub baseline: f32,
    pub size: f32,
    pub direction: Direction,
    pub is_bold: bool,
    /// False for page numbers and repeated headers and footers.
    pub main: bool,
    /// True for those, and also for the first of a repeated header, which is main.
    pub is_margin: bool,
}

impl Line {
    pub fn left(&self) -> f32 {
        self.segments[0].left
    }

    pub fn right(&self) -> f32 {
        self.segments[self.segments.len() - 1].right
    }

    pub fn text(&self) -> String {
        self.segments.iter().map(|segment| segment.text.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// All of it as one segment.
    pub fn whole(&self) -> Segment {
        let (mut struck, mut start) = (Vec::new(), 0);
        for segment in &self.segments {
            struck.extend(segment.struck.iter().map(|part| start + part.start..start + part.end));
            start += segment.text.len() + 1;
        }
        Segment { text: self.text(), struck, left: self.left(), right: self.right() }
    }
}

/// Gathers lines in the order in which they are drawn, which is nearly always the order of reading.
#[derive(Default)]
pub(super) struct Lines {
    done: Vec<Line>,
    open: Vec<Glyph>,
    /// The baseline and size of the open line's largest letter.
    level: (f32, f32),
}

impl Lines {
    pub fn add(&mut self, glyph: Glyph) {
        let (baseline, size) = self.level;
        // A raised or lowered letter touches its word. Across a gap, only the same baseline is the same line.
        let is_elsewhere = |last: &Glyph| {
            let touches = (glyph.left - last.right).abs() < SEGMENT_GAP * size;
            let (larger, smaller) = (size.max(glyph.size), size.min(glyph.size));
            let tolerance = if touches { 0.55 * larger.min(2.0 * smaller) } else { 0.3 * smaller };
            (glyph.baseline - baseline).abs() > tolerance || last.direction != glyph.direction
        };
        if self.open.last().is_some_and(is_elsewhere) {
            self.close();
        }
        if self.open.is_empty() && glyph.text.trim().is_empty() {
            return;
        }
        if self.open.is_empty() || (glyph.size > size && &*glyph.text != " ") {
            self.level = (glyph.baseline, glyph.size);
        }
        self.open.push(glyph);
    }

    pub fn finish(mut self) -> Vec<Line> {
        self.close();
        self.done
    }

    fn close(&mut self) {
        let mut glyphs = std::mem::take(&mut self.open);
        let is_reversed = glyphs.iter().any(|glyph| glyph.text.contains(is_right_to_left));
        if is_reversed {
            glyphs.sort_by(|a, b| a.left.total_cmp(&b.left));
        }
        let mut segments = segments(&glyphs, is_reversed);
        segments.sort_by(|a, b| a.left.total_cmp(&b.left));
        // Bold type is sometimes faked by drawing the text twice.
        let is_overprint = |a: &Segment, b: &Segment| a.text == b.text && (a.left - b.left).abs() < 0.2 * self.level.1;
        segments.dedup_by(|a, b| is_overprint(a, b));
        let mut letters: Vec<_> = glyphs.iter().filter(|glyph| &*glyph.text != " ").collect();
        if segments.is_empty() || letters.is_empty() {
            return;
        }
        let middle = letters.len() / 2;
        let usual = *letters.select_nth_unstable_by(middle, |a, b| a.size.total_cmp(&b.size)).1;
        let is_bold = letters.iter().all(|glyph| glyph.is_bold || !glyph.text.contains(char::is_alphabetic));
        let is_bold = is_bold && letters.iter().any(|glyph| glyph.is_bold);
        self.done.push(Line {
            segments,
            baseline: usual.baseline,
            size: usual.size,
            direction: usual.direction,
            is_bold,
            main: true,
            is_margin: false,
        });
    }
}

pub(super) fn is_right_to_left(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{8ff}') && c.is_alphabetic()
}

/// The combining form of an accent that older typesetters draw as a glyph of its own, before its letter.
fn accent(text: &str) -> Option<char> {
    let accents =
        [("`", '\u{300}'), ("´", '\u{301}'), ("ˆ", '\u{302}'), ("˜", '\u{303}'), ("¨", '\u{308}'), ("¸", '\u{327}')];
    accents.iter().find(|(spacing, _)| *spacing == text).map(|(_, combining)| *combining)
}

fn segments(glyphs: &[Glyph], is_reversed: bool) -> Vec<Segment> {
    let mut segments: Vec<Segment> = Vec::new();
    let mut previous: Option<&Glyph> = None;
    let (mut after_space, mut is_struck) = (false, false);
    let turn = |turns: bool| if turns { TURN } else { "" };
    for glyph in glyphs {
        if glyph.text.trim().is_empty() {
            after_space |= !glyph.text.is_empty();
            continue;
        }
        // A ligature's letters are put in the order of the line, which is turned round as a whole below.
        let turned: Option<String> = is_reversed.then(|| glyph.text.chars().rev().collect());
        let text = turned.as_deref().unwrap_or(&glyph.text);
        let gap = previous.map_or(f32::MAX, |last| (glyph.left - last.right) / last.size.max(glyph.size));
        match (segments.last_mut(), previous) {
            (Some(open), Some(last)) if gap < SEGMENT_GAP && glyph.left > last.left - 0.5 * glyph.size => {
                let overlaps = glyph.left - last.left < 0.3 * (last.right - last.left);
                let is_wide = || last.text.ends_with(is_ideograph) && text.starts_with(is_ideograph);
                // Without the space, a raised note mark would turn "60" into "601".
                let is_raised = (last.baseline - glyph.baseline).abs() > 0.2 * last.size
                    && last.text.ends_with(char::is_numeric)
                    && text.starts_with(char::is_numeric);
                if let Some(mark) = accent(&last.text).filter(|_| overlaps) {
                    open.text.pop();
                    open.text.extend(text.chars().chain([mark]).nfc());
                } else if !(overlaps && last.text == glyph.text) {
                    let is_apart =
                        (after_space && gap > -0.1) || is_raised || gap > if is_wide() { 0.4 } else { WORD_GAP };
                    let (ends, starts) = (is_struck && !glyph.is_struck, !is_struck && glyph.is_struck);
                    open.text.extend([turn(ends), if is_apart { " " } else { "" }, turn(starts), text]);
                    is_struck = glyph.is_struck;
                }
                open.right = open.right.max(glyph.right);
            }
            _ => {
                is_struck = glyph.is_struck;
                let text = [turn(is_struck), text].concat();
                segments.push(Segment { text, struck: Vec::new(), left: glyph.left, right: glyph.right });
            }
        }
        (previous, after_space) = (Some(glyph), false);
    }
    for segment in &mut segments {
        segment.text.push_str(turn(segment.text.matches(TURN).count() % 2 == 1));
        if is_reversed {
            segment.text = in_logical_order(&segment.text);
        }
        for (index, part) in one_line(&std::mem::take(&mut segment.text)).split(TURN).enumerate() {
            segment.struck.extend((index % 2 == 1).then_some(segment.text.len()..segment.text.len() + part.len()));
            segment.text.push_str(part);
        }
    }
    segments.retain(|segment| !segment.text.is_empty());
    segments
}

/// Arabic and Hebrew are drawn from the left like everything else. Figures and Latin words keep their order.
fn in_logical_order(drawn: &str) -> String {
    let chars: Vec<char> = drawn.chars().collect();
    let keeps_order = |c: &char| !is_right_to_left(*c) && (c.is_alphanumeric() || ".,/:%-".contains(*c));
    match drawn.contains(is_right_to_left) {
        true => chars.chunk_by(|a, b| keeps_order(a) && keeps_order(b)).rev().flatten().collect(),
        false => drawn.to_owned(),
    }
}
