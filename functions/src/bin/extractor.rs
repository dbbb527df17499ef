//! Reads snapshots, and decides whether a source has changed.

use lwd_functions::{Error, Ports, serve_queue};
use lwd_monitor::{ExtractWorker, Monitor, Settings};
use lwd_platform::work::Queue;

fn main() -> Result<(), Error> {
    lwd_analysis::serve_reader_if_child();
    serve()
}

#[tokio::main]
async fn serve() -> Result<(), Error> {
    let worker = |platform| Ok(ExtractWorker::new(Monitor::new(platform, Settings::from_env()?)));
    serve_queue(Ports::start()?.pipeline()?, Queue::Extract, worker).await
}
