//! One search over a workspace's documents, matters, tickets and watched sources.

mod candidates;
mod indexer;
mod passages;
mod results;
mod subjects;

use std::sync::Arc;

pub use candidates::candidates;
use lwd_platform::{Platform, work::Worker};
pub use results::routes;
pub use subjects::Subject;

/// Its workers on the jobs queue.
pub fn job_workers(platform: &Platform) -> Vec<Arc<dyn Worker>> {
    vec![Arc::new(indexer::Indexer(platform.clone()))]
}
