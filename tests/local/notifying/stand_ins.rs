use lwd_tests::{
    Reply, Team, each, mail_in,
    matters::Matter,
    text,
    tickets::{Ticket, changed_fee},
};
use serde_json::json;

use super::{DAY, change_fee, choose, go_to, news, watching};
use crate::{faults::thrice, world::World};

async fn deactivate(world: &World, person: &Team) {
    world.team.post(&format!("/members/{}/deactivate", person.user_id().await), json!({})).await.is(200);
}

/// The kinds of a person's notifications, oldest first.
async fn kinds(world: &World, person: &Team) -> Vec<String> {
    world.quiet().await;
    let person = Team::signing_in(&world.team, &person.email).await;
    each(&person.notifications(0).await, "kind").into_iter().map(str::to_owned).collect()
}

#[tokio::test]
async fn the_news_of_a_project_that_nobody_watches_goes_to_the_managers() {
    let (world, source) = watching(World::with_workers(thrice).await).await;
    let colleague = async |role| world.team.colleague(world.data.path(), role).await;
    let (watcher, manager, editor) = (colleague("viewer").await, colleague("manager").await, colleague("editor").await);
    let unwatched = async || {
        let project = editor.get(&format!("/projects/{}", editor.project)).await.is(200);
        assert_eq!(editor.list("/projects").await[0]["unwatched"], project["unwatched"]);
        project["unwatched"] == true
    };
    choose(&watcher, "in_app").await;
    choose(&world.team, "off").await;
    change_fee(&world, &source, 500).await;
    assert!(!unwatched().await && kinds(&world, &manager).await.is_empty());

    deactivate(&world, &watcher).await;
    assert!(unwatched().await);
    change_fee(&world, &source, 5000).await;
    let [mail] = &news(&world, &manager.email)[..] else { panic!("there should be one mail") };
    assert!(mail.subject.contains("5000 EUR") && mail.text.contains("Nobody watches this project"), "{}", mail.text);
    assert!(!mail.text.contains("because you watch"), "{}", mail.text);
    world.site.serve("/fees", Reply::status(404));
    for _ in 0..3 {
        world.source(&source).expect("failed").await;
    }
    for person in [&manager, &world.team] {
        assert_eq!(kinds(&world, person).await, ["change", "source_failing"]);
    }
    assert!(kinds(&world, &editor).await.is_empty() && news(&world, &world.team.email).is_empty());

    choose(&editor, "at_once").await;
    change_fee(&world, &source, 600).await;
    assert!(!unwatched().await);
    assert_eq!((kinds(&world, &editor).await.len(), kinds(&world, &manager).await.len()), (2, 2));
}

#[tokio::test]
async fn news_of_work_whose_people_have_left_is_told_and_stays_within_a_matters_wall() {
    let mut world = World::with_workers(thrice).await;
    let colleague = async |role| world.team.colleague(world.data.path(), role).await;
    let (leaver, manager, partner) = (colleague("editor").await, colleague("manager").await, colleague("editor").await);
    let (gone, stays) = (leaver.user_id().await, partner.user_id().await);
    let due = world.monitor.now() + 4 * DAY;
    let due_date = &due.to_string()[..10];
    let revision = changed_fee(&world.team, &world.site).await;
    let ticket = Ticket::with(&leaver, json!({ "revision_id": revision, "due_date": due_date })).await;
    ticket.comment(json!({ "body": "A note to myself." })).await;
    let mut matters = Vec::new();
    for (title, people) in [("Lease", json!([])), ("Walrus", json!([gone, stays])), ("Narwhal", json!([gone]))] {
        let matter = Matter::with(&leaver, json!({ "title": title, "due_date": due_date })).await;
        matter.edit(json!({ "restricted_to": people })).await.is(200);
        matters.push(matter.path(""));
    }
    assert!(kinds(&world, &manager).await.is_empty());
    choose(&world.team, "involved").await;
    deactivate(&world, &leaver).await;

    go_to(&mut world, due).await;
    ticket.held_by(&world.team).comment(json!({ "body": "Who has this now?" })).await;
    let told = async |person: &Team| {
        let mut kinds = kinds(&world, person).await;
        kinds.sort();
        let all = Team::signing_in(&world.team, &person.email).await.list("/notifications").await;
        let matter = all.iter().find(|it| it["kind"] == "matter").map(|it| text(&it["link"]).to_owned());
        let mail: String = mail_in(world.data.path(), &person.email).into_iter().map(|mail| mail.text).collect();
        (kinds, matter.unwrap(), format!("{}{mail}", json!(all)))
    };
    let (of_manager, of_partner, of_owner) = (told(&manager).await, told(&partner).await, told(&world.team).await);
    assert_eq!([of_manager.1, of_partner.1], matters[..2]);
    assert_eq!(of_manager.0, ["due", "matter", "reply"]);
    assert_eq!(of_partner.0, ["matter"]);
    assert_eq!(of_owner.0, ["attention", "change", "due", "matter"]);
    assert_eq!(of_owner.2.matches("None of the people to whom it is restricted").count(), 2, "{}", of_owner.2);
    assert!([of_manager.2, of_owner.2].iter().all(|all| !all.contains("Walrus") && !all.contains("Narwhal")));
}
