//! Does long work: imports, exports and purges.

use lwd_functions::{ALL_QUEUES, Error, Ports, serve_queue};
use lwd_monitor::{Monitor, Settings};
use lwd_platform::work::Queue;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?.queues(&ALL_QUEUES)?.credentials()?;
    serve_queue(ports, Queue::Jobs, |platform| Ok(lwd_app::job_crew(&Monitor::new(platform, Settings::from_env()?))))
        .await
}
