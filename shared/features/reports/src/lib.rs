//! The dashboard's figures, counted as things happen.

mod catch_up;
mod changes;
mod counting;
mod download;
mod health;
mod period;
mod resolution;
mod spend;
mod tally;

use lwd_platform::{Platform, work::Crew};
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    changes::routes().merge(health::routes()).merge(resolution::routes()).merge(spend::routes())
}

/// Its workers for events, and on the notify queue.
pub fn subscribers(platform: &Platform) -> Crew {
    counting::crew(platform).and(catch_up::crew(platform))
}
