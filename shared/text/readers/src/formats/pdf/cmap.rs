//! Character maps: how a string divides into codes, and the letter or glyph of each code.

use super::lexer::{Lexer, Token};

enum Target {
    /// UTF-16; the last unit counts up through a range.
    Text(Vec<u16>),
    Glyph(u32),
}

#[derive(Default)]
pub(super) struct CMap {
    /// The lowest and highest code of each length.
    spaces: Vec<(Vec<u8>, Vec<u8>)>,
    /// By first code. Ranges are never spelled out: a few bytes could ask for billions of entries.
    ranges: Vec<(u32, u32, Target)>,
}

pub(super) fn code_of(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |code, byte| code << 8 | u32::from(*byte))
}

fn target(token: &Token) -> Option<Target> {
    match token {
        Token::Text(bytes) => Some(Target::Text(bytes.chunks(2).take(16).map(|unit| code_of(unit) as u16).collect())),
        Token::Number(glyph) => Some(Target::Glyph(*glyph as u32)),
        _ => None,
    }
}

impl CMap {
    pub fn parse(source: &[u8]) -> CMap {
        let mut map = CMap::default();
        let mut operands = Vec::new();
        for token in Lexer(source) {
            match token {
                Token::Word(b"[" | b"]") => operands.push(token),
                Token::Word(operator) => {
                    let mut rest = operands.as_slice();
                    while let Some(next) = map.add(operator, rest) {
                        rest = next;
                    }
                    operands.clear();
                }
                _ => operands.push(token),
            }
        }
        map.ranges.sort_by_key(|(first, ..)| *first);
        map
    }

    /// Takes one entry from the front of an operator's operands, and gives those that are left.
    fn add<'t, 'a>(&mut self, operator: &[u8], operands: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
        match (operator, operands) {
            (b"endcodespacerange", [Token::Text(low), Token::Text(high), rest @ ..]) if self.spaces.len() < 100 => {
                self.spaces.push((low.clone(), high.clone()));
                Some(rest)
            }
            (b"endbfchar" | b"endcidchar", [Token::Text(code), to, rest @ ..]) => {
                self.ranges.extend(target(to).map(|to| (code_of(code), code_of(code), to)));
                Some(rest)
            }
            (b"endbfrange", [Token::Text(low), _, Token::Word(b"["), rest @ ..]) => {
                let end = rest.iter().position(|token| matches!(token, Token::Word(_)))?;
                let codes = code_of(low)..=u32::MAX;
                self.ranges.extend(codes.zip(&rest[..end]).filter_map(|(code, to)| Some((code, code, target(to)?))));
                Some(&rest[end + 1..])
            }
            (b"endbfrange" | b"endcidrange", [Token::Text(low), Token::Text(high), to, rest @ ..]) => {
                self.ranges.extend(target(to).map(|to| (code_of(low), code_of(high), to)));
                Some(rest)
            }
            _ => None,
        }
    }

    /// The length of the code at the start of a string.
    pub fn code_length(&self, bytes: &[u8]) -> Option<usize> {
        let fits = |(low, high): &&(Vec<u8>, Vec<u8>)| {
            (1..=bytes.len()).contains(&low.len())
                && low.iter().zip(high).zip(bytes).all(|((a, z), byte)| (a..=z).contains(&byte))
        };
        self.spaces.iter().find(fits).map(|(low, _)| low.len())
    }

    fn find(&self, code: u32) -> Option<(u32, &Target)> {
        let from_below = self.ranges[..self.ranges.partition_point(|(first, ..)| *first <= code)].iter().rev();
        from_below.take(256).find(|(_, last, _)| code <= *last).map(|(first, _, target)| (code - first, target))
    }

    pub fn text(&self, code: u32) -> Option<String> {
        let (step, Target::Text(units)) = self.find(code)? else { return None };
        let mut units = units.clone();
        let last = units.last_mut()?;
        *last = last.wrapping_add(step as u16);
        String::from_utf16(&units).ok().filter(|text| text != "\0" && text != "\u{fffd}")
    }

    pub fn glyph(&self, code: u32) -> Option<u32> {
        let (step, Target::Glyph(first)) = self.find(code)? else { return None };
        first.checked_add(step)
    }
}
