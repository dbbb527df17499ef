//! The queues, in process. A message stays in the outbox, or under its lease, until its worker is done.

mod attempts;
mod seats;

use std::{
    collections::{HashMap, HashSet},
    panic::AssertUnwindSafe,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use anyhow::anyhow;
use async_trait::async_trait;
use futures::{FutureExt, future::OptionFuture};
use lwd_platform::{
    MessageId, OrganisationId, Platform, Time,
    ports::{Handover, Transport},
    work::{Envelope, Forgiving, MAX_ATTEMPTS, Queue, Worker},
};
use tokio::{
    sync::{Mutex, Notify, RwLock, mpsc, oneshot},
    task::JoinSet,
    time::{sleep, timeout},
};
use tracing::Instrument;

use self::{attempts::Attempts, seats::Seats};
use crate::DataFolder;

const SWEEP_EVERY: Duration = Duration::from_mins(1);
/// How long a message that is done waits for others, to leave the outbox in one commit with them.
const SETTLE_AFTER: Duration = Duration::from_millis(50);
const INTERRUPTED: &str = "The server was killed, or ran out of memory, while it worked on this.";

/// A message that is done. The sender is dropped once it has left the outbox, or could not.
type Done = (MessageId, oneshot::Sender<()>);

/// The line that a message waits in for a worker. Each organisation has its own for events.
fn line_of(message: &Envelope) -> (Queue, Option<OrganisationId>) {
    (message.queue, (message.queue == Queue::Events).then_some(message.tenant.organisation))
}

/// What a [`Runner`] is doing.
#[derive(Default)]
pub struct Activity {
    /// Messages that were sent, and are not done with.
    open: AtomicUsize,
    /// Shared by the attempts that are under way.
    attempts: RwLock<()>,
    clock: Notify,
}

impl Activity {
    pub fn is_idle(&self) -> bool {
        self.open.load(Ordering::SeqCst) == 0
    }

    /// Says that the platform's clock has jumped, so that delayed messages look at it again.
    pub fn clock_moved(&self) {
        self.clock.notify_waiters();
    }

    /// Waits for the attempts that are under way. No other begins while the answer is held.
    pub async fn drain(&self) -> impl Sized + '_ {
        self.attempts.write().await
    }
}

pub(crate) struct Channel(mpsc::UnboundedSender<Envelope>, Arc<Activity>);

pub(crate) struct Inbox(mpsc::UnboundedReceiver<Envelope>, Arc<Activity>);

pub(crate) fn channel() -> (Channel, Inbox) {
    let ((sender, receiver), activity) = (mpsc::unbounded_channel(), Arc::<Activity>::default());
    (Channel(sender, activity.clone()), Inbox(receiver, activity))
}

#[async_trait]
impl Transport for Channel {
    async fn send(&self, messages: &[Envelope]) -> Vec<Handover> {
        self.1.open.fetch_add(messages.len(), Ordering::SeqCst);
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
    activity: Arc<Activity>,
    attempts: Attempts,
    first_retry: Duration,
}

impl Runner {
    pub(crate) fn new(platform: Platform, Inbox(inbox, activity): Inbox, data: &DataFolder) -> Self {
        Self { platform, inbox, activity, attempts: Attempts::in_folder(data), first_retry: Duration::from_secs(2) }
    }

    /// In a process that runs no workers: the messages that it has committed.
    pub fn unsent(mut self) -> Vec<Envelope> {
        std::iter::from_fn(|| self.inbox.try_recv().ok()).collect()
    }

    pub fn activity(&self) -> Arc<Activity> {
        self.activity.clone()
    }

    /// The wait after a first failure. Each later one is four times as long.
    pub fn retrying_after(self, first_retry: Duration) -> Self {
        Self { first_retry, ..self }
    }

    /// Counts the attempts that ended with the last process. Gives the messages that have failed before, too.
    async fn count_interrupted(&self, worker_for: impl Fn(Queue) -> Arc<dyn Worker>) -> HashSet<MessageId> {
        let mut suspects = HashSet::new();
        for message in self.attempts.interrupted() {
            let counted = match self.platform.count_failure(&message, INTERRUPTED).await {
                Ok(Some(MAX_ATTEMPTS..)) => {
                    let worker = worker_for(message.queue);
                    contained(worker.abandon(&message)).await
                }
                Ok(Some(2..)) => {
                    suspects.insert(message.id);
                    Ok(())
                }
                other => other.map(drop),
            };
            if let Err(error) = counted {
                tracing::error!(%error, kind = message.kind, "an interrupted attempt was not dealt with");
            }
        }
        suspects
    }

    /// Runs until dropped, beginning with whatever was pending when the last server stopped.
    pub async fn run(mut self, worker_for: impl Fn(Queue) -> Arc<dyn Worker> + Sync) {
        let (suspects, dock) = (self.count_interrupted(&worker_for).await, Arc::new(Mutex::new(())));
        let mut tasks = JoinSet::new();
        tasks.spawn(sweep(self.platform.clone()).map(|()| None));
        let (done, to_settle) = mpsc::unbounded_channel();
        tasks.spawn(settle(self.platform.clone(), to_settle).map(|()| None));
        let mut in_hand = HashSet::new();
        let mut seats = HashMap::new();
        loop {
            tokio::select! {
                Some(message) = self.inbox.recv() => {
                    if in_hand.insert(message.id) {
                        let queue = message.queue;
                        let seats = seats.entry(line_of(&message)).or_insert_with(|| Seats::of(queue)).clone();
                        let worker = Forgiving(self.platform.clone(), worker_for(queue));
                        let (platform, activity) = (self.platform.clone(), self.activity());
                        let (attempts, dock) = (self.attempts.clone(), suspects.contains(&message.id).then(|| dock.clone()));
                        let delivery = Delivery { platform, worker, seats, dock, attempts, activity, done: done.clone() };
                        let (id, span) = (message.id, message.span());
                        tasks.spawn(delivery.run(message, self.first_retry).map(move |()| Some(id)).instrument(span));
                    } else {
                        self.activity.open.fetch_sub(1, Ordering::SeqCst);
                    }
                }
                Some(finished) = tasks.join_next() => {
                    if let Ok(Some(id)) = finished {
                        in_hand.remove(&id);
                        self.activity.open.fetch_sub(1, Ordering::SeqCst);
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

async fn settle(platform: Platform, mut done: mpsc::UnboundedReceiver<Done>) {
    while let Some(first) = done.recv().await {
        if done.is_empty() {
            sleep(SETTLE_AFTER).await;
        }
        let others = std::iter::from_fn(|| done.try_recv().ok());
        let (ids, _waiting): (Vec<_>, Vec<_>) = [first].into_iter().chain(others).take(100).unzip();
        if let Err(error) = platform.settle_together(&ids).await {
            tracing::error!(%error, "messages that are done will be sent again");
        }
    }
}

struct Delivery {
    done: mpsc::UnboundedSender<Done>,
    platform: Platform,
    worker: Forgiving,
    seats: Arc<Seats>,
    /// Messages that may have ended the process run one at a time, so that the next crash counts against only one.
    dock: Option<Arc<Mutex<()>>>,
    attempts: Attempts,
    activity: Arc<Activity>,
}

impl Delivery {
    async fn run(self, message: Envelope, first_retry: Duration) {
        if let Err(error) = self.until_settled(message, first_retry).await {
            tracing::error!(%error, "the message will be sent again");
        }
    }

    async fn until_settled(&self, mut message: Envelope, first_retry: Duration) -> lwd_platform::Result<()> {
        self.wait_until(message.not_before).await;
        let mut wait = Duration::ZERO;
        loop {
            if !wait.is_zero() {
                sleep(wait).await;
            }
            let _alone = OptionFuture::from(self.dock.as_deref().map(Mutex::lock)).await;
            let (seat, _under_way) = (self.seats.take(&message).await, self.activity.attempts.read().await);
            let error = match self.attempt(&message).await {
                Ok(()) if message.leased => return Ok(()),
                Ok(()) => {
                    let (waiting, settled) = oneshot::channel();
                    drop((seat, self.done.send((message.id, waiting))));
                    return settled.await.or(Ok(()));
                }
                Err(error) => error,
            };
            tracing::warn!(%error, "an attempt failed");
            match self.platform.count_failure(&message, error.detail()).await? {
                Some(MAX_ATTEMPTS..) => return self.worker.abandon(&message).await,
                Some(failures) => (wait, message.leased) = (first_retry * 4u32.pow(failures - 1), false),
                None => return Ok(()),
            }
        }
    }

    async fn wait_until(&self, time: Time) {
        loop {
            let (moved, wait) = (self.activity.clock.notified(), time.since(self.platform.now()));
            if wait.is_zero() || timeout(wait, moved).await.is_err() {
                return;
            }
        }
    }

    async fn attempt(&self, message: &Envelope) -> lwd_platform::Result<()> {
        let _note = self.attempts.note(message).await;
        lwd_memory::counted(contained(self.worker.handle(message))).await
    }
}

async fn contained(work: impl Future<Output = lwd_platform::Result<()>>) -> lwd_platform::Result<()> {
    AssertUnwindSafe(work).catch_unwind().await.unwrap_or_else(|_| Err(anyhow!("the worker panicked").into()))
}
