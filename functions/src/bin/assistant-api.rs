//! The routes tagged `assistant`.

use lwd_context::{Context, Settings};
use lwd_functions::{Error, Ports, serve_api};
use lwd_platform::work::Queue;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let queues = [Queue::Fetch, Queue::Render, Queue::Notify, Queue::Jobs, Queue::Documents];
    let ports = Ports::start()?.secrets().blobs()?.queues(&queues)?;
    serve_api(lwd_app::assistant_api(&Context::new(ports.platform(), Settings::from_env()?))).await
}
