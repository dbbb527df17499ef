//! Who waits for whom in the queues of one machine.

use std::{
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
    time::Duration,
};

use async_trait::async_trait;
use futures::future::join_all;
use lwd_context::Settings;
use lwd_platform::{
    events::RevisionChanged,
    work::{Envelope, Host, Work, Worker},
};
use lwd_tests::{Client, Reply, Site, Team, each, eventually, fee_page, text, token_of};
use serde_json::json;

use crate::world::World;

async fn another_team(world: &World) -> Team {
    let token = token_of(&lwd_accounts::issue_setup_link(&world.monitor).await.unwrap());
    Team::found(&Client::new(&world.team.address), &token).await
}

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
    let other = another_team(&world).await;
    let watched = json!({ "url": world.site.url("/fees") });
    let (first, second) = (world.team.watch(watched.clone()).await, other.watch(watched).await);

    world.site.serve("/fees", fee_page(80));
    first.expect("changed").await;
    eventually("the first event", async || IS_STUCK.load(Ordering::SeqCst).then_some(())).await;
    second.expect("changed").await;
    assert_eq!(each(&other.notifications(1).await, "kind"), ["change"]);
    assert!(world.team.list("/notifications").await.is_empty());
}

static GOOD_HOST: OnceLock<Host> = OnceLock::new();
static HANGING: AtomicUsize = AtomicUsize::new(0);

/// Never finishes a visit to any other host.
struct Hanging(Arc<dyn Worker>);

#[async_trait]
impl Worker for Hanging {
    async fn handle(&self, message: &Envelope) -> lwd_platform::Result<()> {
        if message.kind == "check.fetch" && message.host.as_ref() != GOOD_HOST.get() {
            HANGING.fetch_add(1, Ordering::SeqCst);
            std::future::pending::<()>().await;
        }
        self.0.handle(message).await
    }
}

#[tokio::test]
async fn silent_hosts_leave_workers_for_other_hosts_and_other_organisations() {
    let world = World::with_workers(|worker| Arc::new(Hanging(worker))).await;
    GOOD_HOST.get_or_init(|| Host::named(world.site.url("").trim_start_matches("http://")));
    let (other, silent, good) = (another_team(&world).await, Site::start().await, world.site.url("/fees"));
    let hanging = async |count: usize| {
        eventually("visits", async || (HANGING.load(Ordering::SeqCst) >= count).then_some(())).await;
        assert_eq!(HANGING.load(Ordering::SeqCst), count);
    };

    for page in 0..45 {
        world.team.add(json!({ "url": silent.url(&format!("/{page}")) })).await;
    }
    world.team.watch(json!({ "url": good })).await;
    hanging(8).await;

    for _ in 0..45 {
        world.team.add(json!({ "url": Site::start().await.url("/page") })).await;
    }
    other.watch(json!({ "url": good })).await;
    hanging(40).await;
}

#[tokio::test]
async fn a_host_that_keeps_timing_out_is_rested_for_that_organisation_until_it_answers() {
    let mut world = World::start().await;
    let (other, url) = (another_team(&world).await, world.site.serve("/slow", fee_page(60)));
    let mut slow = Vec::new();
    for _ in 0..5 {
        slow.push(world.team.watch(json!({ "url": url })).await);
    }
    let id = world.watch_fees(json!("daily")).await;
    world.site.serve("/slow", Reply::status(408));
    join_all(slow.iter().map(|source| source.expect("failed"))).await;

    let reason = world.source(&id).expect("failed").await["reason"].take();
    assert!(text(&reason).contains("was not visited") && text(&reason).contains("timed out"), "{reason}");
    assert_eq!(world.site.visits("/fees").len(), 1);
    other.watch(json!({ "url": world.site.url("/fees") })).await;

    world.pass(Duration::from_mins(3)).await;
    world.source(&slow[0].id).expect("failed").await;
    assert!(text(&world.source(&id).expect("failed").await["reason"]).contains("was not visited"));

    world.pass(Duration::from_mins(3)).await;
    for _ in 0..2 {
        world.source(&id).expect("unchanged").await;
    }
}

#[tokio::test]
async fn a_backlog_at_a_host_does_not_stand_before_another_organisations_visit() {
    let world = World::with_settings(Settings { host_interval: Duration::from_mins(1), ..World::settings() }).await;
    let other = another_team(&world).await;
    world.stop_the_clock();
    for _ in 0..30 {
        world.team.add(json!({ "url": world.site.url("/fees") })).await;
    }
    other.add(json!({ "url": world.site.serve("/other", fee_page(5)) })).await;
    let visited = async || {
        world.skip(Duration::from_mins(1));
        world.site.visits("/other").pop()
    };
    eventually("the other's visit", visited).await;
    assert!(world.site.visits("/fees").len() < 20);
}
