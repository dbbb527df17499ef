//! Who waits for whom in the queues of one machine.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use async_trait::async_trait;
use lwd_platform::{
    events::RevisionChanged,
    work::{Envelope, Work, Worker},
};
use lwd_tests::{Client, Team, each, eventually, fee_page, token_of};
use serde_json::json;

use crate::world::World;

static IS_STUCK: AtomicBool = AtomicBool::new(false);

/// Never finishes the first change that it is told of.
struct Sticking(Arc<dyn Worker>);

#[async_trait]
impl Worker for Sticking {
    async fn handle(&self, message: &Envelope) -> lwd_platform::Result<()> {
        if message.kind == RevisionChanged::KIND && !IS_STUCK.swap(true, Ordering::SeqCst) {
            std::future::pending::<()>().await;
        }
        self.0.handle(message).await
    }
}

#[tokio::test]
async fn a_slow_event_holds_up_no_other_organisation() {
    let world = World::with_workers(|worker| Arc::new(Sticking(worker))).await;
    let token = token_of(&lwd_accounts::issue_setup_link(&world.monitor).await.unwrap());
    let other = Team::found(&Client::new(&world.team.address), &token).await;
    let watched = json!({ "url": world.site.url("/fees") });
    let (first, second) = (world.team.watch(watched.clone()).await, other.watch(watched).await);

    world.site.serve("/fees", fee_page(80));
    first.expect("changed").await;
    eventually("the first event", async || IS_STUCK.load(Ordering::SeqCst).then_some(())).await;
    second.expect("changed").await;
    assert_eq!(each(&other.notifications(1).await, "kind"), ["change"]);
    assert!(world.team.list("/notifications").await.is_empty());
}
