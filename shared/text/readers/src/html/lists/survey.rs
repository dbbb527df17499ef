//! What each line has that a list's record needs: a link of its own, a name for it, and a date.

use std::ops::Range;

use foldhash::HashMap;
use lwd_document::BlockKind;
use lwd_document::wording::Words;

use super::dates::Date;
use super::fields::{Field, fields, is_sentence};
use super::hash;
use crate::html::content::Place;
use crate::html::links::Address;
use crate::html::page::{Line, Page};
use crate::html::parts::{PROSE_BYTES, Parts};
use crate::html::roles::Role;

/// A card links to its page from its picture, its title and "Read more".
const MAX_LINES_OF_ONE_LINK: usize = 4;
/// Beside the date of "Cases posted on 3 May 2026".
const HEADING_WORDS: usize = 5;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Linking {
    /// Most links within a sentence do not count, nor those that many lines have.
    #[default]
    None,
    /// A picture, words that other links have too ("PDF"), or a link after running text.
    Unnamed,
    Named,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dating {
    #[default]
    None,
    InText,
    Apart,
}

/// What can stand between two groups of records.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Divider {
    /// A day with few words or none beside it.
    Day,
    /// A month or a year.
    Period,
    Heading,
}

/// What a line has, or several lines together.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// Whether it is main text, or would be as a part of an entry.
    pub is_open: bool,
    pub bytes: usize,
    pub linking: Linking,
    /// The first of its best links.
    pub link: Option<usize>,
    pub dating: Dating,
    /// Of a single line.
    pub divider: Option<Divider>,
}

/// An address, and the place on its page.
pub(super) type Target<'a> = (&'a str, Option<&'a str>);

pub(super) struct Survey<'a> {
    pub page: &'a Page<'a>,
    pub marks: Vec<Mark>,
    /// Of the open lines, but for those of a menu that the page does not name as one.
    pub bytes: usize,
    fields: Vec<Field>,
    addresses: &'a [Option<Address>],
    /// The line of each link that leads somewhere, and its index, in order.
    links: Vec<(usize, usize)>,
    /// On how many lines each address is.
    spread: HashMap<Target<'a>, usize>,
}

impl<'a> Survey<'a> {
    pub fn of(page: &'a Page<'a>, parts: &Parts, places: Option<&[Place]>, addresses: &'a [Option<Address>]) -> Self {
        let in_card = places.map(|places| heads_and_feet(page, parts, places)).unwrap_or_default();
        let marks = page.lines.iter().map(|line| {
            let is_open =
                (line.block.main || in_card.get(line.owner) == Some(&true)) && line.block.kind != BlockKind::Footnote;
            Mark { is_open, bytes: if is_open { line.tally.all } else { 0 }, ..Mark::default() }
        });
        let marks: Vec<Mark> = marks.collect();
        let is_open = |line: usize| marks.get(line).is_some_and(|mark| mark.is_open);
        let leading = page.links.iter().enumerate().filter(|(at, link)| addresses[*at].is_some() && is_open(link.line));
        let mut links: Vec<_> = leading.map(|(at, link)| (link.line, at)).collect();
        links.sort_unstable();
        let fields = fields(page, |line| !links.is_empty() && is_open(line));
        let text = marks.iter().zip(&page.lines).filter(|(_, line)| !is_in_submenu(page, line));
        let bytes = text.map(|(mark, _)| mark.bytes).sum();
        let mut survey = Self { page, marks, bytes, fields, addresses, links, spread: HashMap::default() };
        survey.mark_links();
        survey.mark_dates();
        survey
    }

    fn mark_links(&mut self) {
        let (mut last_line, mut wordings) = (HashMap::default(), HashMap::<&str, usize>::default());
        for &(line, link) in &self.links {
            let url = self.target(link);
            *self.spread.entry(url).or_default() += usize::from(last_line.insert(url, line) != Some(line));
            *wordings.entry(self.page.links[link].text.trim()).or_default() += 1;
        }
        let mut settings = vec![Linking::Named; self.page.links.len()];
        let mut under_date = false;
        for fields in self.fields.chunk_by(|a, b| a.line == b.line) {
            // A sentence after a date, as under "What's new", tells of the publication that it links to.
            let is_dated =
                fields[0].date.as_ref().is_some_and(|date| date.is_apart && date.is_whole() && date.span.start == 0);
            let is_news = std::mem::replace(&mut under_date, is_dated && fields[0].is_heading) || is_dated;
            let mut plain = 0;
            for (at, field) in fields.iter().enumerate() {
                let is_row = self.is_row(field.line);
                let Some(link) = field.link else {
                    plain += field.text.len();
                    continue;
                };
                let before = fields[..at].last().filter(|it| it.link.is_none() && !is_row);
                let after = fields.get(at + 1).filter(|it| it.link.is_none() && !is_row);
                let goes_on = after.is_some_and(|it| it.text.starts_with(char::is_lowercase))
                    && is_sentence(&self.page.lines[field.line]);
                if goes_on || before.is_some_and(leads_in) {
                    settings[link] = if is_news { Linking::Unnamed } else { Linking::None };
                } else if plain >= PROSE_BYTES && !is_row {
                    settings[link] = settings[link].min(Linking::Unnamed);
                }
            }
        }
        for &(line, link) in &self.links {
            let words = self.page.links[link].text.trim();
            let linking = match () {
                () if self.is_shared(link) => Linking::None,
                () if words.is_empty() || wordings[words] > 2 => settings[link].min(Linking::Unnamed),
                () => settings[link],
            };
            let Mark { linking: best, link: known, .. } = self.marks[line];
            let spread = |link: usize| self.spread[&self.target(link)];
            let is_more_its_own = known.is_some_and(|known| spread(link) == 1 && spread(known) > 1);
            if linking > best || (linking == best && is_more_its_own) {
                (self.marks[line].linking, self.marks[line].link) = (linking, Some(link));
            }
        }
    }

    fn mark_dates(&mut self) {
        for fields in self.fields.chunk_by(|a, b| a.line == b.line) {
            let (block, mark) = (&self.page.lines[fields[0].line].block, &mut self.marks[fields[0].line]);
            let dated = fields.iter().filter_map(|field| Some((field, field.date.as_ref()?)));
            let first = dated.min_by_key(|(_, date)| (!date.is_apart, !date.has_day()));
            mark.dating =
                first.map_or(Dating::None, |(_, it)| if it.is_apart { Dating::Apart } else { Dating::InText });
            let is_heading = matches!(block.kind, BlockKind::Heading | BlockKind::TableHeader);
            let is_short = mark.linking == Linking::None && block.cells.len() <= 1 && block.text.len() <= 100;
            let words = |text: &str| Words::of(text).count();
            let spare = |(field, date): (&Field, &Date)| {
                let all = fields.iter().map(|field| words(&field.text)).sum::<usize>();
                all.saturating_sub(words(&field.text[date.span.clone()]))
            };
            mark.divider = match first.filter(|_| is_short).map(|first| (first.1.has_day(), spare(first))) {
                Some((true, ..=HEADING_WORDS)) => Some(Divider::Day),
                Some((false, ..=2)) => Some(Divider::Period),
                None if is_short && fields.len() == 1 && names_a_period(&fields[0].text) => Some(Divider::Period),
                _ => is_heading.then_some(Divider::Heading),
            };
        }
    }

    /// What these lines have between them.
    pub fn sum(&self, lines: Range<usize>) -> Mark {
        let divider = self.marks[lines.start].divider.filter(|_| lines.len() == 1);
        self.marks[lines].iter().fold(Mark { divider, ..Mark::default() }, |sum, mark| Mark {
            is_open: sum.is_open || mark.is_open,
            bytes: sum.bytes + mark.bytes,
            linking: sum.linking.max(mark.linking),
            link: if mark.linking > sum.linking { mark.link } else { sum.link },
            dating: sum.dating.max(mark.dating),
            divider,
        })
    }

    pub fn fields(&self, lines: &Range<usize>) -> &[Field] {
        let at = |line: usize| self.fields.partition_point(|field| field.line < line);
        &self.fields[at(lines.start)..at(lines.end)]
    }

    /// The links on these lines that lead to another page or a file.
    pub fn links(&self, lines: &Range<usize>) -> impl Iterator<Item = usize> + Clone {
        let at = |line: usize| self.links.partition_point(|link| link.0 < line);
        self.links[at(lines.start)..at(lines.end)].iter().map(|link| link.1)
    }

    /// For a link that [`Survey::links`] or a [`Mark`] gave.
    pub fn address(&self, link: usize) -> &'a Address {
        self.addresses[link].as_ref().expect("only links with an address are surveyed")
    }

    pub fn target(&self, link: usize) -> Target<'a> {
        (self.address(link).parsed.as_str(), self.page.links[link].href.split_once('#').map(|(_, place)| place))
    }

    /// Whether so many lines lead there that it is no one record's link.
    pub fn is_shared(&self, link: usize) -> bool {
        let lines = self.spread[&self.target(link)];
        lines > MAX_LINES_OF_ONE_LINK && lines * 8 > self.spread.len()
    }

    /// The same for addresses that one template made.
    pub fn shape(&self, link: usize) -> u64 {
        let Address { parsed, file, .. } = self.address(link);
        let folder = parsed.path().trim_matches('/').split_once('/').map(|(first, _)| first);
        let folder = folder.filter(|name| file.is_none() && !name.contains(char::is_numeric));
        let key = parsed.query_pairs().next().map(|(key, _)| key).filter(|_| file.is_none());
        hash((parsed.host_str(), folder, key, file.is_some()))
    }

    pub fn is_row(&self, line: usize) -> bool {
        self.page.lines[line].block.kind == BlockKind::TableRow
    }
}

/// Whether the text before a link breaks off in the middle of a sentence.
fn leads_in(before: &Field) -> bool {
    let text = &before.text;
    text.ends_with(|last: char| last.is_lowercase() || ",(“\"'’".contains(last))
        && text.rsplit_once(' ').is_some_and(|(_, word)| !word.starts_with(char::is_uppercase))
        && before.date.as_ref().is_none_or(|date| !date.is_apart)
}

/// Whether a line is a bare link in a list within a list.
pub(super) fn is_in_submenu(page: &Page, line: &Line) -> bool {
    line.tally.linked == line.tally.all
        && page.ancestry(line.owner).take(8).filter(|&it| page.name(it) == "li").count() > 1
}

/// "March" or "2026".
fn names_a_period(text: &str) -> bool {
    let spelled = if text.starts_with(char::is_numeric) { format!("May {text}") } else { format!("{text} 2000") };
    text.len() <= 12 && Date::within(&spelled).is_some_and(|date| date.span.len() == spelled.len() && !date.has_day())
}

/// For each element, whether it is in the header or footer of a card. Being links, those pass for the page's own.
fn heads_and_feet(page: &Page, parts: &Parts, places: &[Place]) -> Vec<bool> {
    let mut within = vec![false; page.elements.len()];
    for (index, element) in page.elements.iter().enumerate().skip(1) {
        let is_in_card = places[element.parent] == Place::Inside && !parts.contents[element.parent].has_title;
        within[index] =
            matches!(places[index], Place::In(Role::Header | Role::Footer)) && (within[element.parent] || is_in_card);
    }
    within
}
