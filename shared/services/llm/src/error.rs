//! Why a model gave no usable answer.

use crate::Usage;

/// The cause of a [`ModelError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ModelErrorKind {
    /// No connection, or an address that the guard refuses.
    Unreachable,
    /// No answer in time.
    TimedOut,
    /// The key was not accepted.
    Unauthorised,
    /// Too many requests, or no credit left.
    RateLimited,
    /// The provider is overloaded or has a fault.
    Unavailable,
    /// The provider rejected the request, for instance for an unknown model.
    Rejected,
    /// The model declined to answer.
    Refused,
    /// The request does not fit the model's context. A shorter one may work.
    TooLong,
    /// The reply was cut off. Asking for less may work.
    Truncated,
    /// The reply is empty, oversized or not of the shape asked for.
    Malformed,
}

/// A call that gave no usable answer. It displays as a sentence, which never holds the key.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{reason}")]
pub struct ModelError {
    /// The cause, for code.
    pub kind: ModelErrorKind,
    /// The cause, as a sentence.
    pub reason: String,
    /// What the call cost all the same.
    pub usage: Usage,
}

impl ModelError {
    /// An error that cost no tokens.
    pub fn new(kind: ModelErrorKind, reason: impl Into<String>) -> ModelError {
        ModelError { kind, reason: reason.into(), usage: Usage::default() }
    }
}
