//! The real workers and the scheduler's tick, run a step at a time as SQS and Lambda would run them.

use std::{sync::Arc, time::Duration};

use lwd_context::Context;
use lwd_platform::{
    Clock, Error,
    work::{Forgiving, MAX_ATTEMPTS, Queue, Worker, dead},
};

use super::{
    chaos::{Chaos, Stop, Task, task},
    ports::{Cloud, Queued},
};

/// With its message, unless it is a tick.
struct Invocation(Option<Queued>, Task);

pub struct Lambda {
    chaos: Chaos,
    cloud: Arc<Cloud>,
    monitor: Context,
    worker_for: Box<dyn Fn(Queue) -> Arc<dyn Worker>>,
    stalled: Vec<Invocation>,
    dead_letters: Vec<Queued>,
}

impl Lambda {
    pub fn new(chaos: Chaos, cloud: Arc<Cloud>, monitor: Context) -> Self {
        let worker_for = Box::new(lwd_app::workers(&monitor).unwrap());
        Self { chaos, cloud, monitor, worker_for, stalled: Vec::new(), dead_letters: Vec::new() }
    }

    pub fn pass(&self, time: Duration) {
        let mut now = self.cloud.time.lock().unwrap();
        *now = *now + time;
    }

    async fn run(&mut self, mut invocation: Invocation) {
        self.pass(Duration::from_secs(1));
        match (self.chaos.run(&mut invocation.1).await, &invocation.0) {
            (Stop::Stalled, _) => self.stalled.push(invocation),
            (_, None) => {}
            (Stop::Ended(Ok(())), _) if !self.chaos.strikes("a message comes again", 0.1) => {}
            (_, Some(queued)) if queued.receipts > MAX_ATTEMPTS => self.dead_letters.push(queued.clone()),
            (_, Some(queued)) => {
                let visible_at = self.cloud.now() + Duration::from_secs(4u64.pow(queued.receipts));
                self.cloud.queue.lock().unwrap().push(Queued { visible_at, ..queued.clone() });
            }
        }
    }

    pub async fn tick(&mut self) {
        let monitor = self.monitor.clone();
        let tick = task(async move {
            let (queued, fired, swept) = tokio::join!(
                lwd_monitor::enqueue_due(&monitor, Duration::from_mins(5)),
                monitor.fire_timers(),
                monitor.sweep_outbox(Duration::from_mins(1))
            );
            queued.and(fired).and(swept).map(drop)
        });
        self.run(Invocation(None, tick)).await;
    }

    /// Any of the messages that are visible. False if there is none.
    pub async fn deliver(&mut self) -> bool {
        let mut queued = {
            let mut queue = self.cloud.queue.lock().unwrap();
            let visible: Vec<_> = (0..queue.len()).filter(|at| queue[*at].visible_at <= self.cloud.now()).collect();
            if visible.is_empty() {
                return false;
            }
            queue.remove(visible[self.chaos.below(visible.len())])
        };
        queued.receipts += 1;
        let (platform, message, is_last) = (&*self.monitor, queued.message.clone(), queued.receipts > MAX_ATTEMPTS);
        let worker = Forgiving(platform.clone(), (self.worker_for)(message.queue));
        let worker = dead::Listing(platform.clone(), Arc::new(worker));
        let attempt = task(async move {
            if !is_last {
                return worker.handle(&message).await;
            }
            worker.abandon(&message).await.and(Err(Error::conflict("It has failed every attempt.")))
        });
        self.run(Invocation(Some(queued), attempt)).await;
        true
    }

    /// Takes up any of the workers that have stalled. False if there is none.
    pub async fn resume(&mut self) -> bool {
        if self.stalled.is_empty() {
            return false;
        }
        let invocation = self.stalled.remove(self.chaos.below(self.stalled.len()));
        self.run(invocation).await;
        true
    }

    /// In calm: works off what is visible, and gives the number of messages that are not yet.
    pub async fn work_off(&mut self) -> usize {
        while self.resume().await || self.deliver().await {}
        self.cloud.queue.lock().unwrap().len()
    }

    /// As an operator does after an outage. Gives the number of messages.
    pub fn redrive(&mut self) -> usize {
        let count = self.dead_letters.len();
        self.cloud.queue.lock().unwrap().extend(self.dead_letters.drain(..).map(|dead| Queued { receipts: 0, ..dead }));
        count
    }
}
