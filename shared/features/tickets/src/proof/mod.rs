//! Signed bundles, of a ticket's evidence or a project's coverage: making one, and checking it offline.

mod coverage;
mod export;
mod keys;
mod manifest;
mod pack;
mod verify;
mod warc;

pub use keys::ExpectedKey;
use lwd_platform::{Platform, jobs::Doing, work::Crew};
use utoipa_axum::router::OpenApiRouter;
pub use verify::{Fault, FaultKind, Subject, Unreadable, Verification, verify};

pub fn routes() -> OpenApiRouter<Platform> {
    export::routes().merge(coverage::routes())
}

/// Its workers on the jobs queue.
pub fn job_workers(platform: &Platform) -> Crew {
    Crew::default().with::<coverage::ProveCoverage>(Doing(platform.clone()))
}
