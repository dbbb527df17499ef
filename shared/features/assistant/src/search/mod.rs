//! One search over a workspace's documents, matters, tickets and watched sources.

mod candidates;
mod indexer;
mod passages;
mod results;
mod subjects;

pub(crate) use candidates::candidates;
pub use indexer::job_workers;
pub use results::routes;
pub(crate) use subjects::{Subject, path_of};
