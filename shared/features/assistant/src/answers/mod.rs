//! From evidence to an answer. A model only words it: a statement is shown if what it cites bears it out.

mod composing;
mod evidence;
mod place;
mod question;
mod statements;

pub use composing::{Answer, Asking, Basis, compose, material};
pub use evidence::{Evidence, EvidenceKind};
pub use place::{CitedText, Place};
pub use question::{gist, pinpoint};
pub use statements::{shifted, unmarked};
