//! Brings sources in from lists, spreadsheets and other monitors, and out again.

use std::sync::Arc;

use lwd_monitor::Monitor;
use lwd_platform::work::Worker;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Monitor> {
    OpenApiRouter::new()
}

/// Its workers on the jobs queue.
pub fn job_workers(_monitor: &Monitor) -> Vec<Arc<dyn Worker>> {
    Vec::new()
}
