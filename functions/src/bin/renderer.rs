//! Visits the sources that need a browser.

use lwd_context::{Context, Settings};
use lwd_functions::{Error, Ports, serve_queue};
use lwd_monitor::render_crew;
use lwd_platform::work::Queue;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let worker = |platform| Ok(render_crew(&Context::new(platform, Settings::from_env()?)));
    serve_queue(Ports::start()?.pipeline()?, Queue::Render, worker).await
}
