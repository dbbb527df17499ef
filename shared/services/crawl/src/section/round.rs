//! One round of visits to a section.

use std::collections::{HashMap, HashSet};

use lwd_document::Format;
use lwd_platform::{Error, Result};
use url::Url;

use super::{Page, Section, Standing};
use crate::{
    Crawler, MissKind, Read,
    address::{self, is_under, key},
    page::{are_alike, is_pager, short},
    sitemaps::Sitemaps,
};

const MOST_PAGES: usize = 5_000;
/// Of the addresses that turned out to be no page of their own. One that is forgotten costs only another visit.
const MOST_SPARE: usize = 1_000;
const MOST_SITEMAPS: usize = 20;
const TOO_LARGE: &str = "This section has more than the limit of 5,000 pages. Watch its parts instead.";

/// The kinds of page that take turns, so that none waits for ever. Each goes on where the last round stopped.
const LANES: [fn(&Page) -> bool; 4] = [
    |page| page.standing == Standing::Unvisited && page.is_news,
    |page| page.is_hub,
    |page| page.standing == Standing::Unvisited,
    |page| !(page.is_file && page.standing == Standing::Listed),
];
const TURNS: [usize; 6] = [0, 1, 0, 2, 0, 3];

/// What a round came to.
pub struct Round {
    pub section: Section,
    /// Where the next round goes on.
    pub resume: [usize; 4],
    /// The pages that are listed from now on, but may have been there all along.
    pub adopted: HashSet<Url>,
    /// How many pages the budget or a passing fault left unvisited.
    pub unvisited: usize,
}

struct Walk {
    section: Section,
    resume: [usize; 4],
    places: HashMap<String, usize>,
    /// How many pages were known before this round.
    known: usize,
    /// Whether all of those had answered, so that whatever is found now has come since.
    was_explored: bool,
    tried: HashSet<usize>,
    answered: HashSet<usize>,
    arrived: Vec<usize>,
}

/// `/guidance.html` heads the pages under `/guidance/` if it links to any, and otherwise those beside it.
fn scope(start: &Read) -> String {
    let own = key(&start.url);
    let stem = address::stem(&own);
    let leads_under = || start.links().any(|(url, _)| key(&url).starts_with(&format!("{stem}/")));
    let is_folder = stem == address::path(&own) || leads_under();
    if is_folder { stem } else { address::folders(&own).next().unwrap_or(stem) }.to_owned()
}

fn names(read: &Read) -> [String; 2] {
    [read.title(""), read.document.title.as_deref().map(short)].map(Option::unwrap_or_default)
}

impl Page {
    fn new(url: Url, title: String, is_news: bool) -> Self {
        let (standing, was_read, is_hub, is_file) = (Standing::Unvisited, false, false, false);
        Self { url, title, standing, is_news, was_read, is_hub, is_file, view_of: None, text: None }
    }

    fn is_spare(&self) -> bool {
        !matches!(self.standing, Standing::Unvisited | Standing::Listed)
    }
}

impl Section {
    /// Goes round from the section's own page, which the caller has read. `since` is a day before the last round.
    /// A conflict says, for people, why it cannot be watched.
    pub async fn go_round(
        self,
        crawler: &mut Crawler<'_>,
        start: &Read,
        resume: [usize; 4],
        since: &str,
    ) -> Result<Round> {
        let mut walk = Walk::new(self, start, resume);
        walk.take(0, start);
        let scope = walk.section.scope.clone();
        walk.map(crawler.sitemaps(&start.url, MOST_SITEMAPS, |url| is_under(&key(url), &scope)).await?, since);
        for turn in 0.. {
            if walk.section.pages.iter().filter(|page| !page.is_spare()).count() > MOST_PAGES {
                return Err(Error::conflict(TOO_LARGE));
            }
            let Some((lane, at)) = walk.next(turn) else { break };
            let url = walk.section.pages[at].url.clone();
            match crawler.read(&url).await? {
                Ok(read) => walk.take(at, &read),
                Err(miss) if miss.kind == MissKind::Spent => break,
                Err(miss) => walk.missed(at, miss.kind),
            }
            walk.tried.insert(at);
            walk.resume[lane] = at + 1;
        }
        Ok(walk.finish())
    }
}

impl Walk {
    fn new(mut section: Section, start: &Read, resume: [usize; 4]) -> Self {
        let own = key(&start.url);
        if section.pages.is_empty() {
            let title = start.title("").unwrap_or_else(|| short(&own));
            section.pages.push(Page { standing: Standing::Listed, ..Page::new(start.url.clone(), title, false) });
        }
        // At first, and when the section has moved, nothing that is found can be called new.
        let is_fresh = !is_under(&own, &section.scope) && address::stem(&own) != section.scope;
        if is_fresh {
            section = Section { scope: scope(start), pages: section.pages, ..Section::default() };
            section.pages.iter_mut().for_each(|page| page.was_read = false);
        }
        let pages = &section.pages;
        let mut places: HashMap<_, _> = pages.iter().enumerate().map(|(at, page)| (key(&page.url), at)).collect();
        places.insert(own, 0);
        let was_explored = !is_fresh && pages.iter().all(|page| page.standing != Standing::Unvisited || page.is_news);
        let (known, tried, answered) = (pages.len(), HashSet::from([0]), HashSet::new());
        Self { section, resume, places, known, was_explored, tried, answered, arrived: Vec::new() }
    }

    fn found(&mut self, page: Page) {
        let pages = &mut self.section.pages;
        let at = *self.places.entry(key(&page.url)).or_insert(pages.len());
        match pages.get_mut(at) {
            Some(known) => known.is_news |= page.is_news && at >= self.known,
            None => pages.push(page),
        }
    }

    fn map(&mut self, Sitemaps { files, is_whole }: Sitemaps, since: &str) {
        let (was_mapped, is_mapped) = (self.section.was_mapped, is_whole && !files.is_empty());
        for mut file in files {
            let was_read = !self.section.sitemaps.insert(file.url);
            // The pages nearest the top lead to most.
            file.pages.sort_by_key(|(url, _)| url.path().trim_end_matches('/').matches('/').count());
            for (url, day) in file.pages {
                // An old page can move over from a file that was never read.
                let is_news = was_mapped || was_read && day.is_none_or(|day| day.as_str() >= since);
                self.found(Page::new(url, String::new(), is_news));
            }
        }
        self.section.was_mapped |= is_mapped;
    }

    fn next(&self, turn: usize) -> Option<(usize, usize)> {
        let pages = &self.section.pages;
        let first_of = |lane: usize| {
            let from = self.resume[lane].min(pages.len());
            let mut order = (from..pages.len()).chain(0..from);
            order.find(|at| LANES[lane](&pages[*at]) && !self.tried.contains(at)).map(|at| (lane, at))
        };
        [TURNS[turn % TURNS.len()], 0, 2, 1, 3].into_iter().find_map(first_of)
    }

    fn list(&mut self, at: usize, title: Option<String>) {
        let page = &mut self.section.pages[at];
        let linked = Some(page.title.clone()).filter(|text| !text.is_empty());
        let title = if page.is_file { linked.or(title) } else { title.or(linked) };
        (page.title, page.standing) = (title.unwrap_or_else(|| short(&key(&page.url))), Standing::Listed);
        self.arrived.push(at);
    }

    fn missed(&mut self, at: usize, kind: MissKind) {
        let page = &mut self.section.pages[at];
        match (kind, page.standing) {
            (MissKind::Passing | MissKind::Spent, _) => return,
            (MissKind::Gone, Standing::View) => page.is_hub = false,
            // A link can come before its page.
            (MissKind::Gone, _) => (page.standing, page.is_news, page.is_hub) = (Standing::Gone, true, false),
            (_, Standing::Listed | Standing::View) => {}
            (MissKind::Closed, _) => page.standing = Standing::Closed,
            (MissKind::Unreadable, _) => {
                page.is_file = address::stem(page.url.path()) != page.url.path()
                    && !address::ends_in(&page.url, "html htm shtml php asp aspx jsp");
                self.list(at, None);
            }
        }
        self.answered.insert(at);
    }

    /// Whether what was read is only another sight of a page that is known.
    fn is_view(&self, at: usize, read: &Read) -> bool {
        let (page, landed, names) = (&self.section.pages[at], key(&read.url), names(read));
        let leads_to_known = self.places.get(&landed).is_some_and(|other| *other != at);
        let is_twin = |(index, other): (usize, &Page)| {
            index != at && other.text == page.text && other.url.path() == page.url.path()
        };
        let is_paged = page.view_of.as_ref().is_some_and(|other| {
            *other == names || are_alike(&other[0], &names[0]) && (read.document.is_list || is_pager(&page.title))
        });
        leads_to_known || is_paged || page.text.is_some() && self.section.pages.iter().enumerate().any(is_twin)
    }

    fn take(&mut self, at: usize, read: &Read) {
        self.answered.insert(at);
        let title = read.title(if at == 0 { "" } else { &self.section.pages[0].title });
        let page = &mut self.section.pages[at];
        page.is_file = read.document.format != Format::Html;
        if !matches!(page.standing, Standing::Listed | Standing::View) {
            page.text = page.url.query().map(|_| read.document.fingerprint()[..16].to_owned());
            if self.is_view(at, read) {
                self.section.pages[at].standing = Standing::View;
            } else {
                self.list(at, title);
            }
        }
        let landed = key(&read.url);
        if at == 0 || is_under(&landed, &self.section.scope) {
            self.found(Page { standing: Standing::View, ..Page::new(read.url.clone(), String::new(), false) });
            self.follow(at, read, &landed);
        }
    }

    fn follow(&mut self, at: usize, read: &Read, own: &str) {
        let Page { was_read, is_news, standing, .. } = self.section.pages[at];
        let entries = read.entries().filter_map(|entry| address::readable(entry.url.as_ref()?));
        let (entries, names): (HashSet<_>, _) = (entries.map(|url| key(&url)).collect(), names(read));
        let mut is_hub = false;
        for (url, link) in read.links() {
            let key = key(&url);
            let may_be_view = !entries.contains(&key)
                && (address::path(&key) == address::path(own) || address::is_numbered_after(&key, own));
            // Filters and orders combine without end, so from a view only a pager is followed to another.
            let is_endless = standing == Standing::View && may_be_view && !address::is_numbered_after(&key, own);
            if !is_under(&key, &self.section.scope) || key == own || is_endless {
                continue;
            }
            let is_below = is_under(&key, address::stem(own));
            is_hub |= is_below || link.main && self.places.get(&key) != Some(&0);
            let comes_with_it = is_news && standing == Standing::Listed && (self.was_explored || is_below);
            let page = Page::new(url, short(&link.text), was_read || comes_with_it);
            self.found(Page { view_of: may_be_view.then(|| names.clone()), ..page });
        }
        let page = &mut self.section.pages[at];
        (page.was_read, page.is_hub) = (true, is_hub && !page.is_file);
    }

    fn finish(self) -> Round {
        let Self { mut section, resume, answered, arrived, .. } = self;
        let is_due = |(at, page): &(usize, &Page)| !page.is_spare() && !page.is_file && !answered.contains(at);
        let unvisited = section.pages.iter().enumerate().filter(is_due).count();
        let mut adopted = HashSet::new();
        for at in arrived {
            let page = &mut section.pages[at];
            adopted.extend((!std::mem::take(&mut page.is_news)).then(|| page.url.clone()));
        }
        let mut surplus = section.pages.iter().filter(|page| page.is_spare()).count().saturating_sub(MOST_SPARE);
        section.pages.retain(|page| {
            let is_forgotten = surplus > 0 && page.is_spare();
            surplus -= usize::from(is_forgotten);
            !is_forgotten
        });
        Round { section, resume, adopted, unvisited }
    }
}
