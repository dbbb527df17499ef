//! Messages on their way out: work to SQS, and events to EventBridge. What is not accepted stays in the outbox.

mod bus;
mod queue;

use std::{collections::HashMap, sync::Arc, time::Duration};

use async_trait::async_trait;
use futures::{StreamExt, stream};
use lwd_platform::{
    Clock, Result,
    ports::{Handover, Transport},
    work::{Envelope, Queue},
};

use crate::Aws;

/// Both services take ten entries and 1 MB in a call. The rest is room for each entry's other fields.
const BATCH_ENTRIES: usize = 10;
const BATCH_BYTES: usize = 990_000;
const CALLS_AT_ONCE: usize = 8;

struct Entry<'a> {
    /// Its place among the messages offered.
    place: usize,
    message: &'a Envelope,
    json: String,
    delay: Duration,
}

#[async_trait]
trait Carrier: Send + Sync {
    fn longest_delay(&self) -> Duration;
    /// Gives the places of the entries that were accepted: either service can refuse some under HTTP 200.
    async fn carry(&self, batch: &[Entry<'_>]) -> Result<Vec<usize>>;
}

/// The queues that a function sends to. A message for any other waits for the scheduler's sweep.
pub struct Carriers {
    by_queue: HashMap<Queue, Box<dyn Carrier>>,
    clock: Arc<dyn Clock>,
}

impl Carriers {
    /// Carries nothing yet.
    pub fn new(clock: Arc<dyn Clock>) -> Self {
        Self { by_queue: HashMap::new(), clock }
    }

    /// Adds SQS queues, each with its URL.
    pub fn with_queues(mut self, aws: &Aws, urls: impl IntoIterator<Item = (Queue, String)>) -> Self {
        let client = aws_sdk_sqs::Client::new(&aws.0);
        for (queue, url) in urls {
            self.by_queue.insert(queue, Box::new(queue::Sqs { client: client.clone(), url }));
        }
        self
    }

    /// Adds the bus that takes [`Queue::Events`].
    pub fn with_bus(mut self, aws: &Aws, name: String) -> Self {
        let client = aws_sdk_eventbridge::Client::new(&aws.0);
        self.by_queue.insert(Queue::Events, Box::new(bus::Bus { client, name }));
        self
    }

    fn batches<'a>(&self, queue: Queue, carrier: &dyn Carrier, messages: &'a [Envelope]) -> Vec<Vec<Entry<'a>>> {
        let (mut batches, mut bytes) = (Vec::<Vec<Entry>>::new(), 0);
        for (place, message) in messages.iter().enumerate().filter(|(_, message)| message.queue == queue) {
            let delay = message.not_before.since(self.clock.now());
            let Some(json) = encode(message).filter(|_| delay <= carrier.longest_delay()) else { continue };
            let entry = Entry { place, message, json, delay };
            bytes += entry.json.len();
            match batches.last_mut().filter(|batch| batch.len() < BATCH_ENTRIES && bytes <= BATCH_BYTES) {
                Some(batch) => batch.push(entry),
                None => {
                    bytes = entry.json.len();
                    batches.push(vec![entry]);
                }
            }
        }
        batches
    }
}

/// SQS refuses two characters that JSON leaves bare, and that a fetched page can hold.
fn encode(message: &Envelope) -> Option<String> {
    Some(serde_json::to_string(message).ok()?.replace('\u{fffe}', "\\ufffe").replace('\u{ffff}', "\\uffff"))
}

async fn accepted(carrier: &dyn Carrier, batch: Vec<Entry<'_>>) -> Vec<usize> {
    carrier.carry(&batch).await.unwrap_or_else(|error| {
        tracing::error!(%error, count = batch.len(), "messages stay in the outbox");
        Vec::new()
    })
}

#[async_trait]
impl Transport for Carriers {
    async fn send(&self, messages: &[Envelope]) -> Vec<Handover> {
        let mut calls = Vec::new();
        for (queue, carrier) in &self.by_queue {
            for batch in self.batches(*queue, carrier.as_ref(), messages) {
                calls.push(accepted(carrier.as_ref(), batch));
            }
        }
        let delivered = stream::iter(calls).buffer_unordered(CALLS_AT_ONCE).concat().await;
        (0..messages.len())
            .map(|place| if delivered.contains(&place) { Handover::Delivered } else { Handover::Kept })
            .collect()
    }
}
