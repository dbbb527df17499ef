//! Brings sources in from lists, spreadsheets and other monitors, and out again.

mod adding;
mod claim;
mod draft;
mod export;
mod import;
mod intake;
mod listing;
mod plan;
mod preview;
mod read;
mod routes;
mod tree;
mod worker;

use lwd_context::Context;
use utoipa_axum::router::OpenApiRouter;
pub use worker::job_workers;

pub fn routes() -> OpenApiRouter<Context> {
    routes::routes().merge(export::routes())
}
