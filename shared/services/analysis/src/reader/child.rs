//! Reading in a child process: this executable again, with the job on its input and the result on its output.

use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::{LazyLock, OnceLock};

use lwd_document::{Document, Unreadable, UnreadableKind};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, Command};
use tokio::sync::Semaphore;

use super::{Job, Parser, crashed, timed_out, turns};

const MARK: &str = "LWD_READER_CHILD";
/// Says in a list of processes what the child is doing.
const ARGUMENT: &str = "read_one_document";

/// Set once this process is known to serve as a child when it is run again.
static EXECUTABLE: OnceLock<PathBuf> = OnceLock::new();
static TURNS: LazyLock<Semaphore> = LazyLock::new(turns);

type Outcome = Result<Document, Unreadable>;

pub(super) fn serve_if_child(parser: Parser) {
    if std::env::var_os(MARK).is_some() {
        std::process::exit(i32::from(serve(parser).is_err()));
    }
    // This link leads to the running program even after an upgrade has replaced or removed its file.
    let running = Path::new("/proc/self/exe");
    if let Some(executable) = running.exists().then(|| running.to_owned()).or_else(|| std::env::current_exe().ok()) {
        EXECUTABLE.get_or_init(|| executable);
    }
}

fn serve(parser: Parser) -> io::Result<()> {
    let (mut header, mut bytes) = (String::new(), Vec::new());
    let mut input = io::stdin().lock();
    input.read_line(&mut header)?;
    input.read_to_end(&mut bytes)?;
    let job = Job { bytes: bytes.into(), ..serde_json::from_str(&header)? };
    limit_self(&job);
    // Not tokio's own wait, which panics under `#[tokio::main]`.
    let outcome = futures::executor::block_on(job.start(parser)).unwrap_or_else(|_| Err(crashed()));
    // A parser may have printed, so the result is whatever comes last, on a line of its own.
    let mut output = io::BufWriter::new(io::stdout().lock());
    output.write_all(b"\n")?;
    serde_json::to_writer(&mut output, &outcome)?;
    output.flush()
}

/// The limit on processor time ends a hung child whose parent was killed. A system may refuse any of these.
#[cfg(unix)]
fn limit_self(job: &Job) {
    use rlimit::Resource;
    for (resource, limit) in
        [(Resource::DATA, job.memory), (Resource::CPU, job.time.as_secs() + 5), (Resource::CORE, 0)]
    {
        let _ = resource.set(limit, limit);
    }
}

#[cfg(not(unix))]
fn limit_self(_job: &Job) {}

/// `None` if no child can be started.
pub(super) async fn read(job: &Job) -> Option<Outcome> {
    let mut command = Command::new(EXECUTABLE.get()?);
    // The child handles hostile files, so it gets none of the secrets in the environment.
    command
        .arg(ARGUMENT)
        .env_clear()
        .env(MARK, "1")
        .envs(std::env::vars_os().filter(|(name, _)| name == "LD_LIBRARY_PATH"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).kill_on_drop(true);
    let _turn = TURNS.acquire().await.ok()?;
    let mut child = command.spawn().inspect_err(|error| tracing::warn!(%error, "no child process to read in")).ok()?;
    let answer = tokio::time::timeout(job.time, converse(&mut child, job)).await;
    let _ = child.kill().await;
    Some(answer.unwrap_or_else(|_| Ok(Err(timed_out(job.time)))).unwrap_or_else(|error| {
        tracing::warn!(%error, "the reading process gave no result");
        Err(crashed())
    }))
}

async fn converse(child: &mut Child, job: &Job) -> io::Result<Outcome> {
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
    input.write_all(format!("{}\n", serde_json::to_string(job)?).as_bytes()).await?;
    input.write_all(&job.bytes).await?;
    drop(input);
    let mut lines = BufReader::new(output).split(b'\n');
    let mut last = Vec::new();
    while let Some(line) = lines.next_segment().await? {
        last = line;
    }
    // Running out of memory or stack ends the child by a signal; a panic does not.
    if child.wait().await?.code().is_none() {
        let reason = "Reading the document took more memory than is allowed. It is too complex, or damaged.";
        return Ok(Err(Unreadable::new(UnreadableKind::TooLarge, reason)));
    }
    Ok(serde_json::from_slice(&last)?)
}
