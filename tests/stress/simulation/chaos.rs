//! What befalls a worker each time that it reaches for the table, a blob, a queue or the mail.

use std::{
    collections::BTreeMap,
    pin::Pin,
    sync::{Arc, Mutex, MutexGuard},
    task::Poll,
};

use fastrand::Rng;

tokio::task_local! {
    /// Set in workers. The test's own requests meet no faults.
    static IN_A_WORKER: ();
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Succeeds,
    Fails,
    /// It is done, and reported as failed.
    LosesItsAnswer,
}

pub enum Stop {
    Ended(lwd_platform::Result<()>),
    /// It can be taken up again later.
    Stalled,
    Died,
}

pub struct State {
    pub chance: Rng,
    /// From 0, which is calm, to 1.
    pub severity: f64,
    /// How often each kind of fault has come.
    pub counts: BTreeMap<&'static str, u64>,
    /// Faults come in runs, which outlast the SDK's own retries.
    failures_to_come: u32,
    stop: Option<Stop>,
}

#[derive(Clone)]
pub struct Chaos(Arc<Mutex<State>>);

pub type Task = Pin<Box<dyn Future<Output = lwd_platform::Result<()>>>>;

pub fn task(work: impl Future<Output = lwd_platform::Result<()>> + 'static) -> Task {
    Box::pin(IN_A_WORKER.scope((), work))
}

impl Chaos {
    pub fn new(seed: u64) -> Self {
        let chance = Rng::with_seed(seed);
        Self(Arc::new(Mutex::new(State {
            chance,
            severity: 0.0,
            counts: BTreeMap::new(),
            failures_to_come: 0,
            stop: None,
        })))
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    pub fn below(&self, bound: usize) -> usize {
        self.state().chance.usize(..bound)
    }

    /// Whether a fault comes that at full severity does so in `share` of cases.
    pub fn strikes(&self, fault: &'static str, share: f64) -> bool {
        let mut state = self.state();
        let strikes = state.chance.f64() < share * state.severity;
        *state.counts.entry(fault).or_default() += u64::from(strikes);
        strikes
    }

    /// `risk` scales every chance. This is also where the worker may stall or die.
    pub async fn meet(&self, fault: &'static str, risk: f64) -> Fate {
        if IN_A_WORKER.try_with(|()| ()).is_err() || self.state().severity == 0.0 {
            return Fate::Succeeds;
        }
        let dies = self.strikes("a worker dies", 0.02 * risk);
        if dies || self.strikes("a worker stalls", 0.08 * risk) {
            self.state().stop = Some(if dies { Stop::Died } else { Stop::Stalled });
            tokio::task::yield_now().await;
        }
        if self.strikes(fault, 0.025 * risk) {
            let run = 1 + self.below(4) as u32;
            self.state().failures_to_come = run;
        }
        let failing = self.state().failures_to_come.checked_sub(1);
        match failing {
            Some(left) => {
                self.state().failures_to_come = left;
                Fate::Fails
            }
            None if self.strikes("an answer is lost", 0.025 * risk) => Fate::LosesItsAnswer,
            None => Fate::Succeeds,
        }
    }

    /// Only the task that is being run moves, so the seed decides how workers interleave.
    pub async fn run(&self, task: &mut Task) -> Stop {
        std::future::poll_fn(|context| match (task.as_mut().poll(context), self.state().stop.take()) {
            (Poll::Ready(outcome), _) => Poll::Ready(Stop::Ended(outcome)),
            (Poll::Pending, stop) => stop.map_or(Poll::Pending, Poll::Ready),
        })
        .await
    }
}
