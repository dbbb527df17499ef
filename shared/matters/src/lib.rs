//! Clients, matters and their documents: the team's own work, which rests on the law that it watches.

mod activity;
pub mod catalogue;
mod clients;
pub mod documents;
mod matter;
pub mod reliance;
mod retention;
mod within;

use std::sync::Arc;

pub use activity::Activity;
pub use clients::{Client, ClientId};
use lwd_monitor::Monitor;
use lwd_platform::{Platform, work::Worker};
pub use matter::{Matter, Party, Status, Visible};
pub use retention::restorable;
use utoipa_axum::router::OpenApiRouter;
pub use within::{OpinionId, RelianceId, ReviewId};

pub fn routes() -> OpenApiRouter<Platform> {
    let parts = [clients::routes(), catalogue::routes(), activity::routes(), documents::routes()];
    parts.into_iter().fold(matter::routes(), OpenApiRouter::merge)
}

/// Its workers on the notify queue.
pub fn subscribers(platform: &Platform) -> Vec<Arc<dyn Worker>> {
    vec![Arc::new(matter::Reminding(platform.clone()))]
}

/// Its workers on the documents queue.
pub fn document_workers(monitor: &Monitor) -> Vec<Arc<dyn Worker>> {
    vec![Arc::new(documents::Receiver((**monitor).clone())), Arc::new(documents::Reader(monitor.clone()))]
}
