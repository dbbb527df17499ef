//! Reads snapshots, and decides whether a source has changed.

use lwd_context::{Context, Settings};
use lwd_functions::{Error, Ports, serve_queue};
use lwd_monitor::extract_crew;
use lwd_platform::work::Queue;

fn main() -> Result<(), Error> {
    lwd_analysis::serve_reader_if_child();
    serve()
}

#[tokio::main]
async fn serve() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?.queues(&[
        Queue::Fetch,
        Queue::Render,
        Queue::Extract,
        Queue::Notify,
        Queue::Jobs,
    ])?;
    let recogniser = ports.recogniser();
    let worker =
        |platform| Ok(extract_crew(&Context::new(platform, Settings::from_env()?).with_recogniser(recogniser)));
    serve_queue(ports, Queue::Extract, worker).await
}
