//! Making a ticket, editing it and resolving it.

use futures::future::join_all;
use lwd_tests::{
    Team, text,
    tickets::{Ticket, change_fee, changed_fee},
};
use serde_json::json;

use super::{lists, story, with_ticket};
use crate::{start, watch_fees};

#[tokio::test]
async fn a_ticket_goes_from_one_click_to_a_stated_resolution_and_outlasts_its_source() {
    let (_deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;
    let revision = change_fee(&source, &site, "/fees", 80).await;
    let ticket = Ticket::open(&team, &revision).await;
    let made = ticket.read().await;
    assert!(text(&made["title"]).contains("60 EUR → 80 EUR"), "{made}");
    assert_eq!((&made["number"], &made["status"], &made["priority"]), (&json!(1), &json!("open"), &json!("high")));
    assert_eq!(team.post("/tickets", json!({ "revision_id": revision })).await.is(200)["id"], ticket.id);

    let plan = json!({
        "status": "in_progress", "priority": "urgent", "assignee_id": team.user_id().await,
        "due_date": "2020-03-01", "labels": ["Fees", " fees ", "", "Clients"],
    });
    let planned = ticket.edit(plan).await.is(200);
    assert_eq!((&planned["labels"], &planned["overdue"]), (&json!(["Fees", "Clients"]), &json!(true)));
    ticket.edit(json!({ "status": "resolved", "resolution": " " })).await.refuses("resolution");
    ticket.edit(json!({ "status": "reopened" })).await.refuses("status");
    let resolved = ticket.resolve("Clients were told.").await;
    assert_eq!((&resolved["resolution"]["by"]["email"], &resolved["overdue"]), (&json!(team.email), &json!(false)));
    ticket.edit(json!({ "resolution": "Nobody was told." })).await.refuses("resolution");
    let reopened = ticket.edit(json!({ "status": "open", "assignee_id": null })).await.is(200);
    assert_eq!((&reopened["status"], &reopened["resolution"]), (&json!("reopened"), &json!(null)));
    assert_eq!((&reopened["assignee"], &reopened["due_date"]), (&json!(null), &json!("2020-03-01")));

    let assigned = format!("assigned it to {}", text(&made["created_by"]["name"]));
    let expected = [
        "made this ticket",
        "changed the priority from high to urgent",
        &assigned,
        "set the due date to 1 March 2020",
        "added the labels “Fees”, “Clients”",
        "marked it as in progress",
        "resolved it",
        "reopened it",
        "left it unassigned",
    ];
    assert_eq!(story(&ticket, "").await, expected);
    let timeline = team.list(&ticket.path("/timeline")).await;
    assert_eq!(timeline[2]["event"]["resolution"], "Clients were told.");

    team.delete(&format!("/projects/{}", team.project)).await.is(204);
    assert_eq!(ticket.read().await["source"]["deleted"], true);
    assert_eq!(team.get(&ticket.path("/change")).await.is(200)["changes"][0]["after"], "The visa fee is 80 EUR.");
    team.post("/tickets", json!({ "revision_id": revision, "title": "Too late" })).await.is(404);
}

#[tokio::test]
async fn rivals_get_numbers_without_gaps_and_never_overwrite_each_other() {
    let (_deployment, team, site) = start().await;
    let revision = changed_fee(&team, &site).await;
    let clicks = join_all((0..3).map(|_| team.post("/tickets", json!({ "revision_id": revision })))).await;
    assert_eq!(clicks.iter().filter(|click| click.status == 201).count(), 1);
    assert!(clicks.iter().all(|click| click.body["number"] == 1));

    let titled = json!({ "revision_id": revision, "title": "Tell the clients" });
    let made = join_all((0..6).map(|_| team.post("/tickets", titled.clone()))).await;
    let mut numbers: Vec<_> = made.iter().map(|answer| answer.is(201)["number"].as_u64().unwrap()).collect();
    numbers.sort_unstable();
    assert_eq!(numbers, [2, 3, 4, 5, 6, 7]);

    // A comment is no edit, and makes none clash.
    let ticket = Ticket { client: team.client.clone(), id: text(&clicks[0].body["id"]).to_owned() };
    ticket.comment(json!({ "body": "On it" })).await;
    let path = ticket.path("");
    let edits = join_all(["Mine", "Yours", "Theirs"].map(|it| team.patch(&path, json!({ "version": 1, "title": it }))));
    let (won, lost): (Vec<_>, Vec<_>) = edits.await.into_iter().partition(|edit| edit.status == 200);
    assert_eq!((won.len(), &ticket.read().await["title"]), (1, &won[0].body["title"]));
    assert!(lost.iter().all(|edit| edit.is(409)["type"] == "urn:legalwatchdog:raced"));
    team.patch(&path, json!({ "title": "Blind" })).await.refuses("version");
}

#[tokio::test]
async fn bad_input_and_lesser_roles_are_refused_and_change_nothing() {
    let (deployment, team, ticket) = with_ticket().await;
    let (before, stranger) = (ticket.read().await, Team::on(&deployment).await);
    let refused = [
        ("title", json!("x".repeat(201))),
        ("priority", json!("whenever")),
        ("assignee_id", json!(stranger.user_id().await)),
        ("due_date", json!("2027-02-30")),
        ("due_date", json!("0027-02-03")),
        ("labels", json!(vec!["label"; 21])),
    ];
    for (field, value) in refused {
        ticket.edit(json!({ field: value })).await.refuses(field);
        team.post("/tickets", json!({ "revision_id": before["revision_id"], field: value })).await.refuses(field);
    }
    stranger.post("/tickets", json!({ "revision_id": before["revision_id"] })).await.is(404);
    stranger.get(&ticket.path("/comments")).await.is(404);

    let contributor = ticket.held_by(&team.colleague(&deployment, "contributor").await);
    contributor.edit(json!({ "title": "Mine" })).await.is(403);
    contributor.client.post(&ticket.path("/participants"), json!({ "email": "a@example.com" })).await.is(403);
    assert_eq!(ticket.read().await, before);
    contributor.comment(json!({ "body": "This I may do" })).await;
    lists(&team, "/tickets", "id", &[&ticket.id]).await;
}
