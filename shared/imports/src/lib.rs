//! Brings sources in from lists, spreadsheets and other monitors, and out again.

mod adding;
mod export;
mod import;
mod plan;
mod preview;
mod read;
mod routes;
mod worker;

use std::sync::Arc;

use lwd_monitor::Monitor;
use lwd_platform::work::Worker;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Monitor> {
    routes::routes().merge(export::routes())
}

/// Its workers on the jobs queue.
pub fn job_workers(monitor: &Monitor) -> Vec<Arc<dyn Worker>> {
    vec![Arc::new(worker::ImportWorker(monitor.clone()))]
}
