//! Knowledge bases: texts from several places, cut into chunks that a question can find.

mod base;
mod building;
mod chunking;
mod corpus;
mod feeds;
mod retrieval;
mod routes;
mod tending;

pub use base::{KnowledgeBase, KnowledgeBaseId, Stage, draft_expiry};
pub use chunking::{Chunk, Chunking, Strategy};
pub use corpus::{Mode, Ranker};
use lwd_context::Context;
use lwd_platform::{Platform, events::RevisionChanged, work::Crew};
pub use retrieval::retrieve;
pub use routes::routes;

/// Its workers for events, and on the notify queue.
pub fn subscribers(platform: &Platform) -> Crew {
    Crew::default().with::<RevisionChanged>(tending::Follower(platform.clone()))
}

/// Its workers on the documents queue.
pub fn document_workers(app: &Context) -> Crew {
    tending::crew(app)
}
