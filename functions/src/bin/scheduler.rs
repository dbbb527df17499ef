//! Each minute: queues the checks, timers and checkpoints that are due, and sends again what is still in the outbox.

use std::time::Duration;

use lambda_runtime::{LambdaEvent, service_fn};
use lwd_context::{Context, Settings};
use lwd_functions::{ALL_QUEUES, Error, Ports, time_left};
use serde::de::IgnoredAny;
use serde_json::json;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let platform = Ports::start()?.queues(&ALL_QUEUES)?.platform();
    let app = Context::new(platform.clone(), Settings::from_env()?);
    lambda_runtime::run(service_fn(async |tick: LambdaEvent<IgnoredAny>| {
        // What is still due when time runs short is due at the next tick too.
        let time_limit = time_left(&tick.context) * 3 / 4;
        // Each runs to its end even if another fails.
        let (queued, fired, swept, checkpoints, upgrading) = tokio::join!(
            lwd_monitor::enqueue_due(&app, time_limit),
            platform.fire_timers(),
            platform.sweep_outbox(Duration::from_mins(1)),
            lwd_app::enqueue_checkpoints(&platform),
            lwd_app::begin_upgrade(&platform),
        );
        checkpoints.and(upgrading)?;
        Ok::<_, Error>(json!({"queued": queued?, "fired": fired?, "swept": swept?}))
    }))
    .await
}
