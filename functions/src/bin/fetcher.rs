//! Fetches sources, and stores their snapshots.

use lwd_functions::{Error, Ports, serve_queue};
use lwd_monitor::{FetchWorker, Monitor, Settings};
use lwd_platform::work::Queue;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let worker = |platform| FetchWorker::new(Monitor::new(platform, Settings::from_env()?));
    serve_queue(Ports::start()?.pipeline()?, Queue::Fetch, worker).await
}
