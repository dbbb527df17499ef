//! The routes tagged `answers`.

use lwd_context::{Context, Settings};
use lwd_functions::{Error, Ports, serve_streaming_api};

#[tokio::main]
async fn main() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?;
    serve_streaming_api(lwd_app::answers_api(&Context::new(ports.platform(), Settings::from_env()?))).await
}
