//! What a search keeps of a page that it has read.

use std::collections::HashSet;

use jiff::civil::Date;
use lwd_document::{Document, Format, UnitKind, link_key, wording, words::comparable};

use super::{
    candidate::{Candidate, Entry, Kind, frequency},
    frontier::Lead,
};
use crate::{
    Read, address,
    page::{are_alike, short},
};

/// Fewer are a remark on a page, and do not make it a list or a register.
const SEVERAL: usize = 3;
const SHOWN_ENTRIES: usize = 3;
const KEPT_ENTRIES: usize = 200;
/// Two lists are compared by so many of their newest entries.
const COMPARED_ENTRIES: usize = 10;
const KEPT_LINES: usize = 200;
const LINE_BYTES: usize = 400;

pub(super) struct Sighting {
    pub url: String,
    pub key: String,
    pub kind: Kind,
    pub title: String,
    /// Its title, the text of the link to it, and its address.
    pub names: String,
    pub lines: Vec<String>,
    description: String,
    /// Newest first.
    entries: Vec<Entry>,
    pub days: Vec<Date>,
    /// How many entries, sections or rows it has.
    pub size: usize,
    /// Whether other text outweighs its entries, or it is the home page, where they are a selection.
    pub is_mixed: bool,
    pub states_amounts: bool,
    pub is_foreign: bool,
    /// Whether a dated list has it as an entry.
    pub is_entry: bool,
    /// Whether only footers link to it.
    pub is_in_footer: bool,
}

fn is_legislation(document: &Document) -> bool {
    // Bare numbers, as terms of use have, are labelled "Section". Any other word is the text's own.
    let labels = document.units.iter().filter(|unit| unit.is_section()).filter_map(|unit| unit.label.as_ref());
    document.is_act() || labels.filter(|label| !label.starts_with("Section ")).count() >= SEVERAL
}

fn kind_and_size(document: &Document, dated: usize) -> (Kind, usize) {
    let nature = document.nature();
    let size = document.count(nature);
    match nature {
        _ if document.format == Format::Feed => (Kind::Feed, document.count(UnitKind::Entry)),
        UnitKind::Entry => (Kind::List, size),
        UnitKind::Provision if is_legislation(document) => (Kind::Act, size),
        UnitKind::Row if size >= SEVERAL => (Kind::Register, size),
        _ if dated >= SEVERAL => (Kind::List, document.count(UnitKind::Entry)),
        _ => (Kind::Page, 0),
    }
}

/// A file's own title is often its author's note, and the link to it may only say "Download".
fn title(lead: &Lead, read: &Read, site: &str) -> String {
    let linked = Some(lead.text.clone()).filter(|text| !text.is_empty());
    let placed = linked.as_ref().zip(lead.via.as_ref()).map(|(text, via)| short(&format!("{via}: {text}")));
    let title = match read.document.format {
        Format::Html | Format::Feed | Format::Xml => read.title(site).or(placed).or(linked),
        _ => placed.or(linked).or_else(|| read.title(site)),
    };
    title.unwrap_or_else(|| short(&address::key(&lead.url)))
}

impl Sighting {
    pub fn new(lead: &Lead, read: &Read, site: &str, is_foreign: bool) -> Self {
        let document = &read.document;
        let entries = read.entries().map(|unit| Entry {
            title: short(unit.title.as_deref().unwrap_or_default()),
            url: unit.url.as_deref().and_then(address::readable).map(String::from),
            date: unit.date.clone(),
        });
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by(|a, b| b.date.cmp(&a.date));
        entries.truncate(KEPT_ENTRIES);
        let days: Vec<Date> = entries.iter().filter_map(|entry| entry.date.as_ref()?.parse().ok()).collect();
        let (mut kind, size) = kind_and_size(document, days.len());
        // A sitemap's entries have only their addresses for titles.
        if kind == Kind::Feed && size > 0 && entries.iter().all(|entry| entry.title.starts_with("http")) {
            kind = Kind::Page;
        }
        let main = document.blocks.iter().filter(|block| block.main).take(KEPT_LINES);
        let lines: Vec<_> = main.map(|block| wording::opening(&block.text, LINE_BYTES)).collect();
        let title = title(lead, read, site);
        Self {
            url: lead.url.to_string(),
            key: address::key(&lead.url),
            kind,
            names: format!("{title} {} {}", lead.text, address::words(&lead.url)),
            title,
            states_amounts: lines.iter().any(|line| wording::has_amount_or_period(line)),
            lines,
            description: document.description(),
            entries,
            days,
            size,
            is_mixed: kind == Kind::List && (document.nature() != UnitKind::Entry || !lead.key.contains(['/', '?'])),
            is_foreign,
            is_entry: false,
            is_in_footer: false,
        }
    }

    pub fn is_dated(&self) -> bool {
        self.days.len() * 2 > self.entries.len()
    }

    fn is_listing(&self) -> bool {
        matches!(self.kind, Kind::Feed | Kind::List)
    }

    /// Whether it is a later page of a list or a register, or its archive of an earlier year.
    pub fn continues(&self, other: &Self) -> bool {
        let is_older = match (self.days.first(), other.days.len()) {
            (Some(newest), count @ 1..) => *newest <= other.days[count / 2] && *newest < other.days[0],
            // Of two numbered addresses, the shorter or lower comes first.
            _ => (self.key.len(), &self.key) > (other.key.len(), &other.key),
        };
        let can_be_paged = self.kind == other.kind && !matches!(self.kind, Kind::Act | Kind::Page);
        can_be_paged
            && is_older
            && address::is_numbered_after(&self.key, &other.key)
            && are_alike(&self.title, &other.title)
    }

    /// Whether most of its newest entries are among the other's.
    fn is_covered_by(&self, other: &Self, count: usize) -> bool {
        let marks = |entry: &Entry| [entry.url.as_deref().map(link_key), Some(comparable(&entry.title))];
        let known: HashSet<_> = other.entries.iter().flat_map(marks).flatten().collect();
        let is_known = |entry: &&Entry| marks(entry).iter().flatten().any(|mark| known.contains(mark));
        self.entries.iter().take(count).filter(is_known).count() * 3 >= count * 2
    }

    /// Whether both bring the same news. A list of one topic does not mirror the feed of all topics.
    pub fn mirrors(&self, other: &Self) -> bool {
        let count = self.entries.len().min(other.entries.len()).min(COMPARED_ENTRIES);
        let are_lists = self.is_listing() && other.is_listing() && count > 0;
        are_lists && self.is_covered_by(other, count) && (self.is_mixed || other.is_covered_by(self, count))
    }

    pub fn candidate(&self, same_as: Option<String>) -> Candidate {
        let shown = if self.is_listing() { SHOWN_ENTRIES } else { 0 };
        Candidate {
            url: self.url.clone(),
            kind: self.kind,
            title: self.title.clone(),
            description: self.description.clone(),
            entries: self.entries.iter().take(shown).cloned().collect(),
            frequency: frequency(&self.days).filter(|_| self.is_listing()),
            same_as,
            source_id: None,
        }
    }
}
