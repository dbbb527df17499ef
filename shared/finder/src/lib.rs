//! One search over a workspace's documents, matters, tickets and watched sources.

mod indexer;
mod passages;
mod results;
mod subjects;

use std::sync::Arc;

use lwd_platform::{Platform, work::Worker};
pub use results::routes;

/// Its workers on the jobs queue.
pub fn job_workers(platform: &Platform) -> Vec<Arc<dyn Worker>> {
    vec![Arc::new(indexer::Indexer(platform.clone()))]
}
