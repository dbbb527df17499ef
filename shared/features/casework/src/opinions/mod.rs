//! Opinions: drafted from a template and the evidence, edited, approved by a second person, and issued.

mod body;
mod drafting;
mod editing;
mod flags;
mod issuing;
mod listing;
mod opinion;
mod steps;
mod suggestions;
mod templates;
mod versions;
mod view;

use lwd_context::Context;
use lwd_platform::{Platform, work::Crew};
pub use opinion::{Opinion, Status};
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    let parts = [
        drafting::routes(),
        editing::routes(),
        versions::routes(),
        suggestions::routes(),
        steps::routes(),
        issuing::routes(),
        listing::routes(),
        templates::routes(),
    ];
    parts.into_iter().fold(view::routes(), OpenApiRouter::merge)
}

/// Its workers on the documents queue.
pub fn document_workers(app: &Context) -> Crew {
    drafting::crew(app)
}
