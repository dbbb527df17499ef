//! Long work on a runtime's thread.

use tokio::runtime::{Handle, RuntimeFlavor};

/// Runs work that takes seconds on a long document without holding up the runtime's other tasks.
pub(crate) fn busy<T>(work: impl FnOnce() -> T) -> T {
    match Handle::try_current().map(|runtime| runtime.runtime_flavor()) {
        Ok(RuntimeFlavor::MultiThread) => tokio::task::block_in_place(work),
        _ => work(),
    }
}
