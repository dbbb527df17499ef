//! Several features' workers on one queue.

use std::sync::Arc;

use async_trait::async_trait;

use super::{Envelope, Queue, Worker};
use crate::Result;

/// Gives each message to every worker that takes its kind. If one fails, all get it again.
pub struct Crew(pub Vec<Arc<dyn Worker>>);

impl Crew {
    fn takers<'a>(&'a self, message: &'a Envelope) -> impl Iterator<Item = &'a Arc<dyn Worker>> {
        self.0.iter().filter(|worker| worker.takes(&message.kind))
    }
}

#[async_trait]
impl Worker for Crew {
    async fn handle(&self, message: &Envelope) -> Result<()> {
        // An event needs no subscriber.
        if message.queue != Queue::Events && self.takers(message).next().is_none() {
            return Err(message.unknown());
        }
        let mut outcome = Ok(());
        for worker in self.takers(message) {
            outcome = outcome.and(worker.handle(message).await);
        }
        outcome
    }

    async fn abandon(&self, message: &Envelope) -> Result<()> {
        let mut outcome = Ok(());
        for worker in self.takers(message) {
            outcome = outcome.and(worker.abandon(message).await);
        }
        outcome
    }
}
