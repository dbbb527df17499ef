//! A source that watches a section of a site. Its page is visited like any other, and then stands for a list of the
//! pages under it: a JSON Feed, which is the snapshot that is read and compared.

use std::time::Duration;

use lwd_context::Context;
use lwd_crawl::{Crawler, MissKind, Read, Round, Section};
use lwd_platform::{Error, ErrorKind, Result, crypto::sha256};
use lwd_readers::ReadOptions;
use serde::Deserialize;
use serde_json::json;
use url::Url;

use super::{
    Extract, Fetch, Render,
    baseline::{Baseline, Standing},
    conclusion::Conclusion,
    visit_for,
};
use crate::checks::{Outcome, SNAPSHOTS, Snapshot};

pub(super) const AFRESH: &str = "It watches something else than before, so this is a new baseline.";
const LISTING: &str = "application/feed+json; profile=section";
/// What differs from round to round is in headers, so that a section which is as it was gives the same bytes.
const FOLLOWS: &str = "section-follows";
const RESUME: &str = "section-resume";
const UNVISITED: &str = "section-unvisited";

/// JSON Feed leaves names with an underscore to its users.
#[derive(Deserialize)]
struct Listing {
    #[serde(rename = "_section")]
    section: Section,
}

fn is_listing(snapshot: &Snapshot) -> bool {
    snapshot.header("content-type").as_deref() == Some(LISTING)
}

/// A section's pages are not compared with a page's text, or with the pages of another section.
pub(super) fn starts_afresh(baseline: &Baseline, work: &Extract) -> bool {
    baseline.visit_key != work.visit_key && (is_listing(&baseline.snapshot) || is_listing(&work.snapshot))
}

/// A sentence for the check's reason, if it did not reach every page.
pub(super) fn left_out(snapshot: &Snapshot) -> Option<String> {
    let count = snapshot.header(UNVISITED).filter(|count| count != "0")?;
    Some(format!(" Pages of the section that this check did not reach: {count}. Later checks go on with them."))
}

fn feed(section: &Section, wanted: impl Fn(&Url) -> bool) -> serde_json::Value {
    let pages = section.pages().filter(|(url, _)| wanted(url));
    let items: Vec<_> = pages.map(|(url, title)| json!({ "id": url, "url": url, "title": title })).collect();
    let title = section.pages().last().map(|(_, title)| format!("Pages under {title}"));
    json!({ "version": "https://jsonfeed.org/version/1.1", "title": title, "items": items })
}

/// False if the snapshot is one to read and compare. Otherwise the check has been passed on, or has ended.
pub(super) async fn takes_over(app: &Context, standing: &Standing, work: &Extract) -> Result<bool> {
    if !standing.watched.source.watch_section {
        return Ok(false);
    }
    let last = standing.comparable().map(|baseline| &baseline.snapshot).filter(|last| is_listing(last));
    if !is_listing(&work.snapshot) {
        return Box::pin(survey(app, standing, work, last)).await.map(|()| true);
    }
    // Another check has ended since this one set out, and may have found pages that this one would seem to lack.
    let is_stale = last.is_some_and(|last| {
        last.sha256 != work.snapshot.sha256 && work.snapshot.header(FOLLOWS).as_ref() != Some(&last.sha256)
    });
    if is_stale {
        app.bookkeeping(&standing.tenant).enqueue(&Fetch { has_turn: false, ..work.fetch }).commit().await?;
    }
    Ok(is_stale)
}

async fn survey(app: &Context, standing: &Standing, work: &Extract, last: Option<&Snapshot>) -> Result<()> {
    let (tenant, source, page) = (&standing.tenant, &standing.watched.source, &work.snapshot);
    let fail = |reason: &str, may_pass: bool| Conclusion {
        passing_after: may_pass.then_some(Duration::ZERO),
        snapshot: Some(page.clone()),
        ..Conclusion::new(work.visited_at, Outcome::Failed, reason)
    };
    let Some(url) = source.origin.url() else { return Ok(()) };
    let (blobs, landed) = (app.blobs(tenant)?, page.final_url.as_deref().and_then(|url| Url::parse(url).ok()));
    let bytes = blobs.get(SNAPSHOTS, &page.sha256).await?;
    let start = match Read::of(bytes, page.header("content-type"), landed.unwrap_or_else(|| url.clone())).await {
        Ok(start) => start,
        Err(unreadable) if page.needs_browser(&unreadable, source.rendering.mode) => {
            return app.bookkeeping(tenant).enqueue(&Render(Fetch { has_turn: false, ..work.fetch })).commit().await;
        }
        Err(unreadable) => {
            let miss = lwd_crawl::Miss::from(unreadable);
            return fail(&miss.reason, miss.kind == MissKind::Passing).commit(app, standing).await;
        }
    };
    let known = match last {
        Some(last) => blobs.get_json::<Listing>(SNAPSHOTS, &last.sha256).await?.section,
        None => Section::default(),
    };
    let resume = last.and_then(|last| serde_json::from_str(&last.header(RESUME)?).ok()).unwrap_or_default();
    let since = (last.unwrap_or(page).fetched_at - Duration::from_hours(24)).timestamp().strftime("%F").to_string();
    let mut crawler = Crawler::new(app, Section::BUDGET)?.with_access(visit_for(app, *tenant, source, url).await?);
    match known.go_round(&mut crawler, &start, resume, &since).await {
        Err(refusal) if refusal.kind() == ErrorKind::Conflict => {
            fail(refusal.detail(), false).commit(app, standing).await
        }
        round => hand_on(app, standing, work, last, round?).await,
    }
}

/// Stores the list, and queues its reading.
async fn hand_on(
    app: &Context,
    standing: &Standing,
    work: &Extract,
    last: Option<&Snapshot>,
    Round { section, resume, adopted, unvisited }: Round,
) -> Result<()> {
    let (blobs, mut listing) = (app.blobs(&standing.tenant)?, feed(&section, |_| true));
    listing["_section"] = json!(section);
    let bytes = serde_json::to_vec(&listing)?;
    let headers = [
        ("content-type", LISTING.to_owned()),
        (FOLLOWS, last.map(|last| last.sha256.clone()).unwrap_or_default()),
        (RESUME, json!(resume).to_string()),
        (UNVISITED, unvisited.to_string()),
    ];
    let mut snapshot = work.snapshot.clone();
    (snapshot.sha256, snapshot.size, snapshot.screenshot) = (sha256(&bytes), bytes.len(), None);
    snapshot.headers = Snapshot::bounded(headers.map(|(name, value)| (name.to_owned(), value)).into());
    blobs.put_hashed(SNAPSHOTS, &snapshot.sha256, bytes.into()).await?;

    let mut change = app.bookkeeping(&standing.tenant);
    // An entry that the source remembers is not new when it comes into the list.
    if let Some(baseline) = standing.baseline.as_ref().filter(|_| last.is_some() && !adopted.is_empty()) {
        let old = serde_json::to_vec(&feed(&section, |url| adopted.contains(url)))?;
        let old = lwd_analysis::read(old.into(), None, None, ReadOptions::default()).await.map_err(Error::internal)?;
        let mut memory = baseline.memory.clone();
        memory.note_entries(&blobs, None, &old, work.visited_at).await?;
        change = change.update(baseline, &Baseline { memory, ..baseline.draft() });
    }
    change.enqueue(&Extract { snapshot, visit_key: work.visit_key.clone(), narrower: None, ..*work }).commit().await
}
