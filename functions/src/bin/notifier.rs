//! Takes every event, and sends mail and webhooks.

use lwd_functions::{Error, Ports, serve_queue};
use lwd_platform::work::Queue;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let queues = [Queue::Fetch, Queue::Notify, Queue::Jobs, Queue::Documents];
    let ports = Ports::start()?.secrets().blobs()?.mailer()?.queues(&queues)?;
    serve_queue(ports, Queue::Notify, |platform| Ok(lwd_app::notify_crew(&platform))).await
}
