//! Finding what is worth watching on a site, by the shape of its pages and not by their words.

mod candidate;
mod frontier;
mod language;
mod ranking;
mod sighting;

use std::{collections::HashSet, time::Duration};

pub use candidate::Candidate;
use lwd_document::Format;
use lwd_platform::{Error, Result, Time};
use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;

use self::{
    candidate::Kind,
    frontier::{Frontier, Lead},
    language::Language,
    sighting::Sighting,
};
use crate::{Budget, Crawler, MissKind, Read, address};

const MOST_SITEMAPS: usize = 6;

/// What a search came to.
#[derive(Serialize, Deserialize, ToSchema)]
#[schema(as = DiscoveryResult)]
pub struct Found {
    /// Where the search began.
    pub url: String,
    /// Best first.
    pub candidates: Vec<Candidate>,
    /// How many pages, feeds and sitemaps were asked for.
    pub visits: usize,
    /// What was not read, in sentences.
    pub notes: Vec<String>,
}

enum Stage {
    Home,
    Sitemaps,
    Pages,
    Over,
}

/// A search of one site. Call [`Discovery::step`] until it says false, and then [`Discovery::finish`].
pub struct Discovery<'a> {
    crawler: Crawler<'a>,
    stage: Stage,
    home: Url,
    prompt: String,
    frontier: Frontier,
    language: Language,
    /// The home page's heading.
    name: String,
    /// The keys and the texts of the pages that were read.
    known: HashSet<String>,
    sightings: Vec<Sighting>,
    /// Why the home page could not be read.
    failure: Option<String>,
    misses: Vec<String>,
    is_cut_short: bool,
}

impl<'a> Discovery<'a> {
    pub const BUDGET: Budget = Budget { pages: 60, time: Duration::from_mins(3) };

    pub fn new(crawler: Crawler<'a>, home: Url, prompt: String) -> Self {
        Self {
            crawler,
            stage: Stage::Home,
            frontier: Frontier::new(&home, &prompt),
            language: Language::of_address(&home),
            home,
            prompt,
            name: String::new(),
            known: HashSet::new(),
            sightings: Vec::new(),
            failure: None,
            misses: Vec::new(),
            is_cut_short: false,
        }
    }

    /// What the next step does, in words.
    pub fn progress(&self) -> String {
        match self.stage {
            Stage::Home => "Reading the page".to_owned(),
            Stage::Sitemaps => "Reading the site's sitemaps".to_owned(),
            Stage::Pages | Stage::Over => {
                let found = self.sightings.iter().filter(|it| it.kind != Kind::Page).count();
                format!("Pages visited: {}. Feeds, lists, acts and registers found: {found}", self.crawler.visits())
            }
        }
    }

    /// Reads on. False once there is nothing more to read, or no budget for it.
    pub async fn step(&mut self) -> Result<bool> {
        self.stage = match self.stage {
            Stage::Home => self.read_home().await?,
            Stage::Sitemaps => {
                let home = self.home.clone();
                let sitemaps = self.crawler.sitemaps(&home, MOST_SITEMAPS, |url| address::is_on_site(url, &home));
                let files = sitemaps.await?.files.into_iter();
                self.frontier.add_mapped(files.flat_map(|file| file.pages).map(|(url, _)| url).collect());
                Stage::Pages
            }
            Stage::Pages => self.read_next().await?,
            Stage::Over => Stage::Over,
        };
        Ok(!matches!(self.stage, Stage::Over))
    }

    async fn read_home(&mut self) -> Result<Stage> {
        match self.crawler.read(&self.home).await? {
            Ok(read) => {
                (self.home, self.language) = (read.url.clone(), Language::of_home(&read));
                self.frontier = Frontier::new(&read.url, &self.prompt);
                self.take(Lead::home(&read.url), &read);
                self.name = read.title("").unwrap_or_default();
                Ok(Stage::Sitemaps)
            }
            // A site whose home page needs a browser may still have a sitemap.
            Err(miss) => {
                self.failure = Some(miss.reason);
                Ok(if miss.kind == MissKind::Unreadable { Stage::Sitemaps } else { Stage::Over })
            }
        }
    }

    async fn read_next(&mut self) -> Result<Stage> {
        let Some(lead) = self.frontier.next(&self.language) else { return Ok(Stage::Over) };
        match self.crawler.read(&lead.url).await? {
            Ok(read) => self.take(lead, &read),
            Err(miss) if miss.kind == MissKind::Spent => {
                self.is_cut_short = true;
                return Ok(Stage::Over);
            }
            Err(miss) => {
                self.frontier.disappointed(&lead);
                let path = &lead.url[url::Position::BeforePath..];
                self.misses.extend((miss.kind != MissKind::Gone).then(|| format!("{path}: {}", miss.reason)));
            }
        }
        Ok(Stage::Pages)
    }

    fn take(&mut self, mut lead: Lead, read: &Read) {
        // A link that only redirects to another of the site's links gives way to that one.
        if let Some(url) = self.frontier.landed_on(&read.url) {
            lead.url = url;
        }
        let has_left = read.document.format == Format::Html && !address::is_on_site(&read.url, &self.home);
        let is_copy = !read.is_bare && !self.known.insert(read.document.fingerprint());
        if has_left || is_copy || !self.known.insert(address::key(&read.url)) {
            return self.frontier.disappointed(&lead);
        }
        let is_foreign = self.language.is_foreign(read);
        let sighting = Sighting::new(&lead, read, &self.name, is_foreign);
        let is_later = self.sightings.iter().any(|earlier| sighting.continues(earlier));
        if sighting.kind == Kind::Page || is_foreign || is_later {
            self.frontier.disappointed(&lead);
        }
        if !is_foreign && !is_later {
            self.frontier.add_from(&lead, read, &sighting);
        }
        self.sightings.extend((!read.is_bare).then_some(sighting));
    }

    /// A conflict says, for people, why the site could not be read at all.
    pub fn finish(mut self, now: Time) -> Result<Found> {
        if let Some(reason) = self.failure.as_ref().filter(|_| self.sightings.is_empty()) {
            return Err(Error::conflict(reason.clone()));
        }
        // Later pages may have shown more of where a page is linked from.
        self.sightings.iter_mut().for_each(|sighting| self.frontier.complete(sighting));
        let visits = self.crawler.visits();
        let notes = [
            self.failure.map(|reason| format!("The page itself could not be read, so only sitemaps led on. {reason}")),
            self.is_cut_short.then(|| {
                format!("The search stopped after {visits} pages, and the site has more. To see those, start from one of its sections.")
            }),
            self.misses.first().map(|first| format!("{} of its pages could not be read, such as {first}", self.misses.len())),
        ];
        let today = now.timestamp().to_zoned_datetime(jiff::tz::TimeZone::UTC).date();
        let candidates = ranking::rank(&self.sightings, &self.prompt, &self.name, today);
        Ok(Found { url: self.home.into(), candidates, visits, notes: notes.into_iter().flatten().collect() })
    }
}
