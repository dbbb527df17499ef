use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use async_trait::async_trait;
use lwd_platform::{
    Result,
    work::{Envelope, Worker},
};
use lwd_tests::{
    each,
    matters::Matter,
    reviews::{Opinion, Review},
    tickets::change_fee,
    world::World,
};
use serde_json::json;

static MESSAGES: Mutex<Vec<Envelope>> = Mutex::new(Vec::new());

struct Listening(Arc<dyn Worker>);

#[async_trait]
impl Worker for Listening {
    async fn handle(&self, message: &Envelope) -> Result<()> {
        MESSAGES.lock().unwrap().push(message.clone());
        self.0.handle(message).await
    }
}

#[tokio::test]
async fn no_event_or_queued_work_has_a_restricted_matters_words_and_its_people_are_still_told() {
    let world = World::with_workers(|worker| Arc::new(Listening(worker))).await;
    let (team, source) = (&world.team, world.source(&world.watch_fees(json!("weekly")).await));
    let colleague = team.colleague(world.data.path(), "manager").await;
    let (me, other) = (team.user_id().await, colleague.user_id().await);
    Matter::with(team, json!({ "title": "Open to all", "assignee_id": other })).await;
    let matter =
        Matter::with(team, json!({ "title": "Zanzibar", "restricted_to": [me, other], "assignee_id": other })).await;
    matter.add("Zanzibar.txt", b"Stamp duty was paid in Zanzibar.").await;
    let review = Review::start(&matter).await;
    team.create(&review.path("/requests"), json!({ "message": "More on Zanzibar" })).await;
    let opinion = Opinion::start(&matter, json!({ "title": "On Zanzibar" })).await;
    let subject = json!({ "kind": "opinion", "opinion_id": opinion.id });
    let fact = source.revisions().await[0]["facts"][0]["name"].clone();
    team.create("/reliances", json!({ "subject": subject, "source_id": source.id, "fact_name": fact })).await;
    change_fee(&source, &world.site, "/fees", 80).await;
    world.skip(Duration::from_mins(2));
    world.quiet().await;

    let messages = MESSAGES.lock().unwrap().clone();
    assert_eq!(messages.iter().find(|message| message.body.to_string().contains("Zanzibar")), None);
    for kind in ["matter.assigned", "review.revision_requested", "reliance.changed"] {
        let event = messages.iter().find(|it| it.kind == kind && it.body["matter"]["id"] == matter.id).expect(kind);
        assert_eq!(event.body["matter"], json!({ "id": matter.id, "reference": "", "title": "", "restricted": true }));
        assert_eq!([&event.body["headline"], &event.body["quote"]], [&json!(""), &json!(null)]);
    }
    assert!(messages.iter().any(|message| message.body["matter"]["title"] == "Open to all"));
    let told = colleague.list("/notifications?q=zanzibar").await;
    assert!(each(&told, "title").iter().any(|title| title.starts_with("Opinion “On Zanzibar")), "{told:?}");
}

#[tokio::test]
async fn a_purged_matter_keeps_its_wall_in_the_audit_trail_and_an_open_one_stays_open() {
    let mut world = World::start().await;
    let admin = world.team.colleague(world.data.path(), "admin").await;
    for (title, people) in [("Zanzibar", json!([admin.user_id().await])), ("Kestrel", json!([]))] {
        let matter = Matter::with(&admin, json!({ "title": title, "restricted_to": people })).await;
        matter.add(&format!("{title}.txt"), b"A memo.").await;
        admin.delete(&matter.path("")).await.is(204);
    }
    world.pass(Duration::from_hours(91 * 24)).await;
    world.tick().await;
    world.quiet().await;

    let admin = admin.signed_in(&admin.log_in().await.is(200));
    assert_eq!(world.team.list("/audit?action=matter.purged").await.len(), 2);
    let (inside, open) = (admin.list("/audit?q=zanzibar").await, world.team.list("/audit?q=kestrel").await);
    assert!(each(&inside, "action").contains(&"document.read") && each(&open, "action").contains(&"document.read"));
    assert!(world.team.list("/audit?q=zanzibar").await.is_empty());
    assert_eq!(world.team.export_all().await.mention("Zanzibar"), None);
}
