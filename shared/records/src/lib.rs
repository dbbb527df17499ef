//! What is kept, for how long, and how it is exported, restored and purged.

use std::sync::Arc;

use lwd_platform::{Platform, work::Worker};
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
}

/// Its workers on the jobs queue.
pub fn job_workers(_platform: &Platform) -> Vec<Arc<dyn Worker>> {
    Vec::new()
}
