//! Does long work: imports, exports and purges.

use lwd_context::{Context, Settings};
use lwd_functions::{ALL_QUEUES, Error, Ports, serve_queue};
use lwd_platform::work::Queue;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?.queues(&ALL_QUEUES)?.credentials()?;
    serve_queue(ports, Queue::Jobs, |platform| Ok(lwd_app::job_crew(&Context::new(platform, Settings::from_env()?))))
        .await
}
