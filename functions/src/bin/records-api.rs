//! The routes tagged `records`.

use lwd_functions::{ALL_QUEUES, Error, Ports, serve_api};

#[tokio::main]
async fn main() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?.queues(&ALL_QUEUES)?.passwords()?;
    serve_api(lwd_app::records_api(&ports.platform())).await
}
