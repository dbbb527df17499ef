//! Each request and each attempt at a message has an account. Whatever opens a document asks for room on it, and the
//! room is given back when the request or the attempt ends.

use std::sync::{
    Arc, LazyLock,
    atomic::{AtomicU64, Ordering},
};

use tokio::sync::{Mutex, Notify, Semaphore, SemaphorePermit};

use crate::size::{MB, TOTAL, cap};

/// Work that needs less waits for nothing: the number of workers bounds it.
const SLIGHT: u64 = 16 * MB;
/// The memory that a byte of JSON takes once it is read, and once it is also compared with another version.
const HELD: u64 = 3;
const COMPARED: u64 = 8;

/// A permit for each megabyte.
static MIDDLING: LazyLock<Semaphore> = LazyLock::new(|| Semaphore::new((*TOTAL / 4 / MB) as usize));
/// A permit for each piece of large work that fits.
pub(crate) static LARGE: LazyLock<Semaphore> = LazyLock::new(|| Semaphore::new((*TOTAL / 4 * 3 / cap()) as usize));

tokio::task_local! {
    static ACCOUNT: Arc<Account>;
}

#[derive(Default)]
struct Account {
    /// The bytes that it has room for.
    room: Mutex<Option<(u64, SemaphorePermit<'static>)>>,
    json_opened: AtomicU64,
    /// Set if it is to stop once it turns out to be large.
    leaving: Option<Arc<Notify>>,
}

fn is_large(bytes: u64) -> bool {
    bytes > (*TOTAL / 8).min(256 * MB)
}

/// Runs `work` with an account of its own.
pub fn counted<F: Future>(work: F) -> impl Future<Output = F::Output> {
    ACCOUNT.scope(Arc::default(), work)
}

/// The same, but drops the work as soon as it asks for much room. It can then be done [`crate::apart`].
pub async fn unless_large<T>(work: impl Future<Output = T>) -> Option<T> {
    let leaving = Arc::new(Notify::new());
    let account = Arc::new(Account { leaving: Some(leaving.clone()), ..Account::default() });
    tokio::select! {
        done = ACCOUNT.scope(account, work) => Some(done),
        () = leaving.notified() => None,
    }
}

/// Outside [`counted`] and [`unless_large`], everything is admitted at once.
pub fn is_counted() -> bool {
    ACCOUNT.try_with(|_| ()).is_ok()
}

async fn leave_if_large(bytes: u64) {
    if let Ok(Some(leaving)) = ACCOUNT.try_with(|account| account.leaving.clone().filter(|_| is_large(bytes))) {
        leaving.notify_one();
        std::future::pending::<()>().await;
    }
}

/// For JSON that is still arriving. Unlike [`admit_json`] it never waits for other work.
pub async fn leave_if_json_is_large(length: usize) {
    leave_if_large(length as u64 * COMPARED).await;
}

/// Waits for room to read and work on this much more JSON.
pub async fn admit_json(length: u64) {
    let earlier = ACCOUNT.try_with(|account| account.json_opened.fetch_add(length, Ordering::Relaxed)).unwrap_or(0);
    admit((length * COMPARED).max((earlier + length) * HELD)).await;
}

/// Waits until there is room for the current work to take this many bytes in all.
pub async fn admit(bytes: u64) {
    let Some(account) = ACCOUNT.try_with(Arc::clone).ok().filter(|_| bytes > SLIGHT) else { return };
    leave_if_large(bytes).await;
    let mut room = account.room.lock().await;
    // A second version that is a little longer does not cost the work its place.
    if room.as_ref().is_some_and(|(has, _)| *has >= bytes - bytes / 8) {
        return;
    }
    // Work that waited while it held room could wait for other work that does the same.
    *room = None;
    let (pool, permits, bytes) = if is_large(bytes) { (&LARGE, 1, u64::MAX) } else { (&MIDDLING, bytes / MB, bytes) };
    *room = pool.acquire_many(permits as u32).await.ok().map(|permit| (bytes, permit));
}
