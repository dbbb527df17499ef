//! The routes tagged `tickets`.

use lwd_context::{Context, Settings};
use lwd_functions::{Error, Ports, serve_api};
use lwd_platform::work::Queue;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?.queues(&[Queue::Notify, Queue::Jobs])?;
    serve_api(lwd_app::tickets_api(&Context::new(ports.platform(), Settings::from_env()?))).await
}
