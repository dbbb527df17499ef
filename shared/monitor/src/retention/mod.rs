//! Restoring and purging what was deleted.

mod pins;

pub use pins::pin;
