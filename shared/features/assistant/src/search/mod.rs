//! One search over a workspace's documents, matters, tickets and watched sources.

mod candidates;
mod indexer;
mod passages;
mod results;
mod subjects;

pub use candidates::candidates;
use lwd_platform::{Platform, work::Crew};
pub use results::routes;
pub use subjects::Subject;

/// Its workers on the jobs queue.
pub fn job_workers(platform: &Platform) -> Crew {
    indexer::crew(platform)
}
