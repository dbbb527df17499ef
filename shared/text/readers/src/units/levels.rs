//! The numbered parts of a section: (1), (a), (i), each level known by how it is written and how it counts.

use lwd_document::{Block, BlockKind, Document, Format, UnitKind, wording};

use super::{heads, numerals};

const MAX_LEVELS: usize = 8;
/// The most numbers that can be missing between two parts.
const MAX_GAP: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Signs {
    Digits,
    Letters { capital: bool },
    Roman { capital: bool },
}

/// "(2)", "b)" or "iv." at the start of a text.
pub(crate) struct Marker<'a> {
    own: &'a str,
    /// What closes it, and whether a bracket opens it.
    setting: (char, bool),
    /// "(i)" is the ninth letter, or the first numeral.
    readings: [Option<(Signs, u32)>; 2],
    /// With the space after it.
    pub length: usize,
}

impl Marker<'_> {
    pub fn is_first(&self) -> bool {
        self.readings.iter().flatten().any(|(_, value)| *value == 1)
    }
}

/// The marker that a block starts with.
pub(super) fn marker(block: &Block) -> Option<Marker<'_>> {
    let is_grid = block.kind == BlockKind::TableRow && block.cells.len() == 2 && block.cells[0].header.is_none();
    let found = marker_in(&block.text[heads::lead_in(&block.text)..])?;
    (block.cells.is_empty() || is_grid && found.setting.1).then_some(found)
}

pub(crate) fn marker_in(text: &str) -> Option<Marker<'_>> {
    if let Some(circled @ '①'..='⑳') = text.chars().next() {
        let readings = [Some((Signs::Digits, circled as u32 - '①' as u32 + 1)), None];
        let (own, rest) = text.split_at(circled.len_utf8());
        return Some(Marker { own, setting: ('①', false), readings, length: text.len() - rest.trim_start().len() });
    }
    let inner = text.strip_prefix(['(', '（']).unwrap_or(text);
    let is_bracketed = inner.len() < text.len();
    let head = &inner[..inner.floor_char_boundary(14)];
    let digits =
        numerals::arabic(inner).map(|(order, length)| (order[0], length)).or_else(|| numerals::ideographic(inner));
    let end = if is_bracketed {
        head.find([')', '）'])?
    } else {
        digits.map(|(_, length)| length).or(head.find([')', '.']))?
    };
    let (own, close) = (&inner[..end], inner[end..].chars().next().filter(|it| ")）.°º、".contains(*it))?);
    let rest = inner[end + close.len_utf8()..].trim_start_matches(['.', 'º', 'ª']);
    let is_spaced = rest.is_empty() || rest.starts_with([' ', '(']);
    let needs_no_space = !close.is_ascii() || is_bracketed && rest.starts_with(char::is_alphabetic);
    if !is_spaced && !needs_no_space {
        return None;
    }
    let readings = match digits {
        Some((value, _)) => [(value < 1000).then_some((Signs::Digits, value)), None],
        None => as_letters(own, close),
    };
    // "1. Oktober 2022" starts with a date.
    let is_figure = digits.is_some() && own.is_ascii() && own.ends_with(char::is_numeric);
    let is_value = is_figure && close == '.' && !rest.is_empty() && wording::unnumbered(text).is_none();
    let length = text.len() - rest.trim_start_matches([' ', '|']).len();
    (readings != [None, None] && !is_value).then_some(Marker { own, setting: (close, is_bracketed), readings, length })
}

/// A marker as a letter and as a Roman numeral. "(b.1)" and "(ba)" were put in after "(b)".
fn as_letters(own: &str, close: char) -> [Option<(Signs, u32)>; 2] {
    let (word, capital) = (own.split('.').next().unwrap_or(own), !own.contains(char::is_lowercase));
    if !word.chars().all(char::is_alphabetic) || own.len() > word.len() + 4 {
        return [None, None];
    }
    let letter = numerals::letter(word).filter(|_| close != '.' || word.chars().count() == 1);
    let numeral = numerals::roman(word).filter(|value| *value < 40);
    [letter.map(|value| (Signs::Letters { capital }, value)), numeral.map(|value| (Signs::Roman { capital }, value))]
}

struct Level {
    unit: u32,
    nesting: u8,
    setting: (char, bool),
    signs: Signs,
    value: u32,
}

/// Divides each provision that has no parts yet.
pub(super) fn divide(document: &mut Document) {
    let mut is_whole: Vec<bool> = document.units.iter().map(|unit| unit.kind == UnitKind::Provision).collect();
    let parts = document.units.iter().filter(|unit| unit.kind == UnitKind::Provision && !unit.is_section());
    parts.filter_map(|unit| unit.parent).for_each(|parent| is_whole[parent as usize] = false);
    let mut lines = vec![Vec::new(); is_whole.len()];
    for (at, block) in document.blocks.iter().enumerate().filter(|(_, block)| block.main) {
        block.unit.filter(|unit| is_whole[*unit as usize]).into_iter().for_each(|unit| lines[unit as usize].push(at));
    }
    (0..).zip(lines).for_each(|(unit, lines)| divide_one(document, unit, &lines));
}

fn divide_one(document: &mut Document, whole: u32, lines: &[usize]) {
    let mut open: Vec<Level> = Vec::new();
    let last_marked = lines.iter().rposition(|&line| marker(&document.blocks[line]).is_some()).unwrap_or(0);
    let (mut awaits_text, mut is_opened, mut introduces) = (false, false, false);
    for (position, &at) in lines.iter().enumerate() {
        let block = document.blocks[at].clone();
        // A word processor's note, too, follows the paragraph that cites it.
        let is_in_place = block.is_cited_note() || matches!(document.format, Format::Docx | Format::Odt | Format::Rtf);
        if block.kind == BlockKind::Footnote && is_in_place && position > 0 {
            document.blocks[at].unit = document.blocks[lines[position - 1]].unit;
            continue;
        }
        // The provision's own number is no part of it, though a first part may follow on the same line.
        let head = || heads::head(at, &block).filter(|_| heads::lead_in(&block.text) > 0).map(|head| head.length);
        let own = if is_opened || position > 1 {
            None
        } else {
            (block.numbering > 0).then_some(block.numbering.into()).or_else(head)
        };
        is_opened |= own.is_some();
        let mut start: usize = own.unwrap_or_else(|| heads::lead_in(&block.text));
        let (may_be_marked, mut is_marked) = (own.is_some() || marker(&block).is_some(), false);
        while let Some(found) = block.text.get(start..).and_then(marker_in).filter(|_| may_be_marked) {
            // "(1) A. Smith" has one marker.
            if is_marked && !found.setting.1 && !found.own.starts_with(char::is_numeric) {
                break;
            }
            let following = || lines[position + 1..].iter().take(20).find_map(|&next| marker(&document.blocks[next]));
            let is_numeral =
                found.own.eq_ignore_ascii_case("i") && following().is_some_and(|next| next.own == found.own.repeat(2));
            // A list within a list is a level of its own, even if it counts in the same way.
            let (around, within) = (
                open.partition_point(|it| it.nesting < block.nesting),
                open.partition_point(|it| it.nesting <= block.nesting),
            );
            let placed = place(&open[around..within], &found, is_numeral, introduces || is_marked);
            let placed =
                placed.map(|(depth, signs, value)| (around + depth, signs, value)).filter(|it| it.0 < MAX_LEVELS);
            let Some((depth, signs, value)) = placed.filter(|(depth, ..)| !is_marked || *depth == open.len()) else {
                break;
            };
            open.truncate(depth);
            let parent = open.last().map_or(whole, |level| level.unit);
            let unit = document.add_unit(document.unit(parent).below(parent, found.own));
            open.push(Level { unit, nesting: block.nesting, setting: found.setting, signs, value });
            (start, is_marked) = (start + found.length, true);
        }
        let carries_on = is_marked || awaits_text || introduces || block.kind == BlockKind::Attachment;
        let kept = if carries_on { open.len() } else { levels_around(&open, &block, position > last_marked) };
        document.blocks[at].unit = Some(open[..kept].last().map_or(whole, |level| level.unit));
        if is_marked && heads::lead_in(&block.text) == 0 {
            document.blocks[at].numbering = start as u16;
        }
        awaits_text = is_marked && start >= block.text.len();
        introduces = block.text.ends_with([':', '—', '–', '-', '：']);
    }
}

/// How many of the open levels hold a line with no marker. Closing words belong to what holds the list, and a new
/// sentence after the last part to the whole.
fn levels_around(open: &[Level], block: &Block, is_past_the_last: bool) -> usize {
    let closes_a_list = block.text.starts_with(char::is_lowercase);
    let follows_an_item = open.last().is_some_and(|level| level.signs != Signs::Digits || closes_a_list);
    if is_past_the_last && !closes_a_list { 0 } else { open.len() - usize::from(follows_an_item) }
}

/// The depth at which a marker stands, with how it is read there.
fn place(open: &[Level], marker: &Marker, is_numeral: bool, is_introduced: bool) -> Option<(usize, Signs, u32)> {
    let readings = || {
        marker
            .readings
            .iter()
            .flatten()
            .copied()
            .filter(move |(signs, _)| !is_numeral || matches!(signs, Signs::Roman { .. }))
    };
    let continuing = |steps: std::ops::RangeInclusive<u32>| {
        open.iter().enumerate().rev().filter(|(_, level)| level.setting == marker.setting).find_map(|(depth, level)| {
            let follows = |(signs, value): &(Signs, u32)| {
                *signs == level.signs && value.checked_sub(level.value).is_some_and(|step| steps.contains(&step))
            };
            readings().find(follows).map(|(signs, value)| (depth, signs, value))
        })
    };
    let is_inserted = marker.own.chars().count() > 1
        && !marker.own.chars().all(char::is_numeric)
        && numerals::roman(marker.own).is_none();
    let starting = || {
        let (signs, _) = readings().find(|(_, value)| *value == 1)?;
        // A second list of the same kind starts again where the first stood, unless an item leads into it.
        let again = open.iter().rposition(|level| level.setting == marker.setting && level.signs == signs);
        let depth = again.filter(|depth| !is_introduced || depth + 1 == open.len()).unwrap_or(open.len());
        (depth < MAX_LEVELS).then_some((depth, signs, 1))
    };
    let late = || {
        let (signs, value) = readings().min_by_key(|(_, value)| *value).filter(|_| marker.setting.1)?;
        let known = open.iter().position(|level| level.setting == marker.setting && level.signs == signs);
        let depth = known.map_or(open.len(), |depth| if open[depth].value < value { depth } else { MAX_LEVELS });
        (depth < MAX_LEVELS).then_some((depth, signs, value))
    };
    continuing(u32::from(!is_inserted)..=1).or_else(starting).or_else(|| continuing(2..=MAX_GAP)).or_else(late)
}
