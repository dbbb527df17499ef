//! What only a moved clock, or a hand in the table, can show of the audit trail and of purges.

mod checkpoints;
mod erasure;
mod keeping;
mod purging;
pub mod store;
mod tampering;

use std::time::Duration;

use crate::world::World;

const DAY: Duration = Duration::from_hours(24);

/// Moves the clock on, and lets the timers that come due do their work.
async fn wait(world: &mut World, time: Duration) {
    world.skip(time);
    world.monitor.fire_timers().await.unwrap();
    world.quiet().await;
    world.pass(Duration::ZERO).await;
}

/// Lets the work that `start` queues run with a table so slow that it must stop and go on many times.
async fn in_many_shifts<T>(world: &World, start: impl Future<Output = T>) -> T {
    world.slow_the_table(Duration::from_secs(15));
    let started = start.await;
    world.quiet().await;
    world.stop_meddling();
    started
}
