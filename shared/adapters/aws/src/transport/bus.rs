//! The EventBridge bus.

use std::time::Duration;

use async_trait::async_trait;
use aws_sdk_eventbridge::{Client, types::PutEventsRequestEntry};
use lwd_platform::Result;

use super::{Carrier, Entry};
use crate::failure::failure;

/// What the template's rule, and deployers' own, match on.
const SOURCE: &str = "legalwatchdog";

pub(super) struct Bus {
    pub client: Client,
    pub name: String,
}

#[async_trait]
impl Carrier for Bus {
    fn longest_delay(&self) -> Duration {
        Duration::ZERO
    }

    async fn carry(&self, batch: &[Entry<'_>]) -> Result<Vec<usize>> {
        let events = batch.iter().map(|entry| {
            let event = PutEventsRequestEntry::builder().event_bus_name(&self.name).source(SOURCE);
            event.detail_type(&entry.message.kind).detail(&entry.json).build()
        });
        let answer = self.client.put_events().set_entries(Some(events.collect())).send().await.map_err(failure)?;
        let mut accepted = Vec::new();
        for (entry, result) in batch.iter().zip(answer.entries()) {
            match result.error_code() {
                None => accepted.push(entry.place),
                Some(code) => tracing::error!(code, reason = result.error_message(), "EventBridge refused an event"),
            }
        }
        Ok(accepted)
    }
}
