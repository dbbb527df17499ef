//! The scheduler: queues a check of every source that is due.
//!
//! Most checks find nothing, and the outbox would be a third of their cost. So a source is leased instead: it stays in
//! the index of what is due, under the end of its lease, until its check has ended.

use std::time::{Duration, Instant};

use futures::{StreamExt, future::join_all, stream};
use lwd_context::Context;
use lwd_platform::{
    ErrorKind, Result, Time,
    http::Paging,
    table::{Index, Stored},
    work::Envelope,
};

use super::Fetch;
use crate::{
    checks::request_check,
    sources::{Source, SourceState},
};

const AT_ONCE_IN_A_SHARD: usize = 4;
/// A lease that runs out is renewed for as long as its check has waited, so that a backlog is not fed its own copies.
const SHORTEST_LEASE: Duration = Duration::from_mins(15);
const LONGEST_LEASE: Duration = Duration::from_hours(2);

/// One tick: gives the number of checks queued. What it has no time for is still due at the next.
pub async fn enqueue_due(app: &Context, time_limit: Duration) -> Result<usize> {
    let (now, deadline) = (app.now(), Instant::now() + time_limit);
    let shards = join_all((0..SourceState::SHARDS).map(|shard| enqueue_shard(app, shard, now, deadline))).await;
    shards.into_iter().sum()
}

async fn enqueue_shard(app: &Context, shard: u8, now: Time, deadline: Instant) -> Result<usize> {
    let due = app.table().list_across_tenants::<SourceState>(Index::First, &SourceState::due_shard(shard));
    let due = due.up_to(&now.to_string());
    let (mut queued, mut paging) = (0, Some(Paging::of(50)));
    while let Some(current) = paging.filter(|_| Instant::now() < deadline) {
        let page = due.page(&current).await?;
        paging = current.after(&page);
        let claims: Vec<_> = page.items.into_iter().map(|state| claim(app, state, now)).collect();
        let mut checks = Vec::new();
        for claim in stream::iter(claims).buffer_unordered(AT_ONCE_IN_A_SHARD).collect::<Vec<_>>().await {
            match claim {
                Ok(check) => checks.extend(check),
                // The index lagged, or another tick was first. If it is still due, the next tick sees it.
                Err(error) if error.kind() == ErrorKind::Raced => {}
                Err(error) => tracing::error!(%error, "a due source could not be queued"),
            }
        }
        queued += checks.len();
        app.send_leased(checks).await?;
    }
    Ok(queued)
}

/// Moves the source's next check on, and gives the check to send, unless one that was asked for is under way.
async fn claim(app: &Context, state: Stored<SourceState>, now: Time) -> Result<Option<Envelope>> {
    let (tenant, mut next) = (state.tenant, state.draft());
    let source = app.table().find::<Source>(&tenant, &state.source).await?;
    if let Some(due) = state.next_due.filter(|due| *due <= now) {
        // Counting from when it was due keeps an interval from drifting. Firings missed in an outage are not made up.
        next.next_due = source
            .as_ref()
            .and_then(|source| source.due_after(due).filter(|next| *next > now).or_else(|| source.due_after(now)));
    }
    if !state.is_checking(now) {
        request_check(&mut next, now);
    }
    let leased = next.requested.filter(|_| state.lease.is_some() || !state.is_checking(now));
    next.lease = leased.map(|(_, since)| now + now.since(since).clamp(SHORTEST_LEASE, LONGEST_LEASE));
    app.table().replace(&tenant, &state, &next).await?;
    let work = leased.map(|(check, _)| Fetch { scheduled: true, ..Fetch::new(state.source, check) });
    let work = work.map(|work| source.map_or(work, |source| work.at(&source)));
    work.map(|work| Envelope::new(tenant, &work, now)).transpose()
}
