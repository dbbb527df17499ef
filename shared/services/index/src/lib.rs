//! A keyword index with no server: tantivy's segments are blobs, and whoever keeps a [`Manifest`] has an index.

mod directory;
mod engine;
mod memory;
mod query;
mod storage;
mod vectors;
mod words;

pub use engine::{Entry, Filter};
pub use memory::Keywords;
pub use query::{Query, Strictness};
pub use storage::{Index, Manifest};
pub use vectors::{Vector, Vectors};
