//! Why a document could not be read.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Why a read failed. A failed read is never a change.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema, thiserror::Error)]
#[error("{reason}")]
pub struct Unreadable {
    /// The cause, for code to act on.
    pub kind: UnreadableKind,
    /// The cause, as a sentence for a lawyer.
    pub reason: String,
}

impl Unreadable {
    /// A failure of this kind, explained by a whole sentence.
    pub fn new(kind: UnreadableKind, reason: impl Into<String>) -> Self {
        Self { kind, reason: reason.into() }
    }
}

/// The causes of a failed read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum UnreadableKind {
    /// There is no text.
    Empty,
    /// The text only appears once JavaScript has run.
    Shell,
    /// A robot check or a refusal stands in for the page.
    Challenge,
    /// The page says that it does not exist.
    NotFound,
    /// The site says that it is down.
    Maintenance,
    /// A sign-in form stands in for the page.
    LoginWall,
    /// A scan with no text in it.
    NoTextLayer,
    /// The file needs a password.
    Encrypted,
    /// The file is damaged.
    Corrupt,
    /// The format, or an option given for it, cannot be used.
    Unsupported,
    /// The document is beyond a stated limit.
    TooLarge,
    /// The source's options leave no text.
    NothingSelected,
    /// Reading took too long.
    TimedOut,
    /// A long scan has had its turn, and goes on being read in the next.
    Unfinished,
}
