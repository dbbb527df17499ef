//! The routes tagged `external`.

use lwd_functions::{Error, Ports, serve_api};

#[tokio::main]
async fn main() -> Result<(), Error> {
    let ports = Ports::start()?.blobs()?;
    serve_api(lwd_app::external_api(&ports.platform())).await
}
