//! Fetches sources, and stores their snapshots.

use lwd_context::{Context, Settings};
use lwd_functions::{Error, Ports, serve_queue};
use lwd_monitor::fetch_crew;
use lwd_platform::work::Queue;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let worker = |platform| fetch_crew(&Context::new(platform, Settings::from_env()?));
    serve_queue(Ports::start()?.pipeline()?, Queue::Fetch, worker).await
}
