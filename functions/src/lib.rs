//! What the Lambda functions share. Each binary in `src/bin` names its ports and hands over to one of the runners here.

mod api;
mod bucket_events;
mod ports;
mod queue;

pub use api::{serve_api, serve_streaming_api};
pub use lambda_runtime::Error;
pub use ports::{ALL_QUEUES, Ports};
pub use queue::serve_queue;

/// The time until Lambda stops this invocation.
pub fn time_left(context: &lambda_runtime::Context) -> std::time::Duration {
    context.deadline().duration_since(std::time::SystemTime::now()).unwrap_or_default()
}
