//! Evidence bundles: making one, and checking it offline.

mod export;
mod keys;
mod manifest;
mod verify;
mod warc;

pub use export::routes;
pub use keys::ExpectedKey;
pub use verify::{Fault, FaultKind, Subject, Unreadable, Verification, verify};
