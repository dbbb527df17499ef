use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use lwd_tests::{matters::Matter, reviews::Opinion, tickets::change_fee, world::World};
use serde_json::json;

#[tokio::test]
async fn a_reliance_that_is_not_yet_in_the_index_still_learns_of_a_change() {
    let world = World::start().await;
    let (team, source) = (&world.team, world.source(&world.watch_fees(json!("weekly")).await));
    let opinion = Opinion::start(&Matter::open(team).await, json!({})).await;
    let subject = json!({ "kind": "opinion", "opinion_id": opinion.id });
    let fact = source.revisions().await[0]["facts"][0]["name"].clone();
    team.create("/reliances", json!({ "subject": subject, "source_id": source.id, "fact_name": fact })).await;

    // DynamoDB's indexes lag, and the embedded table's never do.
    let was_missed = Arc::new(AtomicBool::new(false));
    let (index, missing) = (format!("RELIANCES#{}", source.id), was_missed.clone());
    world.meddle(move |_, operation, request| {
        (operation == "Query" && request.to_string().contains(&index)).then(|| {
            missing.store(true, Ordering::SeqCst);
            (200, json!({ "Items": [], "Count": 0, "ScannedCount": 0 }).to_string().into())
        })
    });
    let revision = change_fee(&source, &world.site, "/fees", 80).await;
    world.skip(Duration::from_mins(2));
    world.quiet().await;

    assert!(was_missed.load(Ordering::SeqCst));
    let flagged = team.list("/reexaminations").await;
    assert_eq!(flagged.len(), 1);
    let moved = &flagged[0]["change"];
    assert_eq!(moved["revision_id"], revision);
    assert_eq!([&moved["old_value"], &moved["new_value"]], ["60 EUR", "80 EUR"]);
}
