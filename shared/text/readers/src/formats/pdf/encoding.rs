//! The letters of a font that has no map to Unicode, from the names of its glyphs or of its encoding.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GB18030, SHIFT_JIS, UTF_8, UTF_16BE};
use lopdf::{Dictionary, Object};
use lwd_document::Unreadable;

use super::file::File;
use super::lexer::{Lexer, Token};

/// The text of each of a simple font's 256 codes.
pub(super) fn letters(file: &File, font: &Dictionary) -> Result<Vec<Option<String>>, Unreadable> {
    let own = file.dict(font, b"Encoding");
    let base = own.map_or_else(|| file.name(font, b"Encoding"), |own| file.name(own, b"BaseEncoding"));
    let fallback: &[u8] = match file.name(font, b"Subtype") {
        b"Type1" if !file.name(font, b"BaseFont").starts_with(b"Arial") => b"StandardEncoding",
        _ => b"WinAnsiEncoding",
    };
    let named = font_with(Object::Name(if base.ends_with(b"Encoding") { base } else { fallback }.to_vec()));
    let mut letters: Vec<_> = (0..=255).map(file.decoder(&named)).collect();

    let mut names = match file.dict(font, b"FontDescriptor").filter(|_| base.is_empty() && !font.has(b"ToUnicode")) {
        Some(descriptor) => built_in_names(file, descriptor)?,
        None => Vec::new(),
    };
    let mut code = 0usize;
    for entry in own.map(|own| file.array(own, b"Differences")).unwrap_or_default() {
        match file.resolve(entry) {
            Some(Object::Integer(next)) => code = *next as usize,
            Some(Object::Name(name)) => {
                names.push((code, String::from_utf8_lossy(name).into_owned()));
                code = code.saturating_add(1);
            }
            _ => {}
        }
    }
    for (code, name) in names.into_iter().filter(|(code, _)| *code < 256).take(1024) {
        // A name such as "a65" only repeats the code.
        let repeats_code = name.trim_start_matches(char::is_alphabetic).parse() == Ok(code);
        letters[code] = glyph_text(file, &name).or_else(|| letters[code].take().filter(|_| repeats_code));
    }
    Ok(letters)
}

fn font_with(encoding: Object) -> Dictionary {
    Dictionary::from_iter([("Type", Object::from("Font")), ("Encoding", encoding)])
}

/// The encoding inside an embedded Type 1 or compact font.
fn built_in_names(file: &File, descriptor: &Dictionary) -> Result<Vec<(usize, String)>, Unreadable> {
    if let Some(program) = file.optional_stream(descriptor, b"FontFile")? {
        let clear: Vec<_> =
            Lexer(&program).take_while(|token| !matches!(token, Token::Word(b"eexec"))).take(4096).collect();
        let entry = |tokens: &[Token]| match tokens {
            [Token::Number(code), Token::Name(name), Token::Word(b"put")] => {
                Some((*code as usize, String::from_utf8_lossy(name).into_owned()))
            }
            _ => None,
        };
        return Ok(clear.windows(3).filter_map(entry).collect());
    }
    let program = file.optional_stream(descriptor, b"FontFile3")?.unwrap_or_default();
    let Some(table) = cff_parser::Table::parse(&program) else { return Ok(Vec::new()) };
    let name = |code: u8| Some((usize::from(code), table.glyph_name(table.glyph_index(code)?)?.to_owned()));
    Ok((0..=255).filter_map(name).collect())
}

/// Reads a name as the Adobe Glyph List specification says: "eacute", "f_i", "one.oldstyle", "uni20AC".
fn glyph_text(file: &File, name: &str) -> Option<String> {
    let part = |part: &str| {
        let digits =
            part.strip_prefix("uni").or(part.strip_prefix('u')).filter(|digits| (4..=6).contains(&digits.len()));
        let by_code = digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        // The library keeps its list of names private, but applies it to an encoding. Code 0 is otherwise empty.
        let differences = Object::Array(vec![0.into(), Object::from(part)]);
        let encoding = Dictionary::from_iter([("Type", Object::from("Encoding")), ("Differences", differences)]);
        by_code.map(String::from).or_else(|| file.decoder(&font_with(encoding.into()))(0))
    };
    name.split('.').next().filter(|stem| !stem.is_empty())?.split('_').map(part).collect()
}

/// The character encoding behind one of the predefined Chinese, Japanese and Korean maps.
pub(super) fn predefined(name: &[u8]) -> Option<&'static Encoding> {
    let name = String::from_utf8_lossy(name);
    let known = [
        ("UCS2", UTF_16BE),
        ("UTF16", UTF_16BE),
        ("UTF8", UTF_8),
        ("RKSJ", SHIFT_JIS),
        ("GB", GB18030),
        ("B5", BIG5),
        ("KSC", EUC_KR),
        ("EUC", EUC_JP),
    ];
    known.into_iter().find(|(part, _)| name.contains(part)).map(|(_, encoding)| encoding)
}
