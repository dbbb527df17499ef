//! A font, as far as reading needs it: the text and the width of each code.

use std::collections::HashMap;
use std::rc::Rc;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE};
use lopdf::{Dictionary, Object};
use lwd_document::Unreadable;
use unicode_normalization::UnicodeNormalization;

use super::cmap::{CMap, code_of};
use super::file::File;
use super::{encoding, widths};

#[derive(Clone)]
pub(super) struct Letter {
    pub text: Rc<str>,
    /// False if the font does not say what the glyph stands for.
    pub is_known: bool,
    /// As a share of the font size.
    pub width: f32,
}

enum Codes {
    /// One byte each, with the text that the encoding gives it.
    Simple(Vec<Option<String>>),
    Predefined(&'static Encoding),
    /// An empty map is the identity, with two bytes to a code.
    Mapped(CMap),
}

pub(super) struct Font {
    pub is_bold: bool,
    pub is_vertical: bool,
    /// The height of an em for a font size of 1. Only a Type 3 font has another than 1.
    pub scale: f32,
    name: String,
    codes: Codes,
    to_unicode: CMap,
    /// First code, last code and width, in order.
    widths: Vec<(u32, u32, f32)>,
    default_width: Option<f32>,
    seen: HashMap<u32, Letter>,
}

impl Font {
    pub fn load(file: &File, font: &Dictionary) -> Result<Font, Unreadable> {
        let descendant =
            file.array(font, b"DescendantFonts").first().and_then(|font| file.resolve(font)?.as_dict().ok());
        let name = String::from_utf8_lossy(file.name(font, b"BaseFont")).to_lowercase();
        let encoding = file.name(font, b"Encoding");
        let mut loaded = Font {
            is_bold: ["bold", "black", "heavy", "-bd", "cmbx"].iter().any(|weight| name.contains(weight)),
            is_vertical: encoding.ends_with(b"-V"),
            scale: 1.0,
            name,
            codes: Codes::Mapped(CMap::default()),
            to_unicode: CMap::parse(&file.optional_stream(font, b"ToUnicode")?.unwrap_or_default()),
            widths: Vec::new(),
            default_width: None,
            seen: HashMap::new(),
        };
        if let Some(descendant) = descendant {
            let own = CMap::parse(&file.optional_stream(font, b"Encoding")?.unwrap_or_default());
            loaded.codes = encoding::predefined(encoding).map_or(Codes::Mapped(own), Codes::Predefined);
            loaded.widths = glyph_widths(file, file.array(descendant, b"W"));
            loaded.default_width = Some(file.number(descendant, b"DW").unwrap_or(1000.0));
            return Ok(loaded);
        }
        loaded.codes = Codes::Simple(encoding::letters(file, font)?);
        let unit = file.numbers(file.array(font, b"FontMatrix")).first().map(|unit| unit.abs() * 1000.0);
        let codes = file.number(font, b"FirstChar").unwrap_or(0.0) as u32..256;
        let widths = codes.zip(file.numbers(file.array(font, b"Widths")));
        loaded.widths = widths.map(|(code, width)| (code, code, width * unit.unwrap_or(1.0))).collect();
        let drawn: Vec<f32> = loaded.widths.iter().map(|(.., width)| *width).filter(|width| *width > 0.0).collect();
        // A bitmap font is measured in pixels, so its size shows only in its letters: about half an em each.
        let mean = drawn.iter().sum::<f32>() / drawn.len().max(1) as f32;
        if unit.is_some() && mean > 0.0 && !(250.0..1200.0).contains(&mean) {
            loaded.scale = mean / 500.0;
        }
        Ok(loaded)
    }

    /// The first letter of a string that is not empty, and the length of its code.
    pub fn next(&mut self, bytes: &[u8]) -> (Letter, usize) {
        let length = match (&self.codes, bytes[0]) {
            (Codes::Simple(_), _) => 1,
            (Codes::Mapped(map), _) => map.code_length(bytes).unwrap_or(2),
            (Codes::Predefined(encoding), first) if *encoding == UTF_16BE => {
                2 << usize::from((0xd8..0xdc).contains(&first))
            }
            (Codes::Predefined(_), ..0x80) => 1,
            (Codes::Predefined(encoding), first) if *encoding == UTF_8 => first.leading_ones() as usize,
            (Codes::Predefined(encoding), first) => {
                2 - usize::from(*encoding == SHIFT_JIS && (0xa1..0xe0).contains(&first))
            }
        };
        let bytes = &bytes[..length.min(bytes.len())];
        let letter = self.seen.get(&code_of(bytes)).cloned().unwrap_or_else(|| {
            let letter = self.look_up(bytes);
            self.seen.insert(code_of(bytes), letter.clone());
            letter
        });
        (letter, bytes.len())
    }

    fn look_up(&self, bytes: &[u8]) -> Letter {
        let code = code_of(bytes);
        let text = self.to_unicode.text(code).or_else(|| match &self.codes {
            Codes::Simple(letters) => letters[code as usize].clone(),
            Codes::Predefined(encoding) => {
                encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
            }
            Codes::Mapped(_) => None,
        });
        let listed = |glyph: u32| {
            let below = self.widths[..self.widths.partition_point(|(first, ..)| *first <= glyph)].last();
            below.filter(|(_, last, _)| glyph <= *last).map(|(.., width)| *width)
        };
        let width = match &self.codes {
            Codes::Simple(_) => listed(code),
            Codes::Mapped(map) => listed(map.glyph(code).unwrap_or(code)),
            // In all of Adobe's collections the first glyphs are ASCII, from the space on.
            Codes::Predefined(_) => (32..127).contains(&code).then(|| listed(code - 31).unwrap_or(500.0)),
        };
        let standard = || widths::standard(&self.name, self.is_bold, text.as_deref().unwrap_or(" "));
        let width = width.or(self.default_width).unwrap_or_else(standard) / 1000.0;
        // A private-use character for each unknown glyph, so that a change among them is still seen.
        let stand_in = || char::from_u32(0xf0000 + (code & 0xffff)).map(String::from).unwrap_or_default();
        Letter { is_known: text.is_some(), text: text.map_or_else(stand_in, |text| plain(&text)).into(), width }
    }
}

/// Undoes what is only typesetting: ligatures, Arabic's joined forms, and the bullet of the symbol fonts.
fn plain(text: &str) -> String {
    let letter = |c: char| match c {
        '\u{f0b7}' | '\u{f0a7}' => "•".to_owned(),
        '\u{ad}' | '\u{2010}' | '\u{2011}' => "-".to_owned(),
        '\u{fb00}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}' | '\u{2f00}'..='\u{2fdf}' => c.nfkc().collect(),
        '\u{200b}'..='\u{200f}' | '\u{feff}' => String::new(),
        _ if c.is_whitespace() || c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(letter).collect()
}

/// A `/W` array, whose entries are `first [widths...]` or `first last width`.
fn glyph_widths(file: &File, array: &[Object]) -> Vec<(u32, u32, f32)> {
    let mut items = array.iter().filter_map(|item| file.resolve(item));
    let mut widths = Vec::new();
    while let (Some(Ok(first)), Some(second), true) =
        (items.next().map(Object::as_float), items.next(), widths.len() < 1 << 16)
    {
        match (second.as_array(), second.as_float()) {
            (Ok(each), _) => {
                widths.extend((first as u32..=u32::MAX).zip(file.numbers(each)).map(|(at, width)| (at, at, width)))
            }
            (_, Ok(last)) => {
                widths.extend(items.next().and_then(|width| Some((first as u32, last as u32, width.as_float().ok()?))))
            }
            _ => break,
        }
    }
    widths.sort_by_key(|(first, ..)| *first);
    widths
}
