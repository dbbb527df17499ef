//! Clients, matters and their documents: the team's own work, which rests on the law that it watches.

mod activity;
pub mod catalogue;
mod clients;
pub mod documents;
mod matter;
pub mod reliance;
mod retention;
mod within;

pub use activity::Activity;
pub use clients::{Client, ClientId};
use lwd_context::Context;
use lwd_platform::{Platform, work::Crew};
pub use matter::{Matter, Party, Status, Visible};
pub use retention::restorable;
use utoipa_axum::router::OpenApiRouter;
pub use within::{OpinionId, RelianceId, ReviewId};

pub fn routes() -> OpenApiRouter<Platform> {
    let parts = [clients::routes(), catalogue::routes(), activity::routes(), documents::routes()];
    parts.into_iter().fold(matter::routes(), OpenApiRouter::merge)
}

/// Its workers on the notify queue.
pub fn subscribers(platform: &Platform) -> Crew {
    matter::crew(platform)
}

/// Its workers on the documents queue.
pub fn document_workers(app: &Context) -> Crew {
    documents::receivers(app).and(documents::readers(app))
}
