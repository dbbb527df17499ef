//! Follows a page's drawing instructions, and notes each letter that they place.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use lopdf::{Dictionary, Object, Stream};
use lwd_document::{Block, Unreadable};
use sha2::{Digest, Sha256};

use super::file::{File, damaged};
use super::font::Font;
use super::geometry::{Direction, Matrix};
use super::lexer::{Lexer, Token, unescaped};
use super::lines::{Glyph, Line, Lines};
use super::rules::Rules;
use crate::formats::limits::{MAX_DEPTH, MAX_PARTS, too_deep, too_many_parts};

/// The flags of an annotation that is not shown.
const HIDDEN: u32 = 0b10_0010;

#[derive(Default)]
pub(super) struct Page {
    pub number: u32,
    pub width: f32,
    pub height: f32,
    pub lines: Vec<Line>,
    /// How many glyphs have, and how many lack, a known text.
    pub known: usize,
    pub unknown: usize,
    /// How much of the page its pictures cover.
    pub picture_share: f32,
    /// Of all that it draws, if it needs recognition.
    pub hash: String,
}

impl Page {
    /// A picture of a page, with at most a stamp or a scanner's name as text.
    pub fn is_scan(&self) -> bool {
        self.picture_share > 0.7 && self.known < 25
    }

    pub fn needs_recognition(&self) -> bool {
        self.is_scan() || self.unknown > self.known || (self.known == 0 && self.picture_share > 0.0)
    }

    /// What stands in for it while it is not recognised.
    pub fn unread(&self) -> [Block; 2] {
        [Block::unread(self.number), Block::hash_of_page(self.number, &self.hash)]
    }
}

#[derive(Clone, Default)]
struct State {
    transform: Matrix,
    font: Option<Rc<RefCell<Font>>>,
    size: f32,
    letter_spacing: f32,
    word_spacing: f32,
    stretch: f32,
    leading: f32,
    rise: f32,
    line_width: f32,
}

pub(super) struct Interpreter<'a> {
    file: &'a File,
    /// By the address of their dictionary: the same name means another font on another page.
    fonts: HashMap<*const Dictionary, Rc<RefCell<Font>>>,
    page: Page,
    glyphs: Vec<Glyph>,
    rules: Rules,
    /// The forms that are being drawn, one inside another.
    forms: Vec<*const Stream>,
    /// The pictures and forms that this page has drawn.
    drawn: Vec<&'a Stream>,
}

impl<'a> Interpreter<'a> {
    pub fn new(file: &'a File) -> Self {
        Interpreter {
            file,
            fonts: HashMap::new(),
            page: Page::default(),
            glyphs: Vec::new(),
            rules: Rules::default(),
            forms: Vec::new(),
            drawn: Vec::new(),
        }
    }

    pub fn page(&mut self, number: u32, source: &'a Dictionary) -> Result<Page, Unreadable> {
        let file = self.file;
        let area = |key: &[u8]| file.numbers(file.array(file.holder(source, key), key)).try_into().ok();
        let area = area(b"CropBox").or_else(|| area(b"MediaBox")).unwrap_or([0.0, 0.0, 612.0, 792.0]);
        let rotation = file.number(file.holder(source, b"Rotate"), b"Rotate").unwrap_or(0.0);
        let (transform, width, height) = Matrix::of_page(area, rotation as i32);
        self.page = Page { number, width, height, ..Page::default() };
        let resources = file.dict(file.holder(source, b"Resources"), b"Resources").unwrap_or(source);

        let parts = match source.get(b"Contents").map(|contents| file.resolve(contents)) {
            Ok(Some(Object::Array(parts))) => parts.as_slice(),
            Ok(Some(Object::Null)) | Err(_) => &[],
            Ok(Some(only)) => std::slice::from_ref(only),
            Ok(None) => return Err(damaged()),
        };
        let mut content = Vec::new();
        for part in parts {
            content
                .extend(file.unpack(file.resolve(part).and_then(|part| part.as_stream().ok()).ok_or_else(damaged)?)?);
            content.push(b'\n');
        }
        let state = State { transform, stretch: 1.0, line_width: 1.0, ..State::default() };
        self.run(&content, resources, state.clone())?;
        // What was typed into a form, or onto the page, is in annotations.
        for annotation in file.array(source, b"Annots").iter().filter_map(|item| file.resolve(item)?.as_dict().ok()) {
            if file.number(annotation, b"F").unwrap_or(0.0) as u32 & HIDDEN != 0 {
                continue;
            }
            if file.name(annotation, b"Subtype") == b"StrikeOut" {
                let corners = |key: &[u8]| Some(file.numbers(file.array(annotation, key))).filter(|it| !it.is_empty());
                self.rules.mark(&corners(b"QuadPoints").or_else(|| corners(b"Rect")).unwrap_or_default(), transform);
            }
            if let Some((form, place)) = self.appearance(annotation) {
                self.form(form, resources, State { transform: place.then(transform), ..state.clone() })?;
            }
        }
        let drawn = std::mem::take(&mut self.drawn);
        if self.page.needs_recognition() {
            let mut seen = HashSet::new();
            let each = drawn.into_iter().filter(|stream| seen.insert(std::ptr::from_ref(*stream)));
            let hash = each.fold(Sha256::new().chain_update(&content), |hash, it| hash.chain_update(&it.content));
            self.page.hash = hex::encode(hash.finalize());
        }
        // A rule can be drawn before its letters or after them.
        std::mem::take(&mut self.rules).strike(&mut self.glyphs);
        let mut lines = Lines::default();
        self.glyphs.drain(..).for_each(|glyph| lines.add(glyph));
        Ok(Page { lines: lines.finish(), ..std::mem::take(&mut self.page) })
    }

    fn appearance(&self, annotation: &'a Dictionary) -> Option<(&'a Stream, Matrix)> {
        let file = self.file;
        let form = match file.get(file.dict(annotation, b"AP")?, b"N")? {
            Object::Dictionary(states) => file.get(states, file.name(annotation, b"AS"))?,
            only => only,
        };
        let form = form.as_stream().ok()?;
        let [x0, y0, x1, y1] = file.numbers(file.array(annotation, b"Rect")).try_into().ok()?;
        let [left, bottom, ..]: [f32; 4] = file.numbers(file.array(&form.dict, b"BBox")).try_into().ok()?;
        let (left, bottom) = self.matrix_of(form).apply(left, bottom);
        Some((form, Matrix::shift(x0.min(x1) - left, y0.min(y1) - bottom)))
    }

    fn matrix_of(&self, form: &Stream) -> Matrix {
        self.file.numbers(self.file.array(&form.dict, b"Matrix")).try_into().map_or(Matrix::IDENTITY, Matrix)
    }

    fn form(&mut self, form: &'a Stream, outer: &'a Dictionary, mut state: State) -> Result<(), Unreadable> {
        if self.forms.contains(&std::ptr::from_ref(form)) {
            return Ok(());
        }
        if self.forms.len() == MAX_DEPTH {
            return Err(too_deep());
        }
        state.transform = self.matrix_of(form).then(state.transform);
        self.forms.push(form);
        self.drawn.push(form);
        self.run(&self.file.unpack(form)?, self.file.dict(&form.dict, b"Resources").unwrap_or(outer), state)?;
        self.forms.pop();
        Ok(())
    }

    fn resource(&self, resources: &'a Dictionary, kind: &[u8], name: &[u8]) -> Option<&'a Object> {
        self.file.get(self.file.dict(resources, kind)?, &unescaped(name))
    }

    /// A font that is missing is read as a standard one, as viewers draw it.
    fn font(&mut self, source: Option<&'a Dictionary>) -> Result<Rc<RefCell<Font>>, Unreadable> {
        let key = source.map_or(std::ptr::null(), std::ptr::from_ref);
        if !self.fonts.contains_key(&key) {
            self.fonts.insert(key, Rc::new(RefCell::new(Font::load(self.file, source.unwrap_or(&Dictionary::new()))?)));
        }
        Ok(self.fonts[&key].clone())
    }

    fn run(&mut self, content: &[u8], resources: &'a Dictionary, mut state: State) -> Result<(), Unreadable> {
        use Token::{Name, Number};
        let mut lexer = Lexer(content);
        let mut operands = Vec::new();
        let mut saved = Vec::new();
        // Where the current line of text starts, and where its next letter goes.
        let (mut line, mut pen) = (Matrix::IDENTITY, Matrix::IDENTITY);
        while let Some(token) = lexer.next() {
            let Token::Word(operator) = token else {
                operands.extend((operands.len() < 1 << 16).then_some(token));
                continue;
            };
            let mut new_line = None;
            match (operator, operands.as_slice()) {
                (b"[" | b"]", _) => continue,
                (b"q", _) if saved.len() < 1 << 16 => saved.push(state.clone()),
                (b"Q", _) => state = saved.pop().unwrap_or(state),
                (b"cm", &[.., Number(a), Number(b), Number(c), Number(d), Number(e), Number(f)]) => {
                    state.transform = Matrix([a, b, c, d, e, f]).then(state.transform);
                }
                (b"Tm", &[.., Number(a), Number(b), Number(c), Number(d), Number(e), Number(f)]) => {
                    new_line = Some(Matrix([a, b, c, d, e, f]));
                }
                (b"BT", _) => new_line = Some(Matrix::IDENTITY),
                (b"Td" | b"TD", &[.., Number(x), Number(y)]) => {
                    state.leading = if operator == b"TD" { -y } else { state.leading };
                    new_line = Some(Matrix::shift(x, y).then(line));
                }
                (b"T*" | b"'" | b"\"", _) => {
                    if let [Number(word), Number(letter), _] = operands[..] {
                        (state.word_spacing, state.letter_spacing) = (word, letter);
                    }
                    new_line = Some(Matrix::shift(0.0, -state.leading).then(line));
                }
                (b"Tc", &[.., Number(spacing)]) => state.letter_spacing = spacing,
                (b"Tw", &[.., Number(spacing)]) => state.word_spacing = spacing,
                (b"Tz", &[.., Number(percent)]) => state.stretch = percent / 100.0,
                (b"TL", &[.., Number(leading)]) => state.leading = leading,
                (b"Ts", &[.., Number(rise)]) => state.rise = rise,
                (b"Tf", &[.., Name(name), Number(size)]) => {
                    let source = self.resource(resources, b"Font", name).and_then(|font| font.as_dict().ok());
                    (state.font, state.size) = (Some(self.font(source)?), size);
                }
                (b"Do", &[.., Name(name)]) => match self.resource(resources, b"XObject", name) {
                    Some(Object::Stream(form)) if self.file.name(&form.dict, b"Subtype") == b"Form" => {
                        self.form(form, resources, state.clone())?;
                    }
                    picture => {
                        self.drawn.extend(picture.and_then(|picture| picture.as_stream().ok()));
                        self.picture(&state);
                    }
                },
                (b"ID", _) => {
                    lexer.skip_image();
                    self.picture(&state);
                }
                (b"w", &[.., Number(width)]) => state.line_width = width,
                _ => self.rules.follow(operator, &operands, state.transform, state.line_width),
            }
            if let Some(start) = new_line {
                (line, pen) = (start, start);
            }
            match operator {
                b"Tj" | b"TJ" => self.show(&operands, &state, &mut pen)?,
                b"'" | b"\"" => self.show(&operands[operands.len().saturating_sub(1)..], &state, &mut pen)?,
                _ => {}
            }
            operands.clear();
        }
        Ok(())
    }

    fn picture(&mut self, state: &State) {
        self.page.picture_share += state.transform.area() / (self.page.width * self.page.height);
    }

    fn show(&mut self, parts: &[Token], state: &State, pen: &mut Matrix) -> Result<(), Unreadable> {
        let Some(font) = &state.font else { return Ok(()) };
        let font = &mut *font.borrow_mut();
        let (dx, dy) = if font.is_vertical { (0.0, -1.0) } else { (state.stretch, 0.0) };
        let start = pen.then(state.transform);
        let [a, b, c, d, ..] = start.0;
        let (along_x, along_y) = (a * dx + c * dy, b * dx + d * dy);
        let direction = Direction::of(along_x * state.size, along_y * state.size);
        let size = (state.size * font.scale).abs() * c.hypot(d);
        let place = |distance: f32| direction.upright(start.apply(distance * dx, distance * dy + state.rise));
        let mut distance = 0.0;
        for part in parts {
            let mut bytes = match part {
                Token::Text(bytes) => bytes.as_slice(),
                Token::Number(back) => {
                    distance -= back / 1000.0 * state.size * if font.is_vertical { -1.0 } else { 1.0 };
                    continue;
                }
                _ => continue,
            };
            while !bytes.is_empty() {
                let (letter, length) = font.next(bytes);
                let width = if font.is_vertical { state.size } else { letter.width * state.size };
                // Spaced-out letters are still one word; spacing wider than that lays out columns.
                let tracking =
                    if state.letter_spacing.abs() < state.size.abs() * 0.25 { state.letter_spacing } else { 0.0 };
                let ((left, baseline), (right, _)) = (place(distance), place(distance + width + tracking));
                *(if letter.is_known { &mut self.page.known } else { &mut self.page.unknown }) += 1;
                if (left + right + baseline + size).is_finite() && size > 0.0 {
                    self.glyphs.push(Glyph {
                        text: letter.text,
                        left,
                        right,
                        baseline,
                        size,
                        direction,
                        is_bold: font.is_bold,
                        is_struck: false,
                    });
                }
                distance +=
                    width + state.letter_spacing + if bytes[..length] == *b" " { state.word_spacing } else { 0.0 };
                bytes = &bytes[length..];
                if self.page.known + self.page.unknown > MAX_PARTS {
                    return Err(too_many_parts());
                }
            }
        }
        *pen = Matrix::shift(distance * dx, distance * dy).then(*pen);
        Ok(())
    }
}
