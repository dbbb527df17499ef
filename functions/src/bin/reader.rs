//! Reads the files of matters, as the bucket announces them.

use lwd_context::{Context, Settings};
use lwd_functions::{Error, Ports, serve_queue};
use lwd_platform::work::Queue;

fn main() -> Result<(), Error> {
    lwd_analysis::serve_reader_if_child();
    serve()
}

#[tokio::main]
async fn serve() -> Result<(), Error> {
    let ports = Ports::start()?.secrets().blobs()?.queues(&[Queue::Notify, Queue::Jobs, Queue::Documents])?;
    let recogniser = ports.recogniser();
    let crew = |platform| {
        Ok(lwd_app::document_crew(&Context::new(platform, Settings::from_env()?).with_recogniser(recogniser)))
    };
    serve_queue(ports, Queue::Documents, crew).await
}
