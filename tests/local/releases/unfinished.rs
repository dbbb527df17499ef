//! What was under way when af50a38 stopped is finished after the upgrade.

use lwd_context::Settings;
use lwd_platform::{
    access::Tenant,
    arrival::{Arrived, announced},
    work::{Envelope, Queue},
};
use lwd_tests::{
    each,
    matters::{Document, Matter},
    text,
    tickets::Ticket,
    world::World,
};
use serde_json::{Value, from_value, json};

use super::{answers_of, releases, reopen};
use crate::records::store::{Store, kind, record, with_record};

/// The ids of the uploads in its backup whose bytes never came, and of what they are for.
const ATTACHMENT: [&str; 2] = ["01a2cb114daf7789a203b209de357f58", "01a2cb114e21732cb8821321c3e3cace"];
const DOCUMENT: [&str; 3] =
    ["01a2cb114f2e774ca399ba8b7fe48800", "01a2cb1150df7610a887e8dc5c9d705a", "01a2cb1150df7610a887e8dd5c16ffb0"];

async fn upgraded() -> (World, Tenant) {
    let release = releases().join("af50a38");
    let tenant =
        json!({ "organisation": "01a2cb11131a73fc850ede234affd23e", "workspace": "01a2cb11131f76c2979ac3d68f4e4565" });
    (reopen(&release, &answers_of(&release)["email"], Settings::default()).await, from_value(tenant).unwrap())
}

#[tokio::test]
async fn uploads_that_were_begun_can_be_completed() {
    let (world, tenant) = upgraded().await;
    let scratch = world.monitor.scratch(&tenant).unwrap();

    let [ticket, upload] = ATTACHMENT;
    scratch.put(&format!("attachments/{upload}"), "twelve bytes".into()).await.unwrap();
    let comment = json!({ "body": "Here", "attachment_ids": [upload] });
    let posted = world.team.post(&format!("/tickets/{ticket}/comments"), comment).await.is(201);
    assert_eq!(posted["attachments"][0]["file_name"], "unused.txt");

    let [matter, id, upload] = DOCUMENT;
    let stem = format!("matters/{matter}/{upload}");
    scratch.put(&announced(&stem), "a".into()).await.unwrap();
    world.monitor.bookkeeping(&tenant).enqueue(&Arrived { stem }).commit().await.unwrap();
    let document = Document { client: world.team.client.clone(), id: id.to_owned() }.settled().await;
    assert_eq!(document["latest"]["file_name"], "unsent.txt");
}

#[tokio::test]
async fn numbers_go_on_and_reminders_in_its_form_are_sent() {
    let (world, tenant) = upgraded().await;
    let (team, due_date) = (&world.team, "2027-01-05");
    let highest = async |path| team.list(path).await.iter().filter_map(|it| it["number"].as_u64()).max().unwrap();
    let (tickets, matters) = (highest("/tickets").await, highest("/matters").await);
    // A date that has passed sets no reminder of its own.
    let revision = team.list("/tickets").await[0]["revision_id"].take();
    let ticket = Ticket::with(team, json!({ "revision_id": revision, "title": "Late", "due_date": due_date })).await;
    let matter = Matter::with(team, json!({ "title": "Late", "due_date": due_date })).await;
    assert!(highest("/tickets").await > tickets && highest("/matters").await > matters);

    for (kind, field, id) in [("reminder.due", "ticket_id", &ticket.id), ("reminder.matter", "matter_id", &matter.id)] {
        let message = json!({
            "id": id, "tenant": tenant, "queue": "notify", "kind": kind, "not_before": world.monitor.now(),
            "body": { field: id, "due_date": due_date },
        });
        let workers = lwd_app::workers(&world.monitor).unwrap();
        workers(Queue::Notify).handle(&from_value::<Envelope>(message).unwrap()).await.unwrap();
    }
    world.quiet().await;
    let is_new = |it: &Value| text(&it["title"]).to_lowercase().contains("due on 5 jan");
    let told: Vec<_> = team.list("/notifications").await.into_iter().filter(is_new).collect();
    let mut links = each(&told, "link");
    links.sort();
    assert_eq!(links, [matter.path(""), ticket.path("")]);
}

#[tokio::test]
async fn invitations_that_it_sent_count_towards_the_limit() {
    let (world, _) = upgraded().await;
    let store = Store::open(world.data.path());
    for item in store.items().iter().filter(|item| ["thread", "guest"].contains(&kind(item))) {
        let mut counted = record(item);
        counted["invitations"] = json!(199);
        store.put(&with_record(item, &counted));
    }
    for path in [format!("/tickets/{}/participants", ATTACHMENT[0]), format!("/matters/{}/guests", DOCUMENT[0])] {
        for status in [201, 409] {
            world.team.post(&path, json!({ "email": "late@example.com" })).await.is(status);
        }
    }
}
