//! Plain text and Markdown. Where the lines happen to wrap makes no difference.

use lwd_document::wording::{self, Phrases, Words};
use lwd_document::{Block, BlockKind, Document, Format, Unreadable, is_ideograph, sentences_of};
use pulldown_cmark::{Event, Options, Parser};

use super::limits::Blocks;
use super::openings::{Reach, is_marker, is_number_of, is_numbered, starts_afresh, starts_with_marker};
use super::struck::Marked;
use super::{one_line, table};
use crate::html::fragment_blocks;

/// A longer paragraph is read sentence by sentence, so that a change in it can be shown by itself.
const MAX_PARAGRAPH_BYTES: usize = 2000;
/// One that has a number is cited whole.
const MAX_PROVISION_BYTES: usize = 20_000;
/// Text is seldom wrapped more narrowly than this.
const NARROWEST_BYTES: usize = 36;

static STANDING: Phrases = Phrases::new("status, statut, état, etat, estado, stato, situação, 상태");

pub(super) fn read_markdown(source: &str) -> Result<Document, Unreadable> {
    let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_FOOTNOTES;
    let source = source.replace("\r\n", "\n").replace('\r', "\n");
    let (fields, source) = front_matter(&source).unwrap_or(("", &source));
    let mut previous = None;
    let events = Parser::new_ext(source, options).filter_map(|event| match event {
        // Two spaces at the end of a line are more often an accident than a line break.
        Event::SoftBreak | Event::HardBreak => (!previous.take().is_some_and(is_ideograph)).then_some(Event::SoftBreak),
        Event::Text(ref text) => {
            previous = text.chars().next_back();
            Some(event)
        }
        _ => Some(event),
    });
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events);
    let mut blocks = Blocks::default();
    blocks.extend(fields.lines().map(one_line).filter(|line| !line.is_empty()).map(field))?;
    blocks.extend(fragment_blocks(&html))?;
    let title = blocks.list.iter().find(|block| block.kind == BlockKind::Heading).map(|block| block.text.clone());
    Ok(Document { title, ..Document::new(Format::Markdown, blocks.list) })
}

/// The YAML between two rules at the top of a file, and the text below it.
fn front_matter(source: &str) -> Option<(&str, &str)> {
    let (fields, text) = source.trim_start_matches('\u{feff}').strip_prefix("---\n")?.split_once("\n---\n")?;
    let is_field = |line: &str| line.split_once(':').is_some_and(|(name, _)| name.split(' ').count() <= 4);
    let is_yaml = |line: &str| line.is_empty() || line.starts_with([' ', '-', '#']) || is_field(line);
    let has_fields = fields.lines().next().is_some_and(is_field) && fields.lines().all(is_yaml);
    (has_fields && !text.trim().is_empty()).then_some((fields, text))
}

/// A line of front matter is metadata, unless it says whether the text is law or lays something down.
fn field(line: String) -> Block {
    let (name, value) = line.split_once(':').unwrap_or(("", &line));
    let is_set = !matches!(value.trim_matches([' ', '"', '\'']), "" | "false" | "null" | "~" | "[]");
    let gives_standing = STANDING.occur_in(&Words::of(name)) || wording::status_in(name).is_some();
    let lays_down = wording::has_amount(value) || wording::states_a_duty(value);
    if is_set && (gives_standing || lays_down) { Block::new(BlockKind::Paragraph, line) } else { Block::metadata(line) }
}

pub(super) fn read(source: &str) -> Result<Document, Unreadable> {
    let source = source.replace("\r\n", "\n");
    let lines: Vec<&str> =
        source.split(['\n', '\r', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}']).map(str::trim).collect();
    let is_divider = |line: &&str| line.chars().all(|c| "-=_*~+#|─═ ".contains(c) || c.is_control() || c == '\u{feff}');
    let mut blocks = Blocks::default();
    for paragraph in lines.split(is_divider).filter(|lines| !lines.is_empty()) {
        if is_list_of_records(paragraph) {
            blocks.extend(paragraph.iter().map(|line| record(line)))?;
            continue;
        }
        let lines: Vec<String> = paragraph.iter().map(|line| one_line(line)).collect();
        let margin = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let (mut text, mut first) = (String::new(), 0);
        for (at, line) in lines.iter().enumerate() {
            if at > 0 && starts_afresh(line, &lines[first], &lines[at - 1], reach(&lines[at - 1], line, margin)) {
                push_prose(std::mem::take(&mut text), &mut blocks)?;
                first = at;
            }
            text.extend([joint(&text, line), line]);
        }
        push_prose(text, &mut blocks)?;
    }
    Ok(Document::new(Format::Text, blocks.list))
}

/// A line was wrapped if, with the next word on it, it would have come near the margin.
fn reach(line: &str, next: &str, margin: usize) -> Reach {
    let word = if next.starts_with(is_ideograph) { 1 } else { next.chars().take_while(|c| *c != ' ').count() };
    match line.chars().count() + 1 + word {
        length if length * 5 <= margin * 4 => Reach::Short,
        _ if line.len() < NARROWEST_BYTES => Reach::Unclear,
        _ => Reach::Margin,
    }
}

/// Lines that stand alone, as in a list of fees or names. Wrapped prose soon starts a line in lower case.
fn is_list_of_records(lines: &[&str]) -> bool {
    let is_labelled = |line: &&str| line.contains(['\t', '=']) || line.contains("   ") || line.contains(": ");
    let is_cased = |line: &&str| line.starts_with(|c: char| !c.is_alphabetic() || c.is_uppercase());
    let is_shouted = lines.iter().all(|line| !line.contains(char::is_lowercase) && line.len() > 40);
    let opens_afresh = lines.iter().all(is_cased) && !is_shouted;
    lines.len() > 1
        && (opens_afresh && lines.len() >= 5 || lines.iter().all(is_labelled) && (opens_afresh || lines.len() >= 3))
}

fn record(line: &str) -> Block {
    let cells = line.split('\t').flat_map(|part| part.split("   ")).map(one_line).filter(|cell| !cell.is_empty());
    match table::row_of(cells) {
        row if row.len() > 1 && !is_provision(&row) => table::to_block(row, &[], 0),
        _ => prose(one_line(line)),
    }
}

fn is_provision(row: &table::Row) -> bool {
    is_marker(&row[0].1) || starts_with_marker(&row[0].1) || (row.len() == 2 && is_number_of(&row[0].1, &row[1].1))
}

fn prose(text: String) -> Block {
    match text.strip_prefix(['-', '*', '•']).and_then(|item| item.strip_prefix(' ')) {
        Some(item) => Block::new(BlockKind::ListItem, item),
        None if starts_with_marker(&text) => Block::new(BlockKind::ListItem, text),
        None => Block::new(BlockKind::Paragraph, text),
    }
}

fn push_prose(text: String, blocks: &mut Blocks) -> Result<(), Unreadable> {
    if text.len() <= MAX_PARAGRAPH_BYTES {
        return blocks.push(prose(text));
    }
    let (mut open, mut is_provision) = (String::new(), false);
    for sentence in sentences_of(&text) {
        let is_next = is_marker(sentence) || is_numbered(sentence);
        if !is_provision || (is_next && !is_marker(&open)) || open.len() > MAX_PROVISION_BYTES {
            blocks.push(prose(std::mem::take(&mut open)))?;
            is_provision = is_next;
        }
        open.extend([joint(&open, sentence), sentence]);
    }
    blocks.push(prose(open))
}

/// What joins a wrapped line to those before it: a space, except after a hyphen and in scripts that have none.
pub(super) fn joint(text: &str, line: &str) -> &'static str {
    let is_wide = |c: char| is_ideograph(c) || "。、，；：（）".contains(c);
    let after_hyphen = text.strip_suffix('-').is_some_and(|word| word.ends_with(char::is_alphanumeric));
    let has_no_space = text.is_empty() || after_hyphen || (text.ends_with(is_wide) && line.starts_with(is_wide));
    if has_no_space { "" } else { " " }
}

/// Marks deleted words as a web page's are marked, and keeps the spaces around them.
pub(super) fn struck_out(text: &str) -> String {
    let mut words = Marked::default();
    words.push(text, true);
    words.written()
}
