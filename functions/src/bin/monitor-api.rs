//! The routes tagged `monitor`.

use lwd_context::{Context, Settings};
use lwd_functions::{ALL_QUEUES, Error, Ports, serve_api};

#[tokio::main]
async fn main() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?.queues(&ALL_QUEUES)?;
    serve_api(lwd_app::monitor_api(&Context::new(ports.platform(), Settings::from_env()?))).await
}
