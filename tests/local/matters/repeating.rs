use std::time::Duration;

use lwd_tests::{
    Team, array, each, fee_page,
    matters::Matter,
    reviews::{Opinion, Review, SALE, checklist},
};
use serde_json::json;

use crate::{faults::thrice, world::World};

#[tokio::test]
async fn work_on_matters_that_is_delivered_again_is_done_once() {
    let world = World::with_workers(thrice).await;
    let (team, source) = (
        &Team { client: world.team.client.clone(), email: String::new(), project: String::new() },
        world.source(&world.watch_fees(json!("weekly")).await),
    );
    let first = Matter::open(team).await;
    let (deed, review) = (first.add("deed.txt", SALE.as_bytes()).await, Review::start(&first).await);
    review
        .post("/evidence", json!({ "document_id": deed.id, "quote": "Kari Lund", "requirement_id": "R2" }))
        .await
        .is(201);
    let template =
        json!({ "name": "Flats", "requirements": checklist(), "document_ids": [deed.id], "review_id": review.id });
    let template = team.create("/review-templates", template).await;
    let started = team.post(&format!("/review-templates/{template}/batches"), json!({ "titles": ["Flat 1"] })).await;
    assert_eq!(team.job("/jobs", &started).await["status"], "done");
    world.quiet().await;
    let matters = team.list("/matters").await;
    assert_eq!(matters.len(), 2);
    let reviews = team.list(&format!("/matters/{}/reviews", each(&matters, "id")[0])).await;
    let copy = Review { client: team.client.clone(), id: each(&reviews, "id").concat() }.settled().await;
    assert_eq!([array(&copy["documents"]).len(), array(&copy["requirements"][1]["evidence"]).len()], [1, 1]);

    let opinion = Opinion::start(&first, json!({})).await;
    let subject = json!({ "kind": "finding", "review_id": review.id, "requirement_id": "R1" });
    let fact = source.revisions().await[0]["facts"][0]["name"].clone();
    team.create("/reliances", json!({ "subject": subject, "source_id": source.id, "fact_name": fact })).await;
    world.site.serve("/fees", fee_page(80));
    source.expect("changed").await;
    // A new reliance looks for changes that it missed after a minute.
    world.skip(Duration::from_mins(2));
    world.quiet().await;
    let read = opinion.read().await;
    assert_eq!(
        [array(&read["versions"]).len(), array(&read["reliances"]).len(), team.list("/reexaminations").await.len()],
        [1, 1, 2]
    );
    assert_eq!(each(&team.list("/notifications").await, "kind").iter().filter(|kind| **kind == "matter").count(), 2);
    assert!(team.list("/dead-letters").await.is_empty());
}
