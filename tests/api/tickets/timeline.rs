//! Comments, mentions, files and later changes, in one order.

use futures::future::join_all;
use lwd_tests::{
    array, each, eventually, text,
    tickets::{Ticket, change_fee, changed_fee},
};
use serde_json::json;

use super::{story, with_ticket};
use crate::{start, watch_fees};

#[tokio::test]
async fn later_changes_of_the_source_stand_among_the_comments_on_any_size_of_page() {
    let (_deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;
    change_fee(&source, &site, "/fees", 70).await;
    let ticket = Ticket::open(&team, &change_fee(&source, &site, "/fees", 80).await).await;
    ticket.comment(json!({ "body": "**First**" })).await;
    change_fee(&source, &site, "/fees", 90).await;
    changed_fee(&team, &site).await;
    ticket.comment(json!({ "body": "Second", "internal": true })).await;
    change_fee(&source, &site, "/fees", 95).await;

    let whole = story(&ticket, "").await;
    let endings = ["made this ticket", "said **First**", "80 EUR → 90 EUR", "said Second", "90 EUR → 95 EUR"];
    assert!(whole.len() == 5 && whole.iter().zip(endings).all(|(told, words)| told.contains(words)), "{whole:?}");
    assert_eq!((story(&ticket, "?limit=1").await, story(&ticket, "?limit=2").await), (whole.clone(), whole));
    assert_eq!(each(&team.list(&ticket.path("/comments?limit=1")).await, "body"), ["Second", "**First**"]);

    join_all((0..6).map(|number| ticket.comment(json!({ "body": format!("At once, {number}") })))).await;
    assert_eq!(ticket.read().await["comment_count"], 8);
}

#[tokio::test]
async fn mentions_call_people_and_an_edit_keeps_what_was_said_before() {
    let (deployment, team, ticket) = with_ticket().await;
    let (editor, viewer) = (team.colleague(&deployment, "editor").await, team.colleague(&deployment, "viewer").await);
    eventually("the roster", async || (team.list("/members").await.len() == 3).then_some(())).await;
    let first = format!("@the EDITOR, see {} and @The viewers", viewer.email);
    let comment = ticket.comment(json!({ "body": first })).await;
    assert_eq!(each(array(&comment["mentions"]), "text"), ["@the EDITOR"]);
    assert_eq!(each(&editor.notifications(1).await, "kind"), ["mention"]);

    let path = ticket.path(&format!("/comments/{}", text(&comment["id"])));
    let second = format!("@The editor and @{}: urgent", viewer.email);
    editor.patch(&path, json!({ "version": 1, "body": "Words in your mouth" })).await.is(403);
    assert_eq!(team.patch(&path, json!({ "version": 1, "body": second })).await.is(200)["edits"], 1);
    team.patch(&path, json!({ "version": 1, "body": "From a stale tab" })).await.is(409);
    team.patch(&path, json!({ "version": 2, "body": "" })).await.refuses("body");
    team.patch(&path, json!({ "version": 2, "body": "Never mind" })).await.is(200);
    assert_eq!(each(&viewer.list(&format!("{path}/versions")).await, "body"), [&second, &first]);
    assert_eq!(each(&viewer.notifications(1).await, "kind"), ["mention"]);

    ticket.comment(json!({ "body": "Any news?" })).await;
    assert_eq!(each(&editor.notifications(2).await, "kind"), ["mention", "reply"]);
    viewer.post(&ticket.path("/comments"), json!({ "body": "May I?" })).await.is(403);
    team.post(&ticket.path("/comments"), json!({ "body": "x".repeat(20_001) })).await.refuses("body");
}

#[tokio::test]
async fn a_file_is_kept_as_it_was_when_its_comment_was_posted() {
    let (_deployment, team, ticket) = with_ticket().await;
    let (begin, comments) = (ticket.path("/attachments"), ticket.path("/comments"));
    team.post(&begin, json!({ "file_name": "huge.pdf", "size": (25 << 20) + 1 })).await.refuses("size");
    let upload = team.post(&begin, json!({ "file_name": "Gebühr.html", "size": 10 })).await.is(201);
    let comment = json!({ "body": "", "attachment_ids": [upload["id"]] });
    team.post(&comments, comment.clone()).await.refuses("attachment_ids");

    let send = |bytes: &'static str| lwd_tests::Answer::to(team.http.put(text(&upload["upload_url"])).body(bytes));
    send("<b>one</b>").await.is(200);
    let posted = ticket.comment(comment.clone()).await;
    team.post(&comments, comment).await.refuses("attachment_ids");
    send("<b>two</b>").await;

    let link = format!("{comments}/{}/attachments/{}", text(&posted["id"]), text(&upload["id"]));
    let file = team.download(&team.get(&link).await.is(200)["url"]).await;
    assert_eq!((&file.bytes[..], &posted["attachments"][0]["file_name"]), (&b"<b>one</b>"[..], &json!("Gebühr.html")));
    assert!(file.header("content-disposition").starts_with("attachment"), "{:?}", file.headers);
}
