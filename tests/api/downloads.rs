//! A download address opens only while its reader still may.

use lwd_tests::{
    Client,
    matters::Matter,
    reviews::Party,
    text,
    tickets::{Ticket, changed_fee},
};
use serde_json::{Value, json};

use crate::{start, watch_fees};

/// An address that has been seen to work.
async fn address(client: &Client, route: &str, field: &str) -> Value {
    let url = client.get(route).await.is(200)[field].take();
    assert_eq!(client.download(&url).await.status, 200, "{route}");
    url
}

#[tokio::test]
async fn a_members_address_ends_with_their_session_their_role_or_their_place_in_a_matter() {
    let (deployment, team, site) = start().await;
    let (matter, editor) = (Matter::open(&team).await, team.colleague(&deployment, "editor").await);
    let document = matter.add("Suspected fraud.txt", b"Some words.").await;
    let route = document.path("/download");
    let (own, theirs) = (address(&team, &route, "url").await, address(&editor, &route, "url").await);
    assert!(!text(&own).contains("fraud"), "{own}");
    let (whole, other) = (text(&own), if text(&own).ends_with("AA") { "BA" } else { "AA" });
    team.download(&json!(format!("{}{other}", &whole[..whole.len() - 2]))).await.is(403);

    matter.edit(json!({ "restricted_to": [team.user_id().await] })).await.is(200);
    team.download(&theirs).await.is(403);
    assert_eq!(team.download(&own).await.bytes, b"Some words.");
    team.delete(&document.path("")).await.is(204);
    team.download(&own).await.is(403);

    let source = watch_fees(&team, &site).await;
    let snapshot = format!("/revisions/{}/snapshot", text(&source.read().await["latest_revision_id"]));
    let before = address(&editor, &snapshot, "download_url").await;
    let member = format!("/members/{}", editor.user_id().await);
    team.patch(&member, json!({ "role": "viewer" })).await.is(200);
    team.download(&before).await.is(403);
    let report = address(&editor, "/reports/changes/csv", "url").await;
    assert!(team.post(&format!("{member}/deactivate"), json!({})).await.status < 300);
    team.download(&report).await.is(403);

    let elsewhere = team.signed_in(&team.log_in().await.is(200));
    let (left, kept) =
        (address(&elsewhere, &snapshot, "download_url").await, address(&team, &snapshot, "download_url").await);
    elsewhere.post("/auth/logout", json!({})).await.is(204);
    assert_eq!([team.download(&left).await.status, team.download(&kept).await.status], [403, 200]);
    team.delete(&source.path("")).await.is(204);
    team.download(&kept).await.is(403);
}

#[tokio::test]
async fn a_guests_address_ends_with_their_invitation() {
    let (deployment, team, site) = start().await;
    let (matter, mail_to) = (Matter::open(&team).await, |to: &str| deployment.mail(to));
    let party = Party::admit(&matter, mail_to).await;
    let sent = party.upload("policy.txt", b"The policy.").await;
    let own = address(&party.client, &format!("/portal/documents/{sent}/download"), "url").await;
    team.delete(&matter.path(&format!("/guests/{}", party.id))).await.is(204);
    team.download(&own).await.is(403);

    let ticket = Ticket::open(&team, &changed_fee(&team, &site).await).await;
    let (guest, file) = (ticket.admit(mail_to).await, ticket.attach("circular.txt", b"The circular").await);
    let comment = ticket.comment(json!({ "body": "See this.", "internal": false, "attachment_ids": [file] })).await;
    let route = format!("/guest/comments/{}/attachments/{}", text(&comment["id"]), text(&file));
    let shared = address(&guest.client, &route, "url").await;
    team.delete(&ticket.path(&format!("/participants/{}", guest.id))).await.is(204);
    team.download(&shared).await.is(403);
}
