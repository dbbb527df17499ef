//! Rich Text Format: numbered clauses, tables, text boxes, notes and tracked changes, in any code page.

mod lexer;
mod story;

use std::collections::HashMap;
use std::mem::{replace, take};

use encoding_rs::{Encoding, WINDOWS_1252};
use lexer::{Lexer, Token};
use lwd_document::{Block, BlockKind, Document, Format, Unreadable};
use story::Story;

use super::archive::damaged;
use super::limits::{Blocks, MAX_DEPTH, MAX_PARTS, too_deep, too_many_parts};
use super::{one_line, prose};

/// Windows' character sets, each with its code page.
const CHARSETS: [(i32, u16); 14] = [
    (77, 10000),
    (128, 932),
    (129, 949),
    (134, 936),
    (136, 950),
    (161, 1253),
    (162, 1254),
    (163, 1258),
    (177, 1255),
    (178, 1256),
    (186, 1257),
    (204, 1251),
    (222, 874),
    (238, 1250),
];

/// Where the text of a group goes.
#[derive(Clone, Copy, Default, PartialEq)]
enum Target {
    #[default]
    Text,
    Number,
    Instruction,
    Fonts,
    Styles,
    Title,
    /// Its own text is not read, but that of a group in it may be.
    Wrapper,
    Nowhere,
}

#[derive(Clone, Copy)]
enum Aside {
    Note,
    Box,
    Margin,
}

/// What a group inherits from the one around it.
#[derive(Clone, Copy, Default)]
struct Group {
    target: Target,
    font: Option<i32>,
    style: i32,
    rank: Option<u8>,
    is_in_table: bool,
    is_struck: bool,
    is_deleted: bool,
    is_hidden: bool,
    is_bold: bool,
    /// How many characters follow each `\u`, for readers that know no Unicode.
    stand_ins: Option<i32>,
}

#[derive(Default)]
struct Reader {
    group: Group,
    outer: Vec<Group>,
    story: Story,
    /// The stories that wait for an aside to end, each with the depth of its group.
    waiting: Vec<(Story, Aside, usize)>,
    margins: Vec<Block>,
    code_page: Option<&'static Encoding>,
    default_font: i32,
    fonts: HashMap<i32, &'static Encoding>,
    style_names: HashMap<i32, String>,
    title: String,
    instruction: String,
    /// Text that is not decoded yet, as one letter can take several bytes or two units.
    bytes: Vec<u8>,
    units: Vec<u16>,
    parts: usize,
}

pub(super) fn read(bytes: &[u8]) -> Result<Document, Unreadable> {
    let mut reader = Reader::default();
    let (mut to_skip, mut is_optional) = (0, false);
    for token in Lexer(bytes).skip_while(|token| !matches!(token, Token::Open)) {
        match token {
            Token::Byte(_) if to_skip > 0 => to_skip -= 1,
            Token::Byte(_) if reader.group.target == Target::Nowhere => {}
            Token::Byte(byte) => reader.bytes.push(byte),
            Token::Control("u", Some(unit)) => {
                if !reader.bytes.is_empty() {
                    reader.flush();
                }
                reader.units.push(unit as u16);
                to_skip = reader.group.stand_ins.unwrap_or(1);
            }
            Token::Control("*", _) => is_optional = true,
            Token::Control(word, number) => {
                reader.flush();
                to_skip = 0;
                reader.control(word, number, take(&mut is_optional))?;
            }
            Token::Open if reader.outer.len() == MAX_DEPTH => return Err(too_deep()),
            Token::Open => {
                reader.flush();
                reader.outer.push(reader.group);
            }
            Token::Close if reader.outer.len() == 1 => return reader.finish(),
            Token::Close => {
                to_skip = 0;
                reader.close()?;
            }
        }
    }
    Err(damaged())
}

fn code_page(number: u16) -> Option<&'static Encoding> {
    codepage::to_encoding_no_replacement(number)
}

impl Reader {
    fn flush(&mut self) {
        if self.units.is_empty() && self.bytes.is_empty() {
            return;
        }
        let font = self.fonts.get(&self.group.font.unwrap_or(self.default_font)).copied();
        let (encoding, bytes) = (font.or(self.code_page).unwrap_or(WINDOWS_1252), take(&mut self.bytes));
        let text = String::from_utf16_lossy(&take(&mut self.units)) + &*encoding.decode_without_bom_handling(&bytes).0;
        self.write(&text);
    }

    fn write(&mut self, text: &str) {
        let Group { is_struck, is_deleted, is_bold, style, .. } = self.group;
        match self.group.target {
            _ if self.group.is_hidden => {}
            Target::Text => {
                self.story.has_light_text |= !is_bold && !text.trim().is_empty();
                self.story.words.push(text, is_struck || is_deleted);
            }
            Target::Number => self.story.number.get_or_insert_default().push_str(text),
            Target::Instruction => self.instruction.push_str(text),
            Target::Styles => self.style_names.entry(style).or_default().push_str(text),
            Target::Title => self.title.push_str(text),
            Target::Fonts | Target::Wrapper | Target::Nowhere => {}
        }
    }

    fn rank(&self) -> Option<u8> {
        let name = self.style_names.get(&self.group.style).filter(|name| name.len() < 20);
        self.group.rank.or_else(|| prose::rank_of_style(name?.trim().trim_end_matches(';')))
    }

    /// An optional word that is not known starts a group that is not text.
    fn control(&mut self, word: &str, number: Option<i32>, is_optional: bool) -> Result<(), Unreadable> {
        let (group, is_on) = (&mut self.group, number != Some(0));
        match word {
            _ if group.target == Target::Nowhere => {}
            "ansicpg" => self.code_page = number.and_then(|number| code_page(number as u16)),
            "deff" => self.default_font = number.unwrap_or(0),
            "f" => group.font = number,
            "fcharset" => {
                let known = CHARSETS.iter().find(|(charset, _)| Some(*charset) == number);
                self.fonts.extend(group.font.zip(known.and_then(|(_, page)| code_page(*page))));
            }
            "uc" => group.stand_ins = number,
            "s" => group.style = number.unwrap_or(0),
            "outlinelevel" => group.rank = number.and_then(|rank| rank.try_into().ok()),
            "intbl" => group.is_in_table = true,
            "pard" => (group.style, group.rank, group.is_in_table) = (0, None, false),
            "strike" | "striked" => group.is_struck = is_on,
            "deleted" => group.is_deleted = is_on,
            "v" => group.is_hidden = is_on,
            "b" => group.is_bold = is_on,
            "plain" => {
                (group.is_struck, group.is_deleted, group.is_hidden, group.is_bold) = Default::default();
                group.font = None;
            }

            "fonttbl" => group.target = Target::Fonts,
            "stylesheet" => group.target = Target::Styles,
            "title" => group.target = Target::Title,
            "listtext" | "pntext" => group.target = Target::Number,
            "info" | "shpinst" | "object" | "do" => group.target = Target::Wrapper,
            "result" => group.target = Target::Text,
            "colortbl" | "pict" | "shprslt" | "sp" | "nonesttables" | "xe" | "tc" => group.target = Target::Nowhere,
            "field" => self.instruction.clear(),
            "fldinst" => group.target = Target::Instruction,
            "fldrslt" if prose::is_live_field(&self.instruction) => {
                (group.target, self.story.has_live_field) = (Target::Nowhere, true);
            }
            "chpgn" | "chdate" | "chtime" => self.story.has_live_field = true,
            "footnote" => self.begin(Aside::Note)?,
            "shptxt" | "dptxbxtext" => self.begin(Aside::Box)?,
            "header" | "headerl" | "headerr" | "headerf" | "footer" | "footerl" | "footerr" | "footerf" => {
                self.begin(Aside::Margin)?;
            }
            _ if is_optional => group.target = Target::Nowhere,

            "par" | "sect" | "cell" | "row" if group.target == Target::Text => self.end(word)?,
            "trhdr" => self.story.row.repeats = true,
            "tab" | "line" | "page" | "nestcell" | "~" | "emspace" | "enspace" => self.write(" "),
            "_" => self.write("-"),
            "emdash" => self.write("—"),
            "endash" => self.write("–"),
            "bullet" => self.write("•"),
            "lquote" => self.write("‘"),
            "rquote" => self.write("’"),
            "ldblquote" => self.write("“"),
            "rdblquote" => self.write("”"),
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, part: &str) -> Result<(), Unreadable> {
        self.parts += 1;
        match part {
            _ if self.parts > MAX_PARTS => return Err(too_many_parts()),
            "cell" => self.story.end_cell()?,
            "row" => self.story.end_row(),
            _ => self.story.end_paragraph(self.rank(), self.group.is_in_table)?,
        }
        Ok(())
    }

    fn begin(&mut self, aside: Aside) -> Result<(), Unreadable> {
        if self.waiting.len() == MAX_DEPTH {
            return Err(too_deep());
        }
        self.waiting.push((take(&mut self.story), aside, self.outer.len()));
        self.story.is_margin = matches!(aside, Aside::Margin);
        self.group = Group { target: Target::Text, style: 0, rank: None, is_in_table: false, ..self.group };
        Ok(())
    }

    fn close(&mut self) -> Result<(), Unreadable> {
        self.flush();
        let depth = self.outer.len();
        while let Some((story, aside, _)) = self.waiting.pop_if(|(.., began)| *began == depth) {
            let blocks = replace(&mut self.story, story).finish(None)?.into_iter();
            match aside {
                Aside::Note => self.story.asides.extend(blocks.map(|it| Block { kind: BlockKind::Footnote, ..it })),
                Aside::Box => self.story.asides.extend(blocks),
                Aside::Margin => self.margins.extend(blocks),
            }
        }
        self.group = self.outer.pop().unwrap_or_default();
        Ok(())
    }

    fn finish(mut self) -> Result<Document, Unreadable> {
        let rank = self.rank();
        self.close()?;
        prose::watch_once(&mut self.margins);
        let mut blocks = Blocks::default();
        blocks.extend(self.story.finish(rank)?.into_iter().chain(self.margins))?;
        let title = Some(one_line(&self.title)).filter(|title| !title.is_empty());
        Ok(Document { title, ..Document::new(Format::Rtf, blocks.list) })
    }
}
