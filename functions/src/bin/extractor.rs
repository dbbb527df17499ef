//! Reads snapshots, and decides whether a source has changed.

use lwd_context::{Context, Settings};
use lwd_functions::{Error, Ports, serve_queue};
use lwd_monitor::extract_crew;
use lwd_platform::{
    Platform,
    work::{Capped, Queue, Worker},
};

fn main() -> Result<(), Error> {
    lwd_analysis::serve_reader_if_child();
    serve()
}

#[tokio::main]
async fn serve() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?.queues(&[
        Queue::Fetch,
        Queue::Render,
        Queue::Extract,
        Queue::Notify,
        Queue::Jobs,
    ])?;
    let recogniser = ports.recogniser();
    let capped = |platform: Platform| -> anyhow::Result<_> {
        let app = Context::new(platform.clone(), Settings::from_env()?).with_recogniser(recogniser);
        Ok(Capped { platform, worker: extract_crew(&app), setup: String::new() })
    };
    let Some(errand) = lwd_memory::errand()? else { return serve_queue(ports, Queue::Extract, capped).await };
    let (crew, message) = (capped(ports.platform())?.worker, serde_json::from_slice(&errand.input)?);
    crew.handle(&message).await?;
    // It has sent its messages itself.
    println!("[]");
    Ok(())
}
