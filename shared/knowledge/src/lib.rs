//! Knowledge bases: texts from several places, cut into chunks that a question can find.

mod base;
mod building;
mod chunking;
mod corpus;
mod feeds;
mod retrieval;
mod routes;
mod tending;

use std::sync::Arc;

pub use base::{KnowledgeBase, KnowledgeBaseId, Stage, draft_expiry};
pub use chunking::{Chunk, Chunking, Strategy};
pub use corpus::{Mode, Ranker};
use lwd_monitor::Monitor;
use lwd_platform::{Platform, work::Worker};
pub use retrieval::retrieve;
pub use routes::routes;

/// Its workers for events, and on the notify queue.
pub fn subscribers(platform: &Platform) -> Vec<Arc<dyn Worker>> {
    vec![Arc::new(tending::Follower(platform.clone()))]
}

/// Its workers on the documents queue.
pub fn document_workers(monitor: &Monitor) -> Vec<Arc<dyn Worker>> {
    vec![Arc::new(tending::Tender(monitor.clone()))]
}
