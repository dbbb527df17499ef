//! The extractor's step: reads a snapshot, and ends the check with what that shows.

use std::time::Duration;

use lwd_context::Context;
use lwd_document::{Unreadable, UnreadableKind};
use lwd_platform::{Result, access::Tenant, retry_on_conflict};

use super::{
    Extract, Fetch, Render, baseline::Standing, comparing::conclude, conclusion::Conclusion, reviser::Reviser,
};
use crate::checks::Outcome;

pub(super) async fn extract(app: &Context, tenant: Tenant, work: &Extract) -> Result<()> {
    retry_on_conflict(|| async {
        let Some(standing) = Standing::load(app, tenant, work.fetch).await? else { return Ok(()) };
        let source = &standing.watched.source;
        let again = Fetch { has_turn: false, ..work.fetch };
        if work.visit_key != source.visit_key() {
            return app.bookkeeping(&tenant).enqueue(&again).commit().await;
        }
        let mut conclusion = if standing.is_overtaken(work.visited_at) {
            Conclusion::unchanged(work.visited_at)
        } else {
            let reviser = Reviser::new(app, &standing, work).await?;
            match reviser.read(&work.snapshot).await? {
                Ok(document) => conclude(reviser, document).await?,
                Err(unreadable) if work.snapshot.needs_browser(&unreadable, source.rendering.mode) => {
                    return app.bookkeeping(&tenant).enqueue(&Render(again)).commit().await;
                }
                Err(Unreadable { kind, reason }) => {
                    let may_pass =
                        matches!(kind, UnreadableKind::Maintenance | UnreadableKind::Challenge | UnreadableKind::Empty);
                    Conclusion {
                        passing_after: may_pass.then_some(Duration::ZERO),
                        ..Conclusion::new(work.visited_at, Outcome::Failed, &reason)
                    }
                }
            }
        };
        conclusion.snapshot = Some(work.snapshot.clone());
        conclusion.commit(app, &standing).await
    })
    .await
}
