//! A sitemap's pages. A date that has moved is a reason to look at one, and only its text can be a change.

use std::collections::{HashMap, HashSet};

use futures::{StreamExt, TryStreamExt, stream};
use lwd_analysis::{Analyst, Assessment, Versions};
use lwd_compare::Churn;
use lwd_document::{Document, link_key};
use lwd_platform::{
    Result, SourceId,
    access::{InWorkspace, Tenant},
    crypto::sha256,
    table::{Change, Key, Record, Stored},
    validate::shorten,
};
use lwd_readers::ReadOptions;
use serde::{Deserialize, Serialize};
use url::Url;

use super::{Errand, Found, MOST_DOCUMENTS, Miss, Published, READ_AT_ONCE, address, entries::NewEntry};
use crate::{
    revisions::{DOCUMENTS, Publication, SavedCopy},
    sources::Source,
    units::DuePage,
};

/// So many of the latest pages get a copy before their dates move.
const MOST_FIRST_COPIES: usize = 300;

/// A page as it was when it was last looked at.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct PageCopy {
    source: SourceId,
    /// A hash of its address.
    page: String,
    copy: SavedCopy,
    churn: Churn,
}

impl Record for PageCopy {
    const KIND: &'static str = "page copy";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (SourceId, String);

    fn id(&self) -> Self::Id {
        (self.source, self.page.clone())
    }

    fn key((source, page): &Self::Id) -> Key {
        Key::new(Source::partition(*source), format!("PAGE#{page}"))
    }
}

/// Each as it was stored, and as it is to be.
#[derive(Default)]
pub(in crate::engine) struct PageCopies(Vec<(Option<Stored<PageCopy>>, PageCopy)>);

impl PageCopies {
    pub(in crate::engine) fn add_to<'a>(&self, change: Change<'a, Tenant>) -> Change<'a, Tenant> {
        self.0.iter().fold(change, |change, (old, new)| change.save(old.as_ref(), new))
    }
}

/// The pages that this check looks at, and those that wait for a later one.
pub(super) struct Looks {
    now: Vec<(Url, DuePage)>,
    later: Vec<DuePage>,
}

impl Looks {
    pub(super) fn addresses(&self) -> Vec<Url> {
        self.now.iter().map(|(url, _)| url.clone()).collect()
    }
}

/// Each address with its `lastmod` as written, which can move within a day.
fn stamps(sitemap: &Document) -> Vec<(&str, &str)> {
    let shown = sitemap.blocks.iter().filter(|block| !block.main);
    let stamps: HashMap<u32, &str> = shown.filter_map(|block| Some((block.unit?, block.text.as_str()))).collect();
    let pages = (0..).zip(&sitemap.units);
    pages.filter_map(|(at, page)| Some((page.url.as_deref()?, stamps.get(&at).copied().unwrap_or("")))).collect()
}

pub(super) async fn plan(
    errand: &Errand<'_>,
    before: Option<&Document>,
    list: &Document,
    entries: &[NewEntry],
) -> Result<Option<Looks>> {
    if !list.is_sitemap {
        return Ok(None);
    }
    let waiting = match errand.standing.comparable() {
        Some(baseline) => baseline.memory.pages_due(&errand.blobs).await?,
        None => None,
    };
    let (due, mut pages) = (|url: &str, has_moved| DuePage { url: url.to_owned(), has_moved }, stamps(list));
    pages.sort_by_key(|(_, stamp)| std::cmp::Reverse(*stamp));
    let dated = pages.iter().filter(|(_, stamp)| !stamp.is_empty());
    let first_copies = || dated.clone().take(MOST_FIRST_COPIES).map(|(url, _)| due(url, false)).collect();
    let mut queue: Vec<DuePage> = waiting.unwrap_or_else(first_copies);
    let earlier = before.map(stamps).unwrap_or_default();
    let earlier: HashMap<_, _> = earlier.into_iter().map(|(url, stamp)| (link_key(url), stamp)).collect();
    let moved = dated.filter(|(url, stamp)| earlier.get(&link_key(url)).is_some_and(|was| was != stamp));
    queue.extend(moved.map(|(url, _)| due(url, true)));
    queue.sort_by_key(|page| !page.has_moved);

    // A new address is fetched anyway, and so gets its first copy.
    let new = entries.iter().take(MOST_DOCUMENTS).filter_map(|entry| entry.unit.url.as_deref());
    let mut listed: HashSet<_> = pages.iter().map(|(url, _)| link_key(url)).collect();
    let all = new.map(|url| due(url, false)).chain(queue).filter(|page| listed.remove(&link_key(&page.url)));
    let mut all = all.filter_map(|page| Some((address(&page.url)?, page)));
    let now = all.by_ref().take(MOST_DOCUMENTS).collect();
    Ok(Some(Looks { now, later: all.map(|(_, page)| page).collect() }))
}

struct Look {
    stored: Option<Stored<PageCopy>>,
    new: PageCopy,
    /// If its text has changed: that, the page as it is, and the page as it was.
    news: Option<(Found, Publication, SavedCopy)>,
}

/// `None` if it is exactly as it was.
async fn look(errand: &Errand<'_>, url: &Url) -> Result<Result<Option<Look>, Miss>> {
    let (app, source) = (errand.app, &errand.standing.watched.source);
    let page = sha256(link_key(url.as_str()))[..32].to_owned();
    let stored = app.table().find::<PageCopy>(errand.tenant(), &(source.id, page.clone())).await?;
    if stored.as_ref().is_some_and(|old| errand.haul.get(url).is_ok_and(|it| it.sha256 == old.copy.snapshot.sha256)) {
        return Ok(Ok(None));
    }
    let ignore_patterns = source.read_options.ignore_patterns.clone();
    let options = ReadOptions { ignore_patterns, ..ReadOptions::default() };
    let (snapshot, after) = match errand.open(url, options.clone()).await? {
        Ok(opened) => opened,
        Err(miss) => return Ok(Err(miss)),
    };
    let copy = SavedCopy::save(&errand.blobs, &snapshot, &after, options.clone()).await?;
    let Some(PageCopy { copy: mut old, mut churn, .. }) = stored.as_ref().map(Stored::draft) else {
        let new = PageCopy { source: source.id, page, copy, churn: Churn::default() };
        return Ok(Ok(Some(Look { stored, new, news: None })));
    };

    // A new reader or a new pattern is never a change.
    let is_read_alike = old.reader_version == copy.reader_version && old.read_options == options;
    let again = if is_read_alike { None } else { errand.read(&old.snapshot, options.clone()).await?.ok() };
    let before: Document = match again {
        Some(again) => {
            old = SavedCopy::save(&errand.blobs, &old.snapshot, &again, options).await?;
            again
        }
        None => errand.blobs.get_json(DOCUMENTS, &old.document).await?,
    };
    let versions = Versions::compare(&before, &after, &churn);
    churn.learn(&versions.comparison);
    let mut news = None;
    if !versions.comparison.changes.is_empty() {
        let earlier = Analyst::new(Vec::new()).facts(&before, &errand.brief, &[]).await;
        let Assessment { mut reading, verdict, comparison, .. } =
            errand.analyst().await?.judge(versions, &earlier, &errand.brief).await;
        app.count_tokens(errand.tenant(), reading.usage).await?;
        if verdict.changed {
            let title = shorten(after.title.as_deref().unwrap_or(url.as_str()), 200);
            let found = Found::edited(&title, url, verdict, comparison.changes);
            let mut copy = copy.clone();
            copy.quotes.extend(found.change.after.clone());
            old.quotes.extend(found.change.before.clone());
            reading.facts.truncate(super::entries::MOST_FACTS);
            let (url, facts, extractor) = (Some(url.to_string()), reading.facts, reading.extractor);
            news = Some((found, Publication { title, url, date: None, copies: vec![copy], facts, extractor }, old));
        }
    }
    Ok(Ok(Some(Look { stored, new: PageCopy { source: source.id, page, copy, churn }, news })))
}

impl Published {
    pub(super) async fn look_at_pages(&mut self, errand: &Errand<'_>, Looks { now, mut later }: Looks) -> Result<()> {
        let looks: Vec<_> = now.iter().map(|(url, _)| Box::pin(look(errand, url))).collect();
        let looks: Vec<_> = stream::iter(looks).buffered(READ_AT_ONCE).try_collect().await?;
        let (mut compared, mut first, mut missed) = (0, 0, 0);
        for ((_, page), look) in now.into_iter().zip(looks) {
            let count = match &look {
                Ok(Some(Look { stored: None, .. })) => &mut first,
                Ok(_) => &mut compared,
                Err(_) => &mut missed,
            };
            *count += usize::from(page.has_moved);
            match look {
                Ok(Some(Look { stored, new, news })) => {
                    self.copies.0.push((stored, new));
                    if let Some((found, publication, old)) = news {
                        self.dossier.support.push((format!("{}, as it was before", publication.title), old));
                        self.add(found, Some(publication));
                    }
                }
                Err(Miss { may_pass: true, .. }) => later.push(page),
                Ok(None) | Err(_) => {}
            }
        }
        let counts = [
            (compared, "compared with their last copy"),
            (first, "saved for the first time, with nothing to compare"),
            (missed, "could not be read"),
            (later.iter().filter(|page| page.has_moved).count(), "left for later checks"),
        ];
        let counts: Vec<_> =
            counts.iter().filter(|it| it.0 > 0).map(|(count, what)| format!("{count} {what}")).collect();
        if !counts.is_empty() {
            self.notes.push(format!("Pages whose date has moved: {}.", counts.join("; ")));
        }
        self.due = Some(later);
        Ok(())
    }
}
