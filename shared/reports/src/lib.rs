//! The dashboard's figures, counted as things happen.

use std::sync::Arc;

use lwd_platform::{Platform, work::Worker};
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
}

/// Its workers for events, and on the notify queue.
pub fn subscribers(_platform: &Platform) -> Vec<Arc<dyn Worker>> {
    Vec::new()
}
