//! Facts across time and across sources.

mod export;
mod history;
mod keys;
mod measure;
mod rules;
mod table;

pub(crate) use export::ExportFacts;
pub use keys::FactKeys;
use lwd_context::Context;
pub(crate) use measure::{figure_in, unit_of};
use utoipa_axum::router::OpenApiRouter;

pub(crate) fn routes() -> OpenApiRouter<Context> {
    table::routes().merge(export::routes()).merge(history::routes())
}
