//! One SQS queue.

use std::time::Duration;

use async_trait::async_trait;
use aws_sdk_sqs::{Client, types::SendMessageBatchRequestEntry};
use lwd_platform::{Error, Result, work::Host};

use super::{Carrier, Entry};
use crate::failure::failure;

pub(super) struct Sqs {
    pub client: Client,
    pub url: String,
}

/// On a standard queue a group orders nothing: SQS serves the others before one that takes most of the workers. Visits
/// that a crowded or failing host has put off are a group apart, so the organisation's other hosts go first too.
fn group_of(Entry { message, delay, .. }: &Entry) -> String {
    match message.host.filter(|_| !delay.is_zero()) {
        Some(Host(host)) => format!("{}-{host}", message.tenant.organisation),
        None => message.tenant.organisation.to_string(),
    }
}

fn request_entry(entry: &Entry) -> Result<SendMessageBatchRequestEntry> {
    SendMessageBatchRequestEntry::builder()
        .id(entry.place.to_string())
        .message_body(&entry.json)
        .delay_seconds(entry.delay.as_millis().div_ceil(1000).try_into().map_err(Error::internal)?)
        .message_group_id(group_of(entry))
        .build()
        .map_err(Error::internal)
}

#[async_trait]
impl Carrier for Sqs {
    fn longest_delay(&self) -> Duration {
        Duration::from_mins(15)
    }

    async fn carry(&self, batch: &[Entry<'_>]) -> Result<Vec<usize>> {
        let entries = batch.iter().map(request_entry).collect::<Result<_>>()?;
        let request = self.client.send_message_batch().queue_url(&self.url).set_entries(Some(entries));
        let answer = request.send().await.map_err(failure)?;
        for refused in &answer.failed {
            tracing::error!(code = refused.code, reason = refused.message, "SQS refused a message");
        }
        Ok(answer.successful.iter().filter_map(|entry| entry.id.parse().ok()).collect())
    }
}
