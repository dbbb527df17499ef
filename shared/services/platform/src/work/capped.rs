//! Work that turns out to be large starts again in a process of its own, under a cap of memory.

use anyhow::Context;
use async_trait::async_trait;

use super::{Envelope, Worker};
use crate::{Error, Platform, Result};

/// Why work that passed the cap has failed.
pub const TOO_LARGE: &str = "Working on this document took more memory than is allowed. Watch a smaller part of it, or \
                             ask whoever runs this service for more memory.";

/// The child's [`lwd_memory::errand`] has the message as its input. It prints a list of those that it could not send.
pub struct Capped<W> {
    pub platform: Platform,
    pub worker: W,
    /// What the child needs to know, beyond its environment.
    pub setup: String,
}

#[async_trait]
impl<W: Worker> Worker for Capped<W> {
    async fn handle(&self, message: &Envelope) -> Result<()> {
        if let Some(outcome) = lwd_memory::unless_large(self.worker.handle(message)).await {
            return outcome;
        }
        let input = serde_json::to_vec(message)?;
        let Some(unsent) = lwd_memory::apart(&self.setup, &input).await.map_err(Error::internal)? else {
            tracing::warn!("the work passed the cap on memory");
            // Another attempt would take as much.
            return self.worker.abandon(&Envelope { is_too_large: true, ..message.clone() }).await;
        };
        let unsent: Vec<Envelope> = serde_json::from_slice(&unsent).context("the child gave no list of messages")?;
        self.platform.dispatch(&unsent).await;
        Ok(())
    }

    async fn abandon(&self, message: &Envelope) -> Result<()> {
        self.worker.abandon(message).await
    }
}
