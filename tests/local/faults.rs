//! The faults that DynamoDB and queues have, and SQLite never shows.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use async_trait::async_trait;
use lwd_local::table::Answer;
use lwd_platform::work::{Envelope, Worker};
use lwd_tests::{each, eventually, fee_page, text};
use serde_json::{Value, json};

use crate::world::World;

pub fn error(status: u16, kind: &str, mut body: Value) -> Option<Answer> {
    body["__type"] = json!(format!("com.amazonaws.dynamodb.v20120810#{kind}"));
    Some((status, body.to_string().into_bytes()))
}

fn cancelled(code: &str) -> Option<Answer> {
    error(400, "TransactionCanceledException", json!({ "CancellationReasons": [{ "Code": "None" }, { "Code": code }] }))
}

/// A fee that changes once gives one flagged revision, one notification and one mail.
async fn one_change_is_told_once(world: &World) {
    let source = world.source(&world.watch_fees(json!("daily")).await);
    world.site.serve("/fees", fee_page(80));
    source.expect("changed").await;
    world.quiet().await;
    assert_eq!(each(&source.checks().await, "outcome"), ["baseline", "changed"]);
    assert_eq!((source.revisions().await.len(), world.team.list("/changes").await.len()), (2, 1));
    assert_eq!((world.team.list("/notifications").await.len(), world.mail_count()), (1, 1));
    assert_eq!(world.team.list("/dead-letters").await, [Value::Null; 0]);
}

#[tokio::test]
async fn cancelled_transactions_are_tried_again() {
    let world = World::start().await;
    let injected = Arc::new(AtomicUsize::new(0));
    let counter = injected.clone();
    world.meddle(move |_, operation, _| {
        match (operation == "TransactWriteItems").then(|| counter.fetch_add(1, Ordering::SeqCst) % 3)? {
            0 => cancelled("TransactionConflict"),
            1 => cancelled("ThrottlingError"),
            _ => None,
        }
    });
    one_change_is_told_once(&world).await;
    assert!(injected.load(Ordering::SeqCst) > 20);
}

#[tokio::test]
async fn keys_that_a_batch_leaves_unprocessed_are_asked_for_again() {
    let world = World::start().await;
    for _ in 0..3 {
        world.watch_fees(json!("daily")).await;
    }
    world.meddle(|database, operation, request| {
        let mut request = request.clone();
        let keys = request.pointer_mut("/RequestItems/legalwatchdog/Keys")?.as_array_mut()?;
        let left = Some(keys.split_off(1)).filter(|left| !left.is_empty())?;
        let mut answer: Value =
            serde_json::from_slice(&database.answer(operation, request.to_string().as_bytes()).1).unwrap();
        answer["UnprocessedKeys"] = json!({ "legalwatchdog": { "Keys": left } });
        Some((200, answer.to_string().into_bytes()))
    });
    assert_eq!(world.team.list("/sources").await.len(), 3);
}

#[tokio::test]
async fn throttling_is_ridden_out_or_else_is_a_503_that_stores_nothing() {
    let world = World::start().await;
    let throttled = || error(400, "ProvisionedThroughputExceededException", json!({ "message": "Slow down" }));
    let mut first = true;
    world.meddle(move |_, operation, _| {
        (operation == "TransactWriteItems" && std::mem::take(&mut first)).then(throttled)?
    });
    world.team.create("/projects", json!({ "name": "Tax" })).await;

    world.meddle(move |_, operation, _| (operation == "TransactWriteItems").then(throttled)?);
    let problem = world.team.post("/projects", json!({ "name": "Customs" })).await.is(503);
    assert!(!problem.to_string().contains("Slow down"));
    assert_eq!(each(&world.team.list("/projects").await, "name"), ["Immigration", "Tax"]);
}

#[tokio::test]
async fn a_commit_whose_answer_is_lost_is_not_made_twice() {
    let world = World::start().await;
    let mut first = true;
    world.meddle(move |database, operation, request| {
        (operation == "TransactWriteItems" && std::mem::take(&mut first))
            .then(|| database.answer(operation, request.to_string().as_bytes()))?;
        error(500, "InternalServerError", json!({}))
    });
    world.team.create("/projects", json!({ "name": "Tax" })).await;
    assert_eq!(each(&world.team.list("/projects").await, "name"), ["Immigration", "Tax"]);
}

#[tokio::test]
async fn a_stale_index_neither_checks_a_source_twice_nor_lists_a_deleted_one() {
    let mut world = World::start().await;
    let id = world.watch_fees(json!("hourly")).await;
    world.pass(Duration::from_mins(61)).await;
    // Each index partition goes on giving the first answer that it gave.
    let mut frozen = std::collections::HashMap::new();
    world.meddle(move |database, operation, request| {
        let partition =
            request.get("IndexName").map(|_| request["ExpressionAttributeValues"][":partition"].to_string())?;
        Some(
            frozen
                .entry(partition)
                .or_insert_with(|| database.answer(operation, request.to_string().as_bytes()))
                .clone(),
        )
    });
    assert_eq!(world.tick().await, 1);
    world.quiet().await;
    assert_eq!((world.tick().await, world.source(&id).checks().await.len()), (0, 2));

    assert_eq!(world.team.list("/sources").await.len(), 1);
    world.team.delete(&format!("/sources/{id}")).await.is(204);
    assert!(world.team.list("/sources").await.is_empty());
}

/// Handles every message twice at once, and once more afterwards.
struct Thrice(Arc<dyn Worker>);

#[async_trait]
impl Worker for Thrice {
    async fn handle(&self, message: &Envelope) -> lwd_platform::Result<()> {
        tokio::try_join!(self.0.handle(message), self.0.handle(message))?;
        self.0.handle(message).await
    }
}

pub fn thrice(worker: Arc<dyn Worker>) -> Arc<dyn Worker> {
    Arc::new(Thrice(worker))
}

#[tokio::test]
async fn messages_that_are_delivered_again_do_nothing_twice() {
    one_change_is_told_once(&World::with_workers(thrice).await).await;
}

#[tokio::test]
async fn work_that_keeps_failing_is_set_aside_fails_its_check_and_can_be_retried() {
    let world = World::start().await;
    let source = world.source(&world.watch_fees(json!("daily")).await);
    let attempts = Arc::new(Mutex::new(0));
    let counted = attempts.clone();
    let refuse_writing = move |kind: &'static str| {
        let counted = counted.clone();
        move |_: &_, _: &str, request: &Value| {
            request
                .get("TransactItems")?
                .to_string()
                .contains(&format!("\"kind\":{{\"S\":\"{kind}\"}}"))
                .then(|| *counted.lock().unwrap() += 1)?;
            error(400, "ValidationException", json!({}))
        }
    };
    world.meddle(refuse_writing("revision"));
    world.site.serve("/fees", fee_page(80));
    assert!(text(&source.expect("failed").await["reason"]).contains("on our side"));
    assert_eq!(*attempts.lock().unwrap(), lwd_platform::work::MAX_ATTEMPTS);

    world.meddle(refuse_writing("notification"));
    source.expect("changed").await;
    let both = async || Some(world.team.list("/dead-letters").await).filter(|dead| dead.len() == 2);
    let dead = eventually("two dead letters", both).await;
    assert_eq!((each(&dead, "kind"), world.mail_count()), (vec!["revision.changed", "check.extract"], 0));

    world.stop_meddling();
    world.team.post(&format!("/dead-letters/{}/retry", text(&dead[0]["id"])), json!({})).await.is(202);
    world.quiet().await;
    assert_eq!((world.mail_count(), world.team.list("/dead-letters").await.len()), (1, 1));
}
