//! Reviews: a matter's documents checked against a checklist, by the product and then by a person.

mod comparing;
mod determining;
mod mapping;
mod picture;
mod portal;
pub mod printing;
mod remarks;
mod report;
mod requests;
mod review;
mod running;
pub mod shelf;
mod stages;
mod templates;
mod workspace;

pub use comparing::{Agreement, Comparison};
pub use determining::{Determination, Outcome};
use lwd_context::Context;
use lwd_platform::{Platform, work::Crew};
pub use picture::{Line, Picture};
pub use report::status_in_words;
pub use review::Review;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    let parts = [
        workspace::routes(),
        running::routes(),
        mapping::routes(),
        remarks::routes(),
        requests::routes(),
        determining::routes(),
        report::routes(),
        portal::routes(),
        templates::routes(),
    ];
    parts.into_iter().fold(review::routes(), OpenApiRouter::merge)
}

/// Its workers on the documents queue.
pub fn document_workers(app: &Context) -> Crew {
    running::crew(app).and(templates::crew(app))
}
