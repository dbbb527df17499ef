//! An import's job, when its steps run twice, fail, or are cancelled.

use std::{
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use async_trait::async_trait;
use lwd_platform::work::{Envelope, Worker};
use lwd_tests::{each, eventually, text};
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use crate::world::World;

/// Gives each of an import's messages to two workers at once, and then to a third.
struct Thrice(Arc<dyn Worker>);

#[async_trait]
impl Worker for Thrice {
    async fn handle(&self, message: &Envelope) -> lwd_platform::Result<()> {
        if message.kind.starts_with("import.") {
            drop(tokio::join!(self.0.handle(message), self.0.handle(message)));
        }
        self.0.handle(message).await
    }
}

async fn reaches(world: &World, path: &str, status: &str) -> Value {
    eventually(status, async || Some(world.team.get(path).await.is(200)).filter(|it| it["status"] == status)).await
}

/// Gives the path of an import that is ready to start.
async fn previewed(world: &World, rows: usize, paused: &str) -> String {
    let row = |number| format!("{}?{number};Region {};{paused}\n", world.site.url("/fees"), number % 4);
    let list = format!("URL;Folder;Paused\n{}", (0..rows).map(row).collect::<String>());
    let import = world.team.post("/imports", json!({ "project_id": world.team.project, "text": list })).await.is(202);
    let path = format!("/imports/{}", text(&import["id"]));
    reaches(world, &path, "ready").await;
    path
}

async fn start(world: &World, path: &str) -> String {
    format!("/jobs/{}", text(&world.team.post(&format!("{path}/start"), json!({})).await.is(202)["job_id"]))
}

async fn all_are_added_once(world: &World, path: &str, rows: usize) {
    let counts = reaches(world, path, "done").await["preview"]["counts"].clone();
    assert_eq!((&counts["added"], &counts["new"], &counts["existing"]), (&json!(rows), &json!(0), &json!(0)));
    let (rows, sources) = (format!("{path}/rows?limit=200"), world.team.list("/sources?limit=200").await);
    let rows = world.team.list(&rows).await;
    let (mut added, mut listed) = (each(&rows, "source_id"), each(&sources, "id"));
    added.sort_unstable();
    listed.sort_unstable();
    assert_eq!(added, listed);
    assert_eq!(world.team.list("/jurisdictions").await.len(), 4);
}

#[tokio::test]
async fn steps_that_run_more_than_once_add_each_source_once() {
    let world = World::with_workers(|worker| Arc::new(Thrice(worker))).await;
    let path = previewed(&world, 260, "yes").await;
    start(&world, &path).await;
    all_are_added_once(&world, &path, 260).await;
}

#[tokio::test]
async fn an_import_that_a_fault_stopped_goes_on_where_it_was() {
    let world = World::start().await;
    let path = previewed(&world, 300, "yes").await;
    // The table takes twelve batches of sources, which is a step and a bit, and then no more.
    let batches = AtomicUsize::new(0);
    world.meddle(move |_, _, request| {
        let is_batch = request["TransactItems"].as_array().is_some_and(|writes| writes.len() > 20);
        let fault = json!({ "__type": "com.amazonaws.dynamodb.v20120810#ValidationException" });
        (is_batch && batches.fetch_add(1, Ordering::SeqCst) >= 12).then(|| (400, fault.to_string().into_bytes()))
    });
    let job = start(&world, &path).await;
    let stopped = reaches(&world, &path, "stopped").await;
    assert_eq!(
        (&stopped["preview"]["counts"]["added"], &stopped["preview"]["counts"]["new"]),
        (&json!(240), &json!(60))
    );
    assert_eq!(world.team.get(&job).await.is(200)["error"], text(&stopped["error"]));

    world.stop_meddling();
    start(&world, &path).await;
    all_are_added_once(&world, &path, 300).await;
}

static GATE: Semaphore = Semaphore::const_new(1);

/// Lets one step of an import through for each permit at the gate.
struct Gated(Arc<dyn Worker>);

#[async_trait]
impl Worker for Gated {
    async fn handle(&self, message: &Envelope) -> lwd_platform::Result<()> {
        if message.kind == "import.add" {
            GATE.acquire().await.unwrap().forget();
        }
        self.0.handle(message).await
    }
}

#[tokio::test]
async fn a_cancelled_import_says_how_far_it_came() {
    let world = World::with_workers(|worker| Arc::new(Gated(worker))).await;
    let path = previewed(&world, 250, "yes").await;
    let job = start(&world, &path).await;
    let has_moved = |import: &Value| import["preview"]["counts"]["added"] == 240;
    eventually("a step", async || Some(world.team.get(&path).await.is(200)).filter(has_moved)).await;
    assert_eq!(world.team.get(&job).await.is(200)["progress"], "240 of 250 sources added");
    world.team.post(&format!("{job}/cancel"), json!({})).await.is(200);
    GATE.add_permits(10);
    assert_eq!(reaches(&world, &path, "stopped").await["error"], Value::Null);
    assert_eq!(world.team.list("/sources?limit=200").await.len(), 240);
}

#[tokio::test]
async fn first_checks_are_spread_out_and_every_source_gets_one() {
    let world = World::start().await;
    world.stop_the_clock();
    let path = previewed(&world, 14, "no").await;
    start(&world, &path).await;
    reaches(&world, &path, "done").await;
    for (seconds, checked) in [(0, 10), (11, 12), (60, 14)] {
        world.skip(Duration::from_secs(seconds));
        world.tick().await;
        world.quiet().await;
        let sources = world.team.list("/sources").await;
        assert_eq!(sources.iter().filter(|source| source["health"]["last_outcome"] == "baseline").count(), checked);
    }
}
