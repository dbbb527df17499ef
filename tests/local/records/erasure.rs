use std::{path::PathBuf, sync::Arc, time::Duration};

use lwd_platform::{
    access::Tenant,
    work::{Queue, Work},
};
use lwd_tests::{Client, Reply, Team, array, eventually, fee_page, token_of};
use serde_json::json;
use tokio::sync::Semaphore;

use super::{
    in_many_shifts,
    store::{Store, kind},
};
use crate::world::World;

#[tokio::test]
async fn an_export_and_a_deletion_that_take_many_shifts_miss_nothing() {
    let mut world = World::start().await;
    let (store, id) = (Store::open(world.data.path()), world.team.organisation_id().await);
    let token = token_of(&lwd_accounts::issue_setup_link(&world.monitor).await.unwrap());
    let other = Team::found(&Client::new(&world.team.address), &token).await;
    other.watch(json!({ "url": world.site.url("/fees") })).await;
    let others = other.organisation_id().await;
    let colleague = world.team.colleague(world.data.path(), "editor").await;
    let trashed = world.source(&world.watch_fees(json!("daily")).await);
    world.team.delete(&trashed.path("")).await.is(204);
    world.team.use_every_feature(&world.site).await;
    world.quiet().await;
    let others_items = store.traces(&others);
    let others_blobs: Vec<_> =
        store.blobs("kept").into_iter().filter(|path| path.iter().any(|part| *part == *others)).collect();

    let stored =
        |wanted| store.items().iter().filter(|item| kind(item) == wanted && item.to_string().contains(&id)).count();
    in_many_shifts(&world, world.team.post("/organisation-exports", json!({}))).await.is(202);
    let counts = ["check", "revision", "audit link"].map(stored);
    world.pass(Duration::ZERO).await;
    assert!(array(&world.team.list("/organisation-exports").await[0]["parts"]).len() > 5);
    let export = world.team.unpack_export().await;
    assert_eq!(["check", "revision", "audit-entry"].map(|kind| export.records(kind).len()), counts);
    let is_own = |path: &&PathBuf| !others_blobs.contains(path) && !path.iter().any(|part| part == "search");
    let files = export.0.keys().filter(|path| path.starts_with("files/"));
    assert_eq!(files.count(), store.blobs("kept").iter().filter(is_own).count());

    let receipt = in_many_shifts(&world, world.team.ask_for_deletion()).await;
    assert_eq!(world.team.job("/organisation-deletions", &receipt).await["status"], "done");
    assert_eq!((store.blobs("kept"), store.blobs("scratch")), (others_blobs, vec![]));
    assert!(store.traces(&id).iter().all(|trace| trace.starts_with("timer at ")), "{:?}", store.traces(&id));
    world.skip(Duration::from_hours(1));
    world.monitor.fire_timers().await.unwrap();
    world.quiet().await;
    for words in [&id, &world.team.email, &colleague.email] {
        assert_eq!(store.traces(words), [""; 0]);
    }
    assert_eq!(store.items().iter().filter(|item| kind(item) == "password").count(), 1);
    assert_eq!(store.traces(&others), others_items);
}

/// No worker takes it, so it fails each time.
#[derive(serde::Serialize, serde::Deserialize)]
struct Doomed {}

impl Work for Doomed {
    const KIND: &'static str = "doomed";
    const QUEUE: Queue = Queue::Jobs;
}

#[tokio::test]
async fn a_deletion_outlasts_a_fault_and_the_work_that_was_under_way() {
    let world = World::start().await;
    let (store, id) = (Store::open(world.data.path()), world.team.organisation_id().await);
    let (tenant, gate) = (Tenant::whole(id.parse().unwrap()), Arc::new(Semaphore::new(0)));
    let doomed = async || world.monitor.bookkeeping(&tenant).enqueue(&Doomed {}).commit().await.unwrap();
    let tick = async |time| {
        world.skip(time);
        world.monitor.fire_timers().await.unwrap();
    };
    doomed().await;
    world.quiet().await;
    assert_eq!(world.team.list("/dead-letters").await.len(), 1);
    world.team.add(json!({ "url": world.site.serve("/slow", Reply::from(fee_page(60)).behind(&gate)) })).await;
    eventually("the visit", async || world.site.visits("/slow").pop()).await;

    world.meddle(|_, operation, request| {
        let refusal = json!({ "__type": "com.amazonaws.dynamodb.v20120810#AccessDeniedException" });
        (operation == "DeleteItem" && request.to_string().contains("#PROJECTS"))
            .then(|| (400, refusal.to_string().into_bytes()))
    });
    let receipt = world.team.ask_for_deletion().await;
    eventually("a timer for another try", async || {
        store.traces("organisation.erase").into_iter().find(|it| it.starts_with("timer"))
    })
    .await;
    assert!(!store.traces("#PROJECTS").is_empty());
    world.stop_meddling();
    tick(Duration::from_mins(1)).await;
    world.team.job("/organisation-deletions", &receipt).await;

    gate.add_permits(1);
    doomed().await;
    world.quiet().await;
    assert_eq!(store.traces("dead letter"), [""; 0]);
    assert_eq!(store.blobs("kept").len(), 1, "the late snapshot");
    tick(Duration::from_hours(1)).await;
    world.quiet().await;
    assert_eq!((store.traces(&id), store.blobs("kept")), (vec![], vec![]));
}
