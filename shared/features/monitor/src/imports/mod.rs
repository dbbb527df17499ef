//! Brings sources in from lists, spreadsheets and other monitors, and out again.

mod adding;
mod export;
mod import;
mod plan;
mod preview;
mod read;
mod routes;
mod worker;

use lwd_context::Context;
use lwd_platform::work::Crew;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Context> {
    routes::routes().merge(export::routes())
}

/// Its workers on the jobs queue.
pub fn job_workers(app: &Context) -> Crew {
    worker::crew(app)
}
