//! The queues, in process. A message stays in the outbox until its worker is done, so a crash loses none.

use std::{
    collections::{HashMap, HashSet},
    panic::AssertUnwindSafe,
    sync::Arc,
    time::Duration,
};

use anyhow::anyhow;
use async_trait::async_trait;
use futures::FutureExt;
use lwd_platform::{
    Platform,
    ports::{Handover, Transport},
    work::{Envelope, Forgiving, MAX_ATTEMPTS, Queue, Worker},
};
use tokio::{
    sync::{Semaphore, mpsc},
    task::JoinSet,
    time::sleep,
};
use tracing::Instrument;

const SWEEP_EVERY: Duration = Duration::from_mins(1);

fn workers_at_once(queue: Queue) -> usize {
    match queue {
        Queue::Fetch | Queue::Notify => 32,
        Queue::Extract => 8,
        Queue::Render | Queue::Jobs => 2,
        Queue::Events => 4,
    }
}

pub(crate) struct Channel(mpsc::UnboundedSender<Envelope>);

pub(crate) fn channel() -> (Channel, mpsc::UnboundedReceiver<Envelope>) {
    let (sender, receiver) = mpsc::unbounded_channel();
    (Channel(sender), receiver)
}

#[async_trait]
impl Transport for Channel {
    async fn send(&self, messages: &[Envelope]) -> Vec<Handover> {
        for message in messages {
            // With no runner, the message waits in the outbox for the next start.
            drop(self.0.send(message.clone()));
        }
        vec![Handover::Kept; messages.len()]
    }
}

/// Hands messages to their workers, with retries.
pub struct Runner {
    platform: Platform,
    inbox: mpsc::UnboundedReceiver<Envelope>,
    first_retry: Duration,
}

impl Runner {
    pub(crate) fn new(platform: Platform, inbox: mpsc::UnboundedReceiver<Envelope>) -> Self {
        Self { platform, inbox, first_retry: Duration::from_secs(2) }
    }

    /// The wait after a first failure. Each later one is four times as long.
    pub fn retrying_after(self, first_retry: Duration) -> Self {
        Self { first_retry, ..self }
    }

    /// Runs until dropped, beginning with whatever was pending when the last server stopped.
    pub async fn run(mut self, worker_for: impl Fn(Queue) -> Arc<dyn Worker>) {
        let mut tasks = JoinSet::new();
        tasks.spawn(sweep(self.platform.clone()).map(|()| None));
        let mut in_hand = HashSet::new();
        let mut seats = HashMap::new();
        loop {
            tokio::select! {
                Some(message) = self.inbox.recv() => {
                    if in_hand.insert(message.id) {
                        let queue = message.queue;
                        let seats = seats.entry(queue).or_insert_with(|| Arc::new(Semaphore::new(workers_at_once(queue))));
                        let worker = Forgiving(self.platform.clone(), worker_for(queue));
                        let delivery = Delivery { platform: self.platform.clone(), worker, seats: seats.clone() };
                        let (id, span) = (message.id, message.span());
                        tasks.spawn(delivery.run(message, self.first_retry).map(move |()| Some(id)).instrument(span));
                    }
                }
                Some(finished) = tasks.join_next() => {
                    if let Ok(Some(id)) = finished {
                        in_hand.remove(&id);
                    }
                }
            }
        }
    }
}

async fn sweep(platform: Platform) {
    let mut at_least = Duration::ZERO;
    loop {
        if let Err(error) = platform.sweep_outbox(at_least).await {
            tracing::error!(%error, "the outbox could not be swept");
        }
        at_least = SWEEP_EVERY;
        sleep(SWEEP_EVERY).await;
    }
}

struct Delivery {
    platform: Platform,
    worker: Forgiving,
    seats: Arc<Semaphore>,
}

impl Delivery {
    async fn run(self, message: Envelope, first_retry: Duration) {
        if let Err(error) = self.until_settled(&message, first_retry).await {
            tracing::error!(%error, "the message stays in the outbox for the next sweep");
        }
    }

    async fn until_settled(&self, message: &Envelope, first_retry: Duration) -> lwd_platform::Result<()> {
        let mut wait = message.not_before.since(self.platform.now());
        loop {
            if !wait.is_zero() {
                sleep(wait).await;
            }
            let Err(error) = self.attempt(message).await else { return self.platform.settle(message.id).await };
            tracing::warn!(%error, "an attempt failed");
            match self.platform.count_failure(message, error.detail()).await? {
                Some(MAX_ATTEMPTS..) => return self.worker.abandon(message).await,
                Some(failures) => wait = first_retry * 4u32.pow(failures - 1),
                None => return Ok(()),
            }
        }
    }

    async fn attempt(&self, message: &Envelope) -> lwd_platform::Result<()> {
        let _seat = self.seats.acquire().await;
        let outcome = AssertUnwindSafe(self.worker.handle(message)).catch_unwind().await;
        outcome.unwrap_or_else(|_| Err(anyhow!("the worker panicked").into()))
    }
}
