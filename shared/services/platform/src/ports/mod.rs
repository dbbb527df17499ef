//! What differs between AWS and the single binary. `lwd-aws` and `lwd-local` each implement all of it.

mod blobs;
mod federation;
mod identity;
mod mail;

use std::collections::HashMap;

use async_trait::async_trait;
pub use blobs::*;
pub use federation::*;
pub use identity::*;
pub use mail::*;

use crate::{Result, crypto::Secret, work::Envelope};

#[async_trait]
pub trait Secrets: Send + Sync {
    /// The keys of access tokens, newest first: the first signs, and all verify. `doubt_cache` is set when a token
    /// names a key that was not in the last answer, as happens just after a rotation. Anyone can cause that, so an
    /// implementation reloads at a limited rate.
    async fn signing_keys(&self, doubt_cache: bool) -> Result<Vec<Secret>>;
    /// The key under which tenants' credentials are stored. Replacing it makes those unreadable.
    async fn sealing_key(&self) -> Result<Secret>;
    /// The operator's `LWD_MODEL_*`, `LWD_FALLBACK_MODEL_*` and `LWD_EMBEDDING_MODEL_*` settings.
    async fn model_settings(&self) -> Result<HashMap<String, String>>;
}

/// What became of a message that was offered to a [`Transport`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Handover {
    /// A durable queue has it, so it leaves the outbox.
    Delivered,
    /// It stays in the outbox, and the sweep offers it again unless the transport settles it first. This is the answer
    /// for a failed send, and for a message due later than the queue can wait.
    Kept,
}

/// Carries messages from the outbox to their workers.
#[async_trait]
pub trait Transport: Send + Sync {
    /// Answers for each message, in order. None may reach its worker before its `not_before`.
    async fn send(&self, messages: &[Envelope]) -> Vec<Handover>;
}

/// A gateway in front of the API that meters keys, as API Gateway's usage plan does.
#[async_trait]
pub trait Gateway: Send + Sync {
    /// Makes a key known, and gives the gateway's id for it.
    async fn attach_key(&self, name: &str, key: &str) -> Result<String>;
    /// One that is already gone is no error.
    async fn detach_key(&self, id: &str) -> Result<()>;
}
