//! Facts across time and across sources.

mod export;
mod history;
mod keys;
mod rules;
mod table;

pub(crate) use export::ExportFacts;
pub use keys::FactKeys;
use utoipa_axum::router::OpenApiRouter;

use crate::Monitor;

pub(crate) fn routes() -> OpenApiRouter<Monitor> {
    table::routes().merge(export::routes()).merge(history::routes())
}
