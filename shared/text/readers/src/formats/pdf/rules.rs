//! Rules that are drawn through letters. An underline or a table's border passes beside them.

use std::collections::BTreeMap;

use super::geometry::{Direction, Matrix};
use super::lexer::Token;
use super::lines::Glyph;

/// In points.
const THICKEST: f32 = 2.5;
/// Where a rule strikes a letter out, as shares of the font size above the baseline.
const LOWEST: f32 = 0.14;
const HIGHEST: f32 = 0.52;
/// One end of such a rule is this near to the text, in font sizes. A chart's grid runs on past its labels.
const OVERHANG: f32 = 4.0;
/// Larger letters are a watermark, which every border crosses.
const LARGEST_SIZE: f32 = 36.0;
const STEPS_PER_POINT: f32 = 2.0;
const MAX_SHAPES: usize = 200_000;

/// The box around some points of the page: two opposite corners.
#[derive(Clone, Copy)]
struct Bounds((f32, f32), (f32, f32));

impl Bounds {
    fn at(point: (f32, f32)) -> Bounds {
        Bounds(point, point)
    }

    fn with(self, (x, y): (f32, f32)) -> Bounds {
        let Bounds((left, top), (right, bottom)) = self;
        Bounds((left.min(x), top.min(y)), (right.max(x), bottom.max(y)))
    }

    fn upright(self, direction: Direction) -> Bounds {
        Bounds::at(direction.upright(self.0)).with(direction.upright(self.1))
    }
}

/// What a page draws that could strike text out.
#[derive(Default)]
pub(super) struct Rules {
    /// The parts of the path that is being built.
    path: Vec<Bounds>,
    drawn: Vec<Bounds>,
    /// The text that annotations strike out.
    marked: Vec<Bounds>,
}

/// A rule along a line of text.
struct Span {
    left: f32,
    right: f32,
    is_near_text: bool,
}

impl Rules {
    /// Follows an instruction, if it is one that builds or paints a path.
    pub fn follow(&mut self, operator: &[u8], operands: &[Token], transform: Matrix, line_width: f32) {
        use Token::Number;
        self.path.truncate(MAX_SHAPES);
        match (operator, operands) {
            (b"m", &[.., Number(x), Number(y)]) => self.path.push(Bounds::at(transform.apply(x, y))),
            (b"l" | b"c" | b"v" | b"y", &[.., Number(x), Number(y)]) => {
                if let Some(part) = self.path.last_mut() {
                    *part = part.with(transform.apply(x, y));
                }
            }
            (b"re", &[.., Number(x), Number(y), Number(width), Number(height)]) => {
                self.path.push(Bounds::at(transform.apply(x, y)).with(transform.apply(x + width, y + height)));
            }
            (b"f" | b"F" | b"f*", _) => self.paint(0.0),
            (b"S" | b"s" | b"B" | b"B*" | b"b" | b"b*", _) => self.paint(line_width * transform.area().sqrt()),
            (b"n", _) => self.path.clear(),
            _ => {}
        }
    }

    fn paint(&mut self, pen: f32) {
        let is_rule = |Bounds((left, top), (right, bottom)): &Bounds| {
            let (width, height) = (right - left, bottom - top);
            width.min(height) + pen <= THICKEST && width.max(height) > THICKEST
        };
        self.drawn.extend(self.path.drain(..).filter(is_rule));
        self.drawn.truncate(MAX_SHAPES);
    }

    /// Takes the corners of the text that an annotation strikes out: four for each line, or two in all.
    pub fn mark(&mut self, corners: &[f32], transform: Matrix) {
        let line = |corners: &[f32]| {
            let mut points = corners.as_chunks().0.iter().map(|&[x, y]| transform.apply(x, y));
            points.next().map(|first| points.fold(Bounds::at(first), Bounds::with))
        };
        self.marked.extend(corners.chunks(8).filter_map(line));
        self.marked.truncate(MAX_SHAPES);
    }

    pub fn strike(&self, glyphs: &mut [Glyph]) {
        if self.drawn.is_empty() && self.marked.is_empty() {
            return;
        }
        for direction in [Direction::Right, Direction::Down, Direction::Left, Direction::Up] {
            let is_letter = |glyph: &&mut Glyph| glyph.direction == direction && glyph.size <= LARGEST_SIZE;
            let mut letters = glyphs.iter_mut().filter(is_letter).peekable();
            let mut rows = if letters.peek().is_some() { self.rows(direction) } else { continue };
            let mut crossed = Vec::new();
            for glyph in letters {
                let height = |share: f32| step(glyph.baseline - share * glyph.size);
                let middle = (glyph.left + glyph.right) / 2.0;
                let found = rows.range_mut(height(HIGHEST)..=height(LOWEST)).find_map(|(row, spans)| {
                    let at = spans.partition_point(|span| span.right < middle);
                    let span = spans.get_mut(at).filter(|span| span.left <= middle)?;
                    span.is_near_text |= (middle - span.left).min(span.right - middle) < OVERHANG * glyph.size;
                    Some((*row, at))
                });
                crossed.extend(found.map(|place| (glyph, place)));
            }
            crossed.into_iter().for_each(|(glyph, (row, at))| glyph.is_struck = rows[&row][at].is_near_text);
        }
    }

    /// The rules that run along text of this direction, by their height. Those that touch are one.
    fn rows(&self, direction: Direction) -> BTreeMap<i32, Vec<Span>> {
        let mut rows: BTreeMap<i32, Vec<Span>> = BTreeMap::new();
        let mut add = |bounds: Bounds, share: f32, is_near_text| {
            let Bounds((left, top), (right, bottom)) = bounds;
            rows.entry(step(top + share * (bottom - top))).or_default().push(Span { left, right, is_near_text });
        };
        let drawn = self.drawn.iter().map(|rule| rule.upright(direction));
        drawn.filter(|Bounds((_, top), (_, bottom))| bottom - top <= THICKEST).for_each(|rule| add(rule, 0.5, false));
        for text in &self.marked {
            // Programs differ in how much room they leave above and below the letters.
            [0.4, 0.55, 0.7].into_iter().for_each(|share| add(text.upright(direction), share, true));
        }
        for spans in rows.values_mut() {
            spans.sort_by(|a, b| a.left.total_cmp(&b.left));
            spans.dedup_by(|next, span| {
                let touches = next.left <= span.right + 1.0;
                span.right = if touches { span.right.max(next.right) } else { span.right };
                touches
            });
        }
        rows
    }
}

fn step(height: f32) -> i32 {
    (height * STEPS_PER_POINT).round() as i32
}
