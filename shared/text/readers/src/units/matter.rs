//! What stands before the first section and after the last: contents, the stamps of this edition, and end matter.

use foldhash::HashSet;
use lwd_document::wording::{self, Phrases, Words};
use lwd_document::{Block, BlockKind, Document, Format, UnitKind};

use super::{heads, levels};

const STAMP_BYTES: usize = 350;
const LABEL_WORDS: usize = 5;
/// Further down than this stands the preamble.
const HEAD_LINES: usize = 60;

/// How far down the title of an act may stand.
const TITLE_LINES: usize = 8;

/// What names one copy of a text among others.
static COPY: Phrases = Phrases::new(
    "version, versión, versione, versão, versie, compilation, reprint, edition, accessed, retrieved, geraadpleegd,
    geldend van, редакци*",
);
/// What stands beside the last text that amended this one.
static AMENDED: Phrases = Phrases::new(
    "amended, amendments, corrected by, geändert, änderung, neugefasst, ändrad, ändring, endret, endring, ændret,
    muutettu, gewijzigd, modificad*, última reforma, ред, alterad*, zmian*, 修正, 修订, 改正, 개정",
);
static SIZE: Phrases = Phrases::new("kb, mb, ko, mo");

/// Whether the text is legislation, and mostly sections. Only there is it known what an editor adds.
pub(super) fn is_law(document: &Document) -> bool {
    let is_rule = |label: &String| label.starts_with("Rule ");
    let has_rules = document.units.first().and_then(|unit| unit.label.as_ref()).is_some_and(is_rule);
    (has_rules || has_a_laws_title(document)) && document.nature() == UnitKind::Provision
}

pub(super) fn has_a_laws_title(document: &Document) -> bool {
    document.is_act() || document.blocks.iter().filter(|block| block.main).take(TITLE_LINES).any(names_a_law)
}

/// Whether a line is the title of an act.
pub(super) fn names_a_law(block: &Block) -> bool {
    let name = wording::short_title(&block.text);
    let is_title = block.level == 1 || !name.contains(char::is_lowercase);
    is_title && wording::names_an_act(&name.replace('.', ""))
}

/// Takes from the last section what only follows it.
pub(super) fn part_off_the_end(document: &mut Document) {
    let Some(last) = document.units.iter().rposition(|unit| unit.kind == UnitKind::Provision) else { return };
    let is_schedule = document.units[last].label == document.units[last].number;
    let lines: Vec<&Block> = document.blocks.iter().filter(|block| block.main).collect();
    let Some(opening) = lines.iter().position(|block| block.unit == Some(last as u32)) else { return };
    // What the other sections have within them, too, is no sign of the end.
    let only_in_the_last = |test: &dyn Fn(usize) -> bool| {
        (1..lines.len()).find(|&at| lines[at].unit.is_some() && test(at)).filter(|&at| at > opening)
    };
    let is_page = matches!(document.format, Format::Html | Format::Markdown);
    let footnotes =
        only_in_the_last(&|at| is_page && lines[at].kind == BlockKind::Footnote && !lines[at].is_cited_note());
    let title = only_in_the_last(&|at| !is_schedule && opens_other_matter(&lines, at));
    let stamps = (opening + 1..lines.len()).rev().take_while(|&at| is_closing_stamp(&lines, at)).last();
    let Some(end) = [footnotes, title, stamps].into_iter().flatten().min() else { return };
    let rest = document.blocks.iter_mut().filter(|block| block.main).skip(end);
    rest.filter(|block| block.unit == Some(last as u32)).for_each(|block| block.unit = None);
}

/// Whether a line is a title of a word or two, after a section's last sentence and before none of its parts.
fn opens_other_matter(lines: &[&Block], at: usize) -> bool {
    let (above, line) = (lines[at - 1], lines[at]);
    let is_title = line.kind == BlockKind::Paragraph
        && line.text.split(' ').count() <= 2
        && line.text.starts_with(char::is_uppercase)
        && heads::is_title(&line.text)
        && !wording::has_digit(&line.text);
    let ends_the_text = above.unit == line.unit && above.text.ends_with('.') && !above.words().is_empty();
    let opens_a_part = |below: &&Block| levels::marker(below).is_some_and(|marker| !marker.is_first());
    is_title && ends_the_text && lines.get(at + 1).is_some_and(|below| !opens_a_part(below))
}

/// "Updated: 2 June 2026" at the foot of the page, on one line or on two.
fn is_closing_stamp(lines: &[&Block], at: usize) -> bool {
    let is_stamp = |text: &str| text.len() <= 80 && !text.ends_with('.') && wording::dates_an_edition(text);
    let (above, line) = (&lines[at - 1].text, &lines[at].text);
    let is_value = is_label(above) && is_stamp(above) && line.len() <= 30 && wording::is_history(line);
    lines[at].cells.is_empty() && (is_value || is_stamp(line) && (wording::is_history(line) || line.ends_with(':')))
}

/// Sets aside a table above the sections whose rows only name them.
pub(super) fn drop_contents(document: &mut Document) {
    let numbers: HashSet<&str> = document.units.iter().filter_map(|unit| unit.number.as_deref()).collect();
    let first = first_provision(document);
    let names_a_section = |block: &Block| {
        let cells = block.cells.iter().map(|cell| Block::new(BlockKind::Paragraph, &cell.text));
        let mut named = cells.filter_map(|cell| heads::head(0, &cell).filter(|head| head.length == cell.text.len()));
        named.any(|head| head.is_plainly_a_section() && numbers.contains(&*head.number))
    };
    let is_row = |block: &Block| !block.cells.is_empty() && block.unit.is_none();
    for table in document.blocks[..first].chunk_by_mut(|a, b| is_row(a) && is_row(b)) {
        let named = table.iter().filter(|row| names_a_section(row)).count();
        let is_brief = |row: &Block| row.cells.len() <= 2 && !wording::has_amount_or_period(&row.text);
        if named >= 2 && named * 2 > table.len() && table.iter().all(is_brief) {
            table.iter_mut().for_each(|row| row.main = false);
        }
    }
}

fn first_provision(document: &Document) -> usize {
    let is_provision = |unit: u32| document.unit(unit).kind == UnitKind::Provision;
    document.blocks.iter().position(|block| block.unit.is_some_and(is_provision)).unwrap_or(0)
}

/// Makes metadata of the lines around an act that only say which edition this is.
pub(super) fn drop_stamps(document: &mut Document) {
    let first = first_provision(document);
    let blocks = &mut document.blocks;
    let is_free = |at: &usize| blocks[*at].main && blocks[*at].unit.is_none();
    let head: Vec<usize> = (0..first).filter(is_free).take(HEAD_LINES).collect();
    let lines: Vec<&Block> = head.iter().map(|&at| &blocks[at]).collect();
    let mut stamps: Vec<usize> = stamps_among(&lines).into_iter().map(|line| head[line]).collect();

    let foot: Vec<usize> = (first..blocks.len()).filter(|&at| blocks[at].main).collect();
    let lines: Vec<&Block> = foot.iter().map(|&at| &blocks[at]).collect();
    let closing = (1..lines.len()).rev().take_while(|&at| lines[at].unit.is_none() && is_closing_stamp(&lines, at));
    stamps.extend(closing.map(|line| foot[line]));
    for at in stamps {
        (blocks[at].main, blocks[at].kind) = (false, BlockKind::Metadata);
    }
}

fn stamps_among(lines: &[&Block]) -> Vec<usize> {
    let mut found = Vec::new();
    for (at, line) in lines.iter().enumerate().filter(|(_, line)| may_be_a_stamp(line)) {
        let words = Words::of(&line.text);
        let names_a_copy = COPY.occur_in(&words) || wording::dates_a_copy(&line.text);
        // A whole sentence that speaks of an amendment may well say what that does.
        let names_an_edition = if line.text.ends_with('.') && words.count() > 2 * LABEL_WORDS {
            names_a_copy && wording::is_history(&line.text)
        } else {
            names_a_copy || AMENDED.occur_in(&words) || wording::dates_an_edition(&line.text)
        };
        if wording::has_digit(&line.text) {
            let is_size = words.count() <= LABEL_WORDS && SIZE.occur_in(&words);
            found.extend((names_an_edition || is_size || is_reference(&line.text)).then_some(at));
        } else if names_an_edition && is_label(&line.text) {
            // Its value is the next line, or the table under it.
            let below = lines[at + 1..].iter().take_while(|line| may_be_a_stamp(line));
            let rows = below.clone().take_while(|line| !line.cells.is_empty()).count();
            let values = rows.max(below.take(1).filter(|line| wording::has_digit(&line.text)).count());
            found.extend((at..=at + values).filter(|_| values > 0));
        }
    }
    found
}

/// A title, a recital, a banner and whatever lays something down are watched, whichever words they use.
fn may_be_a_stamp(line: &Block) -> bool {
    let text = line.text.as_str();
    let is_recital = text.ends_with([',', ';']) || levels::marker(line).is_some();
    let lays_down = wording::states_a_duty(text)
        || wording::has_amount_or_period(text)
        || wording::names_a_limit(text)
        || text.to_lowercase().contains("effective");
    let is_banner = line.cells.len() <= 2 && wording::status_in(text).is_some();
    let is_title = line.level == 1 || line.kind == BlockKind::Attachment;
    text.len() <= STAMP_BYTES && !(is_title || is_recital || lays_down || is_banner)
}

fn is_label(text: &str) -> bool {
    text.split(' ').count() <= LABEL_WORDS && !wording::has_digit(text) && !text.ends_with('.')
}

/// A line of codes with no word in it, such as a file's number with its language, date and revision.
fn is_reference(text: &str) -> bool {
    let codes = text.split(' ').filter(|part| part.len() > 6 && wording::has_digit(part)).count();
    codes >= 3 && !text.contains(char::is_lowercase)
}
