//! Work that was under way when its organisation was deleted.

use std::sync::Arc;

use async_trait::async_trait;

use super::{Envelope, Worker};
use crate::{Platform, Result, organisation::Organisation};

/// Drops the failed work of an organisation that is gone. A dead letter would outlive it, with its data inside.
pub struct Forgiving(pub Platform, pub Arc<dyn Worker>);

#[async_trait]
impl Worker for Forgiving {
    async fn handle(&self, message: &Envelope) -> Result<()> {
        let Err(error) = self.1.handle(message).await else { return Ok(()) };
        match self.0.table().find::<Organisation>(&message.tenant, &()).await {
            Ok(None) => {
                tracing::info!(%error, "the work of a deleted organisation is dropped");
                Ok(())
            }
            _ => Err(error),
        }
    }

    async fn abandon(&self, message: &Envelope) -> Result<()> {
        self.1.abandon(message).await
    }
}
