//! Large work in a child process: this executable again, which the system ends if it passes the cap.

use std::{
    env,
    io::{self, Read},
    path::{Path, PathBuf},
    process::{ExitStatus, Stdio},
    time::Duration,
};

use tokio::{io::AsyncWriteExt, process::Command};

use crate::{budget::LARGE, cap};

const MARK: &str = "LWD_ERRAND";
const PROCESSOR_TIME: Duration = Duration::from_mins(15);

/// What [`apart`] was given.
pub struct Errand {
    pub setup: String,
    pub input: Vec<u8>,
}

/// The running program. On Linux that holds even after an upgrade has replaced or removed its file.
pub fn executable() -> io::Result<PathBuf> {
    let running = Path::new("/proc/self/exe");
    if running.exists() { Ok(running.to_owned()) } else { env::current_exe() }
}

/// The limit on processor time ends a hung child whose parent was killed. A system may refuse any of these.
#[cfg(unix)]
pub fn limit_self(memory: u64, time: Duration) {
    use rlimit::Resource;
    for (resource, limit) in [(Resource::DATA, memory), (Resource::CPU, time.as_secs()), (Resource::CORE, 0)] {
        let _ = resource.set(limit, limit);
    }
    // If the whole machine runs out, Linux is to end this process and not its parent.
    let _ = std::fs::write("/proc/self/oom_score_adj", "1000");
}

#[cfg(not(unix))]
pub fn limit_self(_memory: u64, _time: Duration) {}

/// In a child that [`apart`] started: puts it under the cap, and gives what it is to do.
pub fn errand() -> io::Result<Option<Errand>> {
    let Ok(setup) = env::var(MARK) else { return Ok(None) };
    limit_self(cap(), PROCESSOR_TIME);
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input)?;
    Ok(Some(Errand { setup, input }))
}

/// Rust aborts when it is refused memory, and the system kills. Any other signal is someone stopping the server.
#[cfg(unix)]
fn hit_a_limit(status: ExitStatus) -> bool {
    const ABORT: i32 = 6;
    const KILL: i32 = 9;
    matches!(std::os::unix::process::ExitStatusExt::signal(&status), Some(ABORT | KILL))
}

#[cfg(not(unix))]
fn hit_a_limit(_status: ExitStatus) -> bool {
    false
}

/// Waits for a turn at large work, and gives what the child printed: `None` if it passed the cap. The binary's `main`
/// must ask for its [`errand`].
pub async fn apart(setup: &str, input: &[u8]) -> io::Result<Option<Vec<u8>>> {
    let _turn = LARGE.acquire().await;
    let mut command = Command::new(executable()?);
    let mut child = command.env(MARK, setup).stdin(Stdio::piped()).stdout(Stdio::piped()).kill_on_drop(true).spawn()?;
    child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?.write_all(input).await?;
    match child.wait_with_output().await? {
        ended if ended.status.success() => Ok(Some(ended.stdout)),
        ended if hit_a_limit(ended.status) => Ok(None),
        ended => Err(io::Error::other(format!("the process for large work ended with {}", ended.status))),
    }
}
