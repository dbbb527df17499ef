//! A line cut where its markup cuts it: at cells, links, bold text and breaks.

use lwd_document::wording;
use scraper::node::Element as Tag;

use super::dates::{self, Date};
use super::hash;
use crate::html::page::{Line, Page, attribute};
use crate::html::parts::PROSE_BYTES;
use crate::html::{roles, text};

/// A day, a month or a year in a box of its own, as on a calendar's leaf.
const DATE_PART_BYTES: usize = 10;

pub(super) struct Field {
    pub text: String,
    pub line: usize,
    /// The same for the fields that play the same part in each record.
    pub slot: u64,
    /// An index into the page's links.
    pub link: Option<usize>,
    pub is_heading: bool,
    pub is_bold: bool,
    pub date: Option<Date>,
}

/// What an element's text inherits.
#[derive(Clone, Copy, Default)]
struct Setting<'a> {
    /// The element that makes it a field.
    holder: usize,
    slot: u64,
    in_cell: bool,
    link: Option<usize>,
    is_heading: bool,
    is_bold: bool,
    datetime: Option<&'a str>,
}

/// The fields of the lines that are wanted, in order.
pub(super) fn fields(page: &Page, is_wanted: impl Fn(usize) -> bool) -> Vec<Field> {
    let settings = settings(page);
    let runs = page.runs.chunk_by(|a, b| {
        let (first, second) = (&settings[a.element], &settings[b.element]);
        a.line == b.line && first.holder == second.holder && (b.breaks == 0 || first.link.is_some())
    });
    let mut fields: Vec<Field> = Vec::new();
    for runs in runs.filter(|runs| is_wanted(runs[0].line)) {
        let Setting { slot, link, is_heading, is_bold, datetime, .. } = settings[runs[0].element];
        let parts = runs.iter().flat_map(|run| [if run.breaks > 0 { " " } else { "" }, run.text]);
        let text = text::tidy(&parts.collect::<String>());
        if text.is_empty() {
            continue;
        }
        // The day that is shown comes first: the attribute is often in another time zone.
        let date = match (Date::within(&text), datetime.and_then(Date::within)) {
            (Some(shown), _) if shown.is_whole() && datetime.is_none() => Some(shown),
            (Some(shown), Some(stated)) if shown.is_whole() && is_near(&shown, &stated) => Some(shown),
            (_, Some(mut stated)) => {
                (stated.span, stated.is_apart) = (0..text.len(), true);
                Some(stated)
            }
            (shown, None) => shown,
        };
        let (line, opens_line) = (&page.lines[runs[0].line], fields.last().is_none_or(|it| it.line != runs[0].line));
        // A link can cut a sentence into fields, each too short to look like one.
        let date = date.map(|mut date| {
            let is_alone = date.span.len() == text.len() || (opens_line && date.span.start == 0);
            date.is_apart &= is_alone || !is_sentence(line);
            date
        });
        fields.push(Field { text, line: runs[0].line, slot, link, is_heading, is_bold, date });
        join_date(&mut fields);
    }
    let language = attribute(page.elements[0].tag, "lang").unwrap_or_default();
    let dates = fields.iter_mut().filter_map(|field| Some((field.date.as_mut()?, field.text.as_str())));
    dates::settle(dates, language.eq_ignore_ascii_case("en-us"));
    fields
}

/// Whether a line is running text.
pub(super) fn is_sentence(line: &Line) -> bool {
    line.block.cells.is_empty()
        && line.tally.plain() >= 2 * PROSE_BYTES
        && line.block.text.ends_with(['.', '。', ':', ';'])
}

fn is_near(a: &Date, b: &Date) -> bool {
    (dates::ordinal(&a.day) - dates::ordinal(&b.day)).abs() == 1
}

/// Makes one field of the last two or three, if together they are a date and nothing else.
fn join_date(fields: &mut Vec<Field>) {
    for count in [3, 2] {
        let Some(parts) = fields.len().checked_sub(count).map(|first| &fields[first..]) else { continue };
        let is_part =
            |part: &Field| part.text.len() <= DATE_PART_BYTES && !part.date.as_ref().is_some_and(Date::is_whole);
        if !parts.iter().all(is_part) || parts.iter().all(|part| wording::has_digit(&part.text) && part.date.is_none())
        {
            continue;
        }
        let text = parts.iter().map(|part| part.text.as_str()).collect::<Vec<_>>().join(" ");
        if let Some(date) = Date::within(&text).filter(|date| date.span.len() == text.len() && date.has_day()) {
            fields.truncate(fields.len() + 1 - count);
            if let Some(first) = fields.last_mut() {
                (first.text, first.date) = (text, Some(date));
            }
            return;
        }
    }
}

fn settings<'a>(page: &Page<'a>) -> Vec<Setting<'a>> {
    let mut settings = vec![Setting::default(); page.elements.len()];
    let mut links = page.links.iter().enumerate().peekable();
    let mut cells = vec![0_u32; page.elements.len()];
    for (index, element) in page.elements.iter().enumerate().skip(1) {
        let (mut own, name) = (settings[element.parent], element.tag.name());
        let link = links.next_if(|(_, link)| link.element == index).map(|(at, _)| at);
        let is_bold = matches!(name, "b" | "strong");
        let is_boxed =
            matches!(name, "time" | "small") || (name == "span" && attribute(element.tag, "class").is_some());
        let part = match name {
            "td" | "th" => {
                cells[element.parent] += 1;
                own.in_cell = true;
                Some(hash(cells[element.parent]))
            }
            // Editors wrap some cells of a column in paragraphs, and not others.
            "p" if own.in_cell => Some(0),
            "div" => Some(class_of(element.tag)),
            _ if roles::breaks_line(name) || link.is_some() || is_boxed => Some(hash(name)),
            // Search results set the words that were sought in bold.
            _ => (is_bold && own.link.is_none()).then(|| hash("b")),
        };
        if let Some(part) = part {
            (own.holder, own.slot) = (index, if part == 0 { own.slot } else { hash((own.slot, part)) });
        }
        own.link = link.or(own.link);
        own.is_bold |= is_bold;
        own.is_heading |= roles::heading_level(element.tag).is_some();
        own.datetime = attribute(element.tag, "datetime").filter(|_| name == "time").or(own.datetime);
        settings[index] = own;
    }
    settings
}

/// An element's classes, but for those that count or stripe.
pub(super) fn class_of(tag: &Tag) -> u64 {
    let is_lasting = |class: &&str| {
        !class.contains(char::is_numeric)
            && !["odd", "even", "first", "last", "alt"].iter().any(|ending| class.ends_with(ending))
    };
    attribute(tag, "class").unwrap_or_default().split_ascii_whitespace().find(is_lasting).map_or(1, hash)
}
