//! Transactions that wait at the same time reach the disk in one commit. Each is answered only once it is there.

use std::{
    collections::{HashSet, VecDeque},
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Mutex, MutexGuard, PoisonError},
};

use dynoxide::{
    actions::transact_write_items::{TransactWriteItem, TransactWriteItemsRequest},
    errors::DynoxideError,
};
use lwd_platform::table::ItemKey;
use tokio::sync::oneshot;

use super::{Answer, Database, announcing::Touched, answer_of, refusal};

/// DynamoDB's limit for a transaction, which dynoxide keeps.
const MOST_ACTIONS: usize = 100;

struct Waiting {
    request: TransactWriteItemsRequest,
    answer: oneshot::Sender<Answer>,
}

#[derive(Default)]
struct Line {
    waiting: VecDeque<Waiting>,
    has_writer: bool,
}

#[derive(Default)]
pub(super) struct Commits(Mutex<Line>);

impl Commits {
    fn line(&self) -> MutexGuard<'_, Line> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// As many as fit in one transaction. When there are none, the writer's turn ends.
    fn next(&self) -> Option<Vec<Waiting>> {
        let (mut line, mut actions) = (self.line(), 0);
        line.has_writer = !line.waiting.is_empty();
        let fits = |waiting: &&Waiting| {
            actions += waiting.request.transact_items.len();
            actions <= MOST_ACTIONS
        };
        let count = line.waiting.iter().take_while(fits).count().max(1);
        line.has_writer.then(|| line.waiting.drain(..count).collect())
    }
}

fn key_of(action: &TransactWriteItem) -> Option<ItemKey> {
    let checked = action.condition_check.as_ref().map(|check| Touched::Key(&check.key));
    Touched::written_by(action).or(checked).map(Touched::key)
}

impl Database {
    pub(super) async fn commit_with_others(self, mut request: TransactWriteItemsRequest) -> Answer {
        // No answer is lost on the way here, and dynoxide would walk ten minutes' tokens at each transaction.
        request.client_request_token = None;
        let (answer, answered) = oneshot::channel();
        let had_writer = {
            let mut line = self.commits.line();
            line.waiting.push_back(Waiting { request, answer });
            std::mem::replace(&mut line.has_writer, true)
        };
        if !had_writer {
            tokio::task::spawn_blocking(move || {
                while let Some(some) = self.commits.next() {
                    drop(catch_unwind(AssertUnwindSafe(|| self.commit_all(some))));
                }
            });
        }
        answered.await.unwrap_or_else(|_| refusal(&DynoxideError::InternalServerError("the writer panicked".into())))
    }

    /// Those that share no item go together. If that is refused nothing was written, and each gets an answer of its own.
    fn commit_all(&self, all: Vec<Waiting>) {
        let mut taken = HashSet::new();
        let (mut together, rivals): (Vec<_>, Vec<_>) = all
            .into_iter()
            .partition(|waiting| waiting.request.transact_items.iter().filter_map(key_of).all(|key| taken.insert(key)));
        if together.len() > 1 {
            let transact_items = together.iter().flat_map(|it| &it.request.transact_items).cloned().collect();
            if let Ok(done) = self.transact(TransactWriteItemsRequest { transact_items, ..Default::default() }) {
                let answer = answer_of(Ok(done));
                together.drain(..).for_each(|waiting| drop(waiting.answer.send(answer.clone())));
            }
        }
        for Waiting { request, answer } in together.into_iter().chain(rivals) {
            drop(answer.send(answer_of(self.transact(request))));
        }
    }
}
