//! What is kept, for how long, and how it is exported, restored and purged.

mod audit;
mod holds;
mod organisation;
mod task;
mod trash;
mod upgrade;

use std::sync::Arc;

use lwd_platform::{Platform, retention::Purge, upgrade::Upgrade, work::Worker};
use task::worker_of;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    audit::routes().merge(trash::routes()).merge(holds::routes()).merge(organisation::routes())
}

/// Its workers on the jobs queue.
pub fn job_workers(platform: &Platform) -> Vec<Arc<dyn Worker>> {
    vec![
        worker_of::<Upgrade>(platform),
        worker_of::<audit::ExportAudit>(platform),
        worker_of::<audit::Verify>(platform),
        worker_of::<Purge>(platform),
        worker_of::<trash::SweepBlobs>(platform),
        worker_of::<organisation::Pack>(platform),
        Arc::new(organisation::Eraser(platform.clone())),
    ]
}
