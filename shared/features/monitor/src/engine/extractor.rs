//! The extractor's step: reads a snapshot, and ends the check with what that shows.

use std::time::Duration;

use lwd_context::Context;
use lwd_document::{Unreadable, UnreadableKind};
use lwd_platform::{Result, access::Tenant, retry_on_conflict};

use super::{
    Extract, Fetch, Render,
    baseline::Standing,
    conclusion::{Conclusion, Later},
    links::is_anothers,
    published::FetchLinked,
    reviser::Reviser,
    widening::{conclude_widely, is_outseen},
};
use crate::checks::Outcome;

/// Before the visit that is to bear out a large loss. An export that is being written takes minutes, but a person who
/// has asked for the check is waiting.
const SCHEDULED_PAUSE: Duration = Duration::from_mins(5);
const WATCHED_PAUSE: Duration = Duration::from_secs(3);

async fn put_off(app: &Context, tenant: Tenant, work: &Extract, later: Later) -> Result<()> {
    let change = app.bookkeeping(&tenant);
    let change = match later {
        Later::ReadOn => change.enqueue(work),
        Later::FetchLinked(urls) => change.enqueue(&FetchLinked { extract: work.clone(), urls }),
        Later::VisitAgain(left) => change.enqueue_after(
            &Fetch { has_turn: false, units_left: Some(left), ..work.fetch },
            if work.fetch.scheduled { SCHEDULED_PAUSE } else { WATCHED_PAUSE },
        ),
    };
    change.commit().await
}

pub(super) async fn extract(app: &Context, tenant: Tenant, work: &Extract) -> Result<()> {
    retry_on_conflict(|| async {
        let Some(standing) = Standing::load(app, tenant, work.fetch).await? else { return Ok(()) };
        let source = &standing.watched.source;
        let again = Fetch { has_turn: false, ..work.fetch };
        if work.visit_key != source.visit_key() || is_outseen(&standing, work) {
            return app.bookkeeping(&tenant).enqueue(&again).commit().await;
        }
        if super::restating::restate(app, &standing).await? {
            // The check starts again from the source as it now is.
            return Err(lwd_platform::Error::raced());
        }
        if !standing.is_overtaken(work.visited_at) && super::section::takes_over(app, &standing, work).await? {
            return Ok(());
        }
        let mut conclusion = if standing.is_overtaken(work.visited_at) {
            Conclusion::unchanged(work.visited_at)
        } else {
            let reviser = Reviser::new(app, &standing, work).await?;
            match reviser.read(&work.snapshot).await? {
                Ok(document) if !work.accepted && is_anothers(app, &standing, &work.snapshot, &document).await? => {
                    return Ok(());
                }
                Ok(document) => match conclude_widely(app, reviser, document).await? {
                    Ok(conclusion) => conclusion,
                    Err(later) => return put_off(app, tenant, work, later).await,
                },
                Err(Unreadable { kind: UnreadableKind::Unfinished, .. }) => {
                    return put_off(app, tenant, work, Later::ReadOn).await;
                }
                Err(unreadable) if work.snapshot.needs_browser(&unreadable, source.rendering.mode) => {
                    return app.bookkeeping(&tenant).enqueue(&Render(again)).commit().await;
                }
                Err(Unreadable { kind, reason }) => {
                    use UnreadableKind::{Challenge, Corrupt, Empty, Maintenance, NotFound};
                    let may_pass = matches!(kind, Maintenance | Challenge | Empty | NotFound | Corrupt);
                    Conclusion {
                        passing_after: may_pass.then_some(Duration::ZERO),
                        ..Conclusion::new(work.visited_at, Outcome::Failed, &reason)
                    }
                }
            }
        };
        conclusion.snapshot.get_or_insert_with(|| work.snapshot.clone());
        conclusion.commit(app, &standing).await
    })
    .await
}
