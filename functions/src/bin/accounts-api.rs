//! The routes tagged `accounts`.

use lwd_functions::{Error, Ports, serve_api};
use lwd_platform::work::Queue;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?.queues(&[Queue::Notify, Queue::Jobs])?.credentials()?;
    serve_api(lwd_app::accounts_api(&ports.platform())).await
}
