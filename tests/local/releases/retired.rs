//! Kinds of work and of record that af50a38 wrote, and that no code makes now.

use std::time::Duration;

use lwd_context::Settings;
use lwd_platform::{
    access::Tenant,
    work::{Queue, Work},
};
use lwd_tests::{each, text};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{answers_of, releases, reopen};
use crate::records::store::Store;

#[derive(Serialize, Deserialize)]
struct Upgrade(Value);

impl Work for Upgrade {
    const KIND: &'static str = "organisation.upgrade";
    const QUEUE: Queue = Queue::Jobs;
}

#[derive(Serialize, Deserialize)]
struct CatchUp(Value);

impl Work for CatchUp {
    const KIND: &'static str = "reports.catch_up";
    const QUEUE: Queue = Queue::Notify;
}

#[tokio::test]
async fn retired_work_is_dropped_and_retired_records_leave_with_their_organisation() {
    let release = releases().join("af50a38");
    let world = reopen(&release, &answers_of(&release)["law"]["email"], Settings::default()).await;
    let (team, id) = (&world.team, world.team.organisation_id().await);
    let tenant = Tenant::whole(id.parse().unwrap());
    (world.monitor.bookkeeping(&tenant).enqueue(&CatchUp(json!({ "cursor": null, "done": false }))))
        .enqueue_at(&Upgrade(json!({})), world.monitor.now() + Duration::from_mins(1))
        .commit()
        .await
        .unwrap();
    world.skip(Duration::from_mins(2));
    assert_eq!(world.monitor.fire_timers().await.unwrap(), 1);
    world.quiet().await;
    assert_eq!(each(&team.list("/dead-letters").await, "kind"), [""; 0]);

    let export = team.export_all().await;
    assert_eq!(export.records("source").len(), team.list("/sources").await.len());
    assert_eq!(export.records("tally-catch-up"), [json!({ "cursor": null, "done": true })]);

    let store = Store::open(world.data.path());
    let own = || store.items().iter().filter(|item| text(&item["pk"]["S"]).starts_with(&format!("O#{id}"))).count();
    assert!(own() > 0);
    team.delete_organisation().await;
    assert_eq!(own(), 0);
}
