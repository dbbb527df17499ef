//! A keyword index with no server: tantivy's segments are blobs, and whoever keeps a [`Manifest`] has an index.

mod directory;
mod engine;
mod query;
mod storage;
mod words;

pub use engine::{Entry, Filter};
pub use query::{Query, Strictness};
pub use storage::{Index, Manifest};
