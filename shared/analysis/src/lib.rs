//! Reads facts with or without a model, and judges whether they changed.
//!
//! This is the one place that decides what a check reports. A model only proposes facts: each is verified against
//! the text, and whether it changed is worked out from the two versions.

mod analyst;
mod built_in;
pub mod checklist;
mod consulting;
mod edits;
mod effective_date;
mod facts;
mod model;
mod reader;
mod recognition;
mod reconcile;
mod summary;
mod types;
mod verdict;
mod versions;

pub use analyst::Analyst;
pub use consulting::{Consulted, Question, addresses_a_model, object};
pub use reader::{Parser, Reader, read, serve_reader_if_child};
pub use recognition::{MOST_SCANNED_PAGES, Recogniser, RecognitionError, Scan, read_scanned};
pub use types::{Assessment, Brief, Change, Field, Reading, Severity, ValueChange, Verdict};
pub use versions::Versions;
