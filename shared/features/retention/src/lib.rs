//! What is kept, for how long, and how it is exported, restored and purged.

mod audit;
mod holds;
mod kinds;
mod organisation;
mod task;
mod trash;

use lwd_platform::{Platform, retention::Purge, work::Crew};
use task::Doing;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    audit::routes().merge(trash::routes()).merge(holds::routes()).merge(organisation::routes())
}

/// Its workers on the jobs queue.
pub fn job_workers(platform: &Platform) -> Crew {
    Crew::default()
        .with::<audit::ExportAudit>(Doing(platform.clone()))
        .with::<audit::Verify>(Doing(platform.clone()))
        .with::<Purge>(Doing(platform.clone()))
        .with::<trash::SweepBlobs>(Doing(platform.clone()))
        .with::<organisation::Pack>(Doing(platform.clone()))
        .with::<organisation::Erase>(organisation::Eraser(platform.clone()))
}
