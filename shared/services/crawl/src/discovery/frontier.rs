//! Which page to read next. A home page has more links than a search may follow, so the likeliest go first.

use std::collections::{HashMap, HashSet};

use lwd_document::{Document, Format, wording::has_digit};
use lwd_facts::relevance_to;
use url::Url;

use super::{candidate::Kind, language::Language, sighting::Sighting};
use crate::{
    Read,
    address::{self, ends_in, key},
    page::{is_pager, short},
};

/// From the home page. A feed or a table of data may be one more.
const MOST_CLICKS: u8 = 2;
/// Of one page, and of the sitemaps.
const MOST_TAKEN: usize = 1_000;
const MOST_LEADS: usize = 10_000;
/// With so many addresses under it, a page is likely to list them.
const HUB: usize = 3;
/// After so many of a list's entries or a folder's pages that were only text, the rest are taken to be alike.
const SAMPLE: usize = 3;
const DATA: &str = "csv xlsx xls ods json xml";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// Only a sitemap has it.
    Mapped,
    Linked,
    /// It is an entry of a dated list.
    Entry,
    Feed,
}

#[derive(Clone)]
pub(super) struct Lead {
    pub url: Url,
    pub key: String,
    /// Of the link to it.
    pub text: String,
    /// The title of the page that links to it, unless that is the home page.
    pub via: Option<String>,
    pub clicks: u8,
    role: Role,
    is_in_footer: bool,
    /// The list or the folder that it is one of.
    family: String,
    /// What its link and address promise by themselves.
    promise: f32,
    is_relevant: bool,
    is_taken: bool,
}

impl Lead {
    fn new(url: Url, role: Role, clicks: u8) -> Self {
        let key = key(&url);
        let family = address::folders(&key).next().unwrap_or_default().replace(|c: char| c.is_ascii_digit(), "");
        let (text, via, promise) = (String::new(), None, 0.0);
        let (is_in_footer, is_relevant, is_taken) = (false, false, false);
        Self { url, key, text, via, clicks, role, is_in_footer, family, promise, is_relevant, is_taken }
    }

    pub fn home(url: &Url) -> Self {
        Self { is_taken: true, ..Self::new(url.clone(), Role::Linked, 0) }
    }

    fn words(&self) -> String {
        format!("{} {}", self.text, address::words(&self.url))
    }
}

/// By the names of the formats, which are the same in every language.
fn names_a_feed(words: &str) -> bool {
    let lower = words.to_lowercase();
    let mut words = lower.split(|c: char| !c.is_alphanumeric());
    words.any(|word| word.starts_with("rss") || matches!(word, "atom" | "feed" | "feeds"))
}

/// The text that comes before the end of the main text, and so is not the footer's.
fn above_the_footer(document: &Document) -> String {
    let end = document.blocks.iter().rposition(|block| block.main).unwrap_or_default();
    document.blocks[..end].iter().filter(|block| !block.main).map(|block| block.text.as_str()).collect()
}

pub(super) struct Frontier {
    home: Url,
    prompt: String,
    leads: Vec<Lead>,
    places: HashMap<String, usize>,
    /// How many known addresses are under each folder.
    below: HashMap<String, usize>,
    /// How many of each family gave nothing to watch but text.
    barren: HashMap<String, usize>,
}

impl Frontier {
    pub fn new(home: &Url, prompt: &str) -> Self {
        let (leads, places) = (vec![Lead::home(home)], HashMap::from([(key(home), 0)]));
        let (below, barren) = Default::default();
        Self { home: home.clone(), prompt: prompt.to_owned(), leads, places, below, barren }
    }

    fn count(&mut self, key: &str) {
        address::folders(key).for_each(|folder| *self.below.entry(folder.to_owned()).or_default() += 1);
    }

    fn below(&self, key: &str) -> usize {
        if key.contains('?') { 0 } else { self.below.get(address::stem(key)).copied().unwrap_or_default() }
    }

    /// Adds to each lead's promise what its words and its address say.
    fn appraise(&self, leads: &mut [Lead]) {
        let (words, home) = (leads.iter().map(Lead::words).collect::<Vec<_>>(), key(&self.home));
        let mut relevance = relevance_to(&self.prompt);
        for (lead, words) in leads.iter_mut().zip(&words) {
            let (relevance, last) = (relevance(words), lead.url.path().trim_end_matches('/').rsplit('/').next());
            let signs = [
                (names_a_feed(words), 4.0),
                (ends_in(&lead.url, DATA), 2.0),
                (address::is_under(&lead.key, address::stem(&home)), 3.0),
                (lead.url.query().is_some(), -1.0),
                // An article's address is its headline, or its number.
                (last.is_some_and(|last| last.len() > 40 || has_digit(last)), -1.0),
            ];
            lead.promise += signs.iter().filter(|(holds, _)| *holds).map(|(_, weight)| weight).sum::<f32>();
            (lead.promise, lead.is_relevant) = (lead.promise + 6.0 * relevance.sqrt(), relevance > 0.0);
        }
    }

    fn add(&mut self, new: Lead) {
        match self.places.get(&new.key) {
            Some(&at) => {
                let old = &mut self.leads[at];
                if old.role == Role::Mapped {
                    *old = Lead { is_taken: old.is_taken, ..new };
                } else if new.role != Role::Mapped {
                    if new.role > old.role && old.clicks > 0 {
                        (old.role, old.family) = (new.role, new.family);
                    }
                    (old.clicks, old.promise) = (old.clicks.min(new.clicks), old.promise.max(new.promise));
                    old.is_in_footer &= new.is_in_footer;
                }
            }
            None if self.leads.len() < MOST_LEADS => {
                if new.role != Role::Mapped {
                    self.count(&new.key);
                }
                self.places.insert(new.key.clone(), self.leads.len());
                self.leads.push(new);
            }
            None => {}
        }
    }

    /// The sitemaps' likeliest pages, and the folders that hold many, which may list them.
    pub fn add_mapped(&mut self, pages: Vec<Url>) {
        let (mut leads, mut known, mut folders) = (Vec::new(), HashSet::new(), HashMap::<Url, usize>::new());
        for lead in pages.into_iter().map(|url| Lead::new(url, Role::Mapped, MOST_CLICKS)) {
            if known.insert(lead.key.clone()) && !self.places.contains_key(&lead.key) {
                self.count(&lead.key);
                let folder = lead.url.join(if lead.url.path().ends_with('/') { ".." } else { "." });
                folder.into_iter().for_each(|folder| *folders.entry(folder).or_default() += 1);
                leads.push(lead);
            }
        }
        let is_hub =
            |(url, count): &(Url, usize)| *count >= HUB && !has_digit(url.path()) && !known.contains(&key(url));
        leads.extend(folders.into_iter().filter(is_hub).map(|(url, _)| Lead::new(url, Role::Mapped, MOST_CLICKS)));
        self.appraise(&mut leads);
        leads.sort_by_cached_key(|it| {
            (self.below(&it.key) < HUB, !it.is_relevant, address::folders(&it.key).count(), it.key.clone())
        });
        leads.into_iter().take(MOST_TAKEN).for_each(|lead| self.add(lead));
    }

    /// The feeds that a page declares, and its links.
    pub fn add_from(&mut self, from: &Lead, read: &Read, sighting: &Sighting) {
        let document = &read.document;
        let is_article = from.role == Role::Entry && sighting.kind == Kind::Page && self.below(&from.key) < HUB;
        if is_article || !matches!(document.format, Format::Html | Format::Feed) {
            return;
        }
        // The choice of a language is no click.
        let is_front = address::language(&from.url).is_some() && from.url.path().trim_matches('/').len() <= 5;
        let clicks = if is_front { 1 } else { from.clicks + 1 };
        let entries = read.entries().filter_map(|entry| address::readable(entry.url.as_ref()?));
        let entries: HashSet<_> = entries.map(|url| key(&url)).collect();
        let (upper, via) = (above_the_footer(document), (from.clicks > 0).then(|| sighting.title.clone()));
        let feeds = read.feeds().map(|url| Lead::new(url, Role::Feed, clicks));
        let mut leads: Vec<_> = feeds.collect();
        for (url, link) in read.links().filter(|(url, _)| address::is_on_site(url, &self.home)).take(MOST_TAKEN) {
            let mut lead = Lead { text: short(&link.text), via: via.clone(), ..Lead::new(url, Role::Linked, clicks) };
            let is_entry = entries.contains(&lead.key);
            let is_numbered = !is_entry && address::is_numbered_after(&lead.key, &from.key);
            let is_data = link.main && ends_in(&lead.url, DATA);
            let reach = MOST_CLICKS + u8::from(is_data || names_a_feed(&lead.words()));
            if is_numbered && is_pager(&link.text) || clicks > reach && !self.places.contains_key(&lead.key) {
                continue;
            }
            if is_entry && sighting.is_dated() {
                lead.role = Role::Entry;
                // Several lists may show the entries of one folder.
                if !lead.family.contains('/') {
                    lead.family.clone_from(&from.key);
                }
            }
            lead.is_in_footer = !link.main && !read.is_bare && !upper.contains(&link.text);
            lead.promise = if is_numbered && sighting.kind != Kind::Page { -3.0 } else { 0.0 };
            leads.push(lead);
        }
        self.appraise(&mut leads);
        leads.into_iter().for_each(|lead| self.add(lead));
    }

    /// `None` for one that is not worth a visit.
    fn worth(&self, lead: &Lead, language: &Language) -> Option<f32> {
        let (below, barren) = (self.below(&lead.key), self.barren.get(&lead.family).copied().unwrap_or_default());
        // Pages at the top of a site have only that in common.
        let barren = if lead.role == Role::Entry || lead.family.contains('/') { barren } else { 0 };
        let is_one_of_many = matches!(lead.role, Role::Entry | Role::Mapped) && below < HUB;
        if is_one_of_many && barren >= SAMPLE * if lead.is_relevant { 2 } else { 1 } {
            return None;
        }
        let role = match lead.role {
            Role::Feed => 10.0,
            Role::Entry if below < HUB => -7.0,
            Role::Mapped => -1.0,
            _ => 0.0,
        };
        let doubts = 1.5 * f32::from(lead.clicks)
            + 0.5 * barren as f32
            + 2.0 * f32::from(u8::from(lead.is_in_footer))
            + 8.0 * f32::from(u8::from(language.may_be_foreign(&lead.url)));
        Some(lead.promise + role + (below as f32).ln_1p().min(4.0) - doubts)
    }

    /// Of equals, the one that was found first.
    pub fn next(&mut self, language: &Language) -> Option<Lead> {
        let open = self.leads.iter().enumerate().rev().filter(|(_, lead)| !lead.is_taken);
        let worths = open.filter_map(|(at, lead)| Some((at, self.worth(lead, language)?)));
        let (best, _) = worths.max_by(|a, b| a.1.total_cmp(&b.1))?;
        self.leads[best].is_taken = true;
        Some(self.leads[best].clone())
    }

    /// Notes that a visit ended here. Gives the address as the site links to it, if it does.
    pub fn landed_on(&mut self, url: &Url) -> Option<Url> {
        let lead = &mut self.leads[*self.places.get(&key(url))?];
        lead.is_taken = true;
        Some(lead.url.clone())
    }

    pub fn disappointed(&mut self, lead: &Lead) {
        *self.barren.entry(lead.family.clone()).or_default() += 1;
    }

    /// Tells a sighting how the site links to it.
    pub fn complete(&self, sighting: &mut Sighting) {
        if let Some(lead) = self.places.get(&sighting.key).map(|&at| &self.leads[at]) {
            sighting.is_entry = lead.role == Role::Entry && self.below(&lead.key) < HUB;
            sighting.is_in_footer = lead.is_in_footer;
        }
    }
}
