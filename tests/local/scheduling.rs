//! What a scheduled check costs, and the lease that stands in for its place in the outbox.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use async_trait::async_trait;
use lwd_platform::work::{Envelope, Worker};
use lwd_tests::{StandInModel, each, fee_page, text};
use serde_json::json;

use crate::world::World;

#[tokio::test]
async fn a_check_that_finds_nothing_costs_eight_write_units_no_blob_and_no_model_call() {
    let (mut world, model) = (World::with_turns().await, StandInModel::start().await);
    world.team.put("/settings/model", json!({ "primary": model.endpoint("reader") })).await.is(200);
    world.site.serve("/fees", fee_page(60).replacen("Visa fees", &"Gebühren ".repeat(30), 1));
    let id = world.watch_fees(json!("daily")).await;
    world.pass(Duration::from_hours(25)).await;
    world.quiet().await;

    let (blobs, calls, units) = (world.blobs(), model.calls().len(), world.meter());
    assert_eq!(world.tick().await, 1);
    world.quiet().await;
    assert_eq!(units.lock().unwrap().written, 8.0);
    assert_eq!((world.blobs(), model.calls().len()), (blobs, calls));
    assert_eq!(each(&world.source(&id).checks().await, "outcome"), ["baseline", "unchanged"]);
}

/// Loses the first message that is in no outbox, as a crash would.
struct Losing(Arc<dyn Worker>);

#[async_trait]
impl Worker for Losing {
    async fn handle(&self, message: &Envelope) -> lwd_platform::Result<()> {
        static LOST: AtomicBool = AtomicBool::new(false);
        if message.leased && !LOST.swap(true, Ordering::SeqCst) { Ok(()) } else { self.0.handle(message).await }
    }
}

#[tokio::test]
async fn a_scheduled_check_that_is_lost_is_sent_again_when_its_lease_ends() {
    let mut world = World::with_workers(|worker| Arc::new(Losing(worker))).await;
    let id = world.watch_fees(json!("daily")).await;
    world.site.serve("/fees", fee_page(80));
    for (minutes, queued, checks) in [(25 * 60, 1, 1), (10, 0, 1), (6, 1, 2), (120, 0, 2)] {
        world.pass(Duration::from_mins(minutes)).await;
        assert_eq!(world.tick().await, queued);
        world.quiet().await;
        assert_eq!(world.source(&id).checks().await.len(), checks);
    }
    assert_eq!((world.mail_count(), &world.source(&id).read().await["health"]["checking"]), (1, &json!(false)));
}

#[tokio::test]
async fn a_scheduled_check_that_keeps_failing_is_set_aside_and_says_so() {
    let mut world = World::start().await;
    let id = world.watch_fees(json!("daily")).await;
    world.pass(Duration::from_hours(25)).await;
    world.meddle(|_, _, request| request.to_string().contains("TURNS#").then(|| (400, b"{}".to_vec())));
    assert_eq!(world.tick().await, 1);
    assert!(text(&world.source(&id).nth_check(2).await["reason"]).contains("on our side"));
    assert_eq!(each(&world.team.list("/dead-letters").await, "kind"), ["check.fetch"]);
}
