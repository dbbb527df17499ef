//! The routes tagged `monitor`.

use lwd_functions::{ALL_QUEUES, Error, Ports, serve_api};
use lwd_monitor::{Monitor, Settings};

#[tokio::main]
async fn main() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?.queues(&ALL_QUEUES)?;
    serve_api(lwd_app::monitor_api(&Monitor::new(ports.platform(), Settings::from_env()?))).await
}
