//! A document is known by its content before its address. One that turns out to hold a sibling's text gives that
//! sibling its link, and is not reported as changed.

use std::{collections::BTreeSet, time::Duration};

use lwd_context::Context;
use lwd_document::{Document, words::words};
use lwd_platform::{Result, Time, access::Tenant, table::Stored};

use super::{
    FollowLinks,
    following::{Followed, Following, short_hash},
    rows::likeness,
};
use crate::{
    checks::{Snapshot, request_check},
    engine::{Baseline, Fetch, baseline::Standing},
    revisions::DOCUMENTS,
    sources::{Origin, Source, SourceState, Watched},
    vigil::Reconsider,
};

const LEAST_LIKENESS: f64 = 0.5;
const MOST_COMPARED: usize = 20;
/// A copy of a sibling would be passed to and fro for ever.
const MOST_TRADES: u8 = 4;
const TRADES_COUNT_FOR: Duration = Duration::from_hours(1);
/// A new link can take up where one left off this long ago.
const SUCCEEDS_WITHIN: Duration = Duration::from_hours(30 * 24);
const TIME_TO_RELINK: Duration = Duration::from_secs(2);
const TIME_FOR_THE_PAGE: Duration = Duration::from_secs(10);
const MOST_WAITS: u32 = 3;

/// Each pair of neighbouring words.
fn phrases(document: &Document) -> BTreeSet<[&str; 2]> {
    let main = document.blocks.iter().filter(|block| block.main);
    let all: Vec<_> = main.flat_map(|block| words(&block.text)).map(|(_, word)| word).collect();
    all.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

fn key_of(origin: &Origin) -> String {
    short_hash(origin.url().map_or("", url::Url::as_str))
}

struct Sibling {
    at: usize,
    source: Stored<Source>,
    baseline: Stored<Baseline>,
}

/// True if the check is not to end with this reading: it has been sent round again, or has gone with its source.
pub(in crate::engine) async fn is_anothers(
    app: &Context,
    standing: &Standing,
    snapshot: &Snapshot,
    document: &Document,
) -> Result<bool> {
    let Standing { tenant, fetch, watched, baseline } = standing;
    let Some(page) = watched.source.linked_from else { return Ok(false) };
    if baseline.as_ref().is_some_and(|own| own.snapshot.sha256 == snapshot.sha256) {
        return Ok(false);
    }
    let Some(stored) = app.table().find::<Following>(tenant, &page).await? else { return Ok(false) };
    let Some(at) = stored.documents.iter().position(|it| it.source == fetch.source && it.linked) else {
        return Ok(false);
    };
    let (own, again) = (&stored.documents[at], Fetch { attempt: fetch.attempt + 1, has_turn: false, ..*fetch });
    // One that was never read can only take up where a retired one left off.
    let is_rival = |other: &Followed| other.source != own.source && (baseline.is_some() || !other.linked);
    let mut siblings = siblings(app, tenant, &stored, is_rival).await?;
    let is_astray = |entry: &Followed, origin: &Origin| entry.linked && entry.url != key_of(origin);
    let is_relinking = is_astray(own, &snapshot.origin)
        || siblings.iter().any(|sibling| is_astray(&stored.documents[sibling.at], &sibling.source.origin));
    if is_relinking && fetch.attempt < MOST_WAITS {
        let change = app.bookkeeping(tenant).enqueue(&FollowLinks { source: page });
        return change.enqueue_after(&again, TIME_TO_RELINK).commit().await.map(|()| true);
    }

    let has_moved = baseline.as_ref().is_none_or(|own| own.snapshot.origin != snapshot.origin);
    let has_its_bytes = |sibling: &Sibling| sibling.baseline.snapshot.sha256 == snapshot.sha256;
    let is_copy = siblings.iter().any(|it| has_its_bytes(it) && stored.documents[it.at].linked);
    // While its address and a row of its own stand, it is the document that it was, whatever it now says.
    siblings.retain(|sibling| match &stored.documents[sibling.at] {
        other if other.linked => !is_relinking && (has_moved || other.row == own.row),
        _ => has_moved && sibling.source.unlinked_at.is_none_or(|at| app.now().since(at) < SUCCEEDS_WITHIN),
    });
    siblings.sort_by_key(|sibling| (!has_its_bytes(sibling), stored.documents[sibling.at].linked));
    siblings.truncate(MOST_COMPARED);
    if own.trades_since(app.now() - TRADES_COUNT_FOR) < MOST_TRADES
        && let Some(sibling) = likest(app, standing, siblings, document).await?
    {
        return trade(app, standing, &stored, at, &sibling).await.map(|()| true);
    }
    // The page may have renumbered its links, and not have been read since.
    if is_copy && !has_moved && fetch.attempt == 0 {
        let Some(Watched { state, .. }) = Watched::find(app, tenant, page).await? else { return Ok(false) };
        let mut next = state.draft();
        let change = app.bookkeeping(tenant).enqueue(&request_check(&mut next, app.now())).update(&state, &next);
        return change.enqueue_after(&again, TIME_FOR_THE_PAGE).commit().await.map(|()| true);
    }
    Ok(false)
}

/// Those of the wanted documents that have been read.
async fn siblings(
    app: &Context,
    tenant: &Tenant,
    following: &Following,
    is_wanted: impl Fn(&Followed) -> bool,
) -> Result<Vec<Sibling>> {
    let others: Vec<_> = following.documents.iter().enumerate().filter(|(_, other)| is_wanted(other)).collect();
    let ids: Vec<_> = others.iter().map(|(_, other)| other.source).collect();
    let (mut sources, mut baselines) = futures::try_join!(
        app.table().find_many::<Source>(tenant, ids.clone()),
        app.table().find_many::<Baseline>(tenant, ids)
    )?;
    let whole = others.into_iter().filter_map(|(at, other)| {
        let source = sources.remove(&other.source).filter(|source| source.linked_from == Some(following.page))?;
        Some(Sibling { at, source, baseline: baselines.remove(&other.source)? })
    });
    Ok(whole.collect())
}

/// The sibling whose text this is most like, if that is more than it is like the source's own.
async fn likest(
    app: &Context,
    standing: &Standing,
    siblings: Vec<Sibling>,
    document: &Document,
) -> Result<Option<Sibling>> {
    if siblings.is_empty() {
        return Ok(None);
    }
    let (blobs, new, mut best, mut found) = (app.blobs(&standing.tenant)?, phrases(document), 0.0, None);
    if let Some(own) = &standing.baseline {
        best = likeness(&new, &phrases(&blobs.get_json::<Document>(DOCUMENTS, &own.document).await?));
    }
    for sibling in siblings {
        if best >= 1.0 {
            break;
        }
        let other: Document = blobs.get_json(DOCUMENTS, &sibling.baseline.document).await?;
        let score = likeness(&new, &phrases(&other));
        if score > best && score >= LEAST_LIKENESS {
            (best, found) = (score, Some(sibling));
        }
    }
    Ok(found)
}

impl Followed {
    fn trades_since(&self, time: Time) -> u8 {
        self.traded.filter(|(first, _)| *first > time).map_or(0, |(_, count)| count)
    }
}

/// Gives the sibling this source's link, which [`FollowLinks`] then takes it to. The source takes the sibling's.
async fn trade(
    app: &Context,
    Standing { tenant, fetch, watched, baseline }: &Standing,
    stored: &Stored<Following>,
    at: usize,
    sibling: &Sibling,
) -> Result<()> {
    let (mut following, mut source, now) = (stored.draft(), watched.source.draft(), app.now());
    let (own, other) = (&stored.documents[at], &stored.documents[sibling.at]);
    let linked_as = |entry: &Followed, link: &Followed| Followed {
        url: link.url.clone(),
        row: link.row.clone(),
        linked: link.linked,
        ..entry.clone()
    };
    following.documents[sibling.at] = linked_as(other, own);
    let count = own.trades_since(now - TRADES_COUNT_FOR);
    let first = own.traded.filter(|_| count > 0).map_or(now, |(first, _)| first);
    following.documents[at] = Followed { traded: Some((first, count + 1)), ..linked_as(own, other) };

    let change = if other.linked {
        source.move_to(sibling.source.origin.clone());
        let change = app.change(tenant, "source.relinked", source.id).update(&watched.source, &source);
        change.enqueue(&Fetch { has_turn: false, ..*fetch })
    } else if watched.state.last.is_none() {
        following.documents.remove(at);
        app.change(tenant, "source.merged", source.id).remove(&watched.source).remove(&watched.state)
    } else {
        source.move_to(baseline.as_ref().map_or(&sibling.source.origin, |own| &own.snapshot.origin).clone());
        (source.paused, source.unlinked_at, following.documents[at].url) = (true, Some(now), key_of(&source.origin));
        let mut state = SourceState { next_due: None, ..watched.state.draft() };
        state.end(fetch.check);
        let change = app.change(tenant, "source.unlinked", source.id).update(&watched.source, &source);
        change.update(&watched.state, &state).enqueue(&Reconsider::source(source.id))
    };
    change.update(stored, &following).enqueue(&FollowLinks { source: stored.page }).commit().await
}
