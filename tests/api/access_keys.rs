//! API keys, and what they read.

use lwd_tests::{Answer, Client, Team, array, each, eventually, fee_page, text};
use reqwest::Method;
use serde_json::{Value, json};

use crate::{start, watch_fees};

async fn read(client: &Client, key: &Value, path: &str, known: &str) -> Answer {
    let request = client.request(Method::GET, &format!("/external{path}")).header("x-api-key", text(&key["key"]));
    Answer::to(if known.is_empty() { request } else { request.header("if-none-match", known) }).await
}

#[tokio::test]
async fn a_key_is_shown_once_reads_facts_with_etags_and_stops_when_revoked() {
    let (deployment, team, site) = start().await;
    let (anyone, source) = (deployment.client(), watch_fees(&team, &site).await);
    team.post("/api-keys", json!({ "name": " " })).await.refuses("name");
    let key = team.post("/api-keys", json!({ "name": "Portal" })).await.is(201);
    assert!(team.list("/api-keys").await[0]["last_used_at"].is_null());

    let sources = read(&anyone, &key, "/sources", "").await.is(200);
    assert_eq!(each(array(&sources["items"]), "id"), [&source.id]);
    let latest = source.path("/latest");
    let first = read(&anyone, &key, &latest, "").await;
    assert!(text(&first.is(200)["facts"][0]["quote"]).contains("60"));
    let tag = first.header("etag");
    for known in [tag.to_owned(), format!("\"other\", W/{tag}")] {
        let again = read(&anyone, &key, &latest, &known).await;
        assert_eq!((again.status, again.header("etag"), again.bytes.len()), (304, tag, 0));
    }
    site.serve("/fees", fee_page(80));
    source.expect("changed").await;
    assert!(text(&read(&anyone, &key, &latest, tag).await.is(200)["facts"][0]["quote"]).contains("80"));
    let history = read(&anyone, &key, &source.path("/revisions"), "").await.is(200);
    let flags: Vec<_> = array(&history["items"]).iter().map(|revision| &revision["was_change_detected"]).collect();
    assert_eq!(flags, [true, false]);

    let listed = team.list("/api-keys").await;
    assert!(listed[0]["last_used_at"].is_string());
    let secret = text(&key["key"]).rsplit('_').next().unwrap();
    assert!(!json!([listed, team.list("/audit").await]).to_string().contains(secret));
    let guessed = json!({ "key": text(&key["key"]).replace(secret, &"0".repeat(secret.len())) });
    read(&anyone, &guessed, &latest, "").await.is(401);

    team.delete(&format!("/api-keys/{}", text(&key["id"]))).await.is(204);
    read(&anyone, &key, &latest, "").await.is(401);
    assert!(team.list("/api-keys").await.is_empty());
}

#[tokio::test]
async fn a_cursor_gives_each_change_once_and_only_of_the_keys_projects() {
    let (deployment, team, site) = start().await;
    let (anyone, open) = (deployment.client(), watch_fees(&team, &site).await);
    let project = team.create("/projects", json!({ "name": "Confidential" })).await;
    let closed = watch_fees(&Team { client: team.client.clone(), email: team.email.clone(), project }, &site).await;
    team.post("/api-keys", json!({ "name": "None", "project_ids": [] })).await.refuses("project_ids");
    let foreign = Team::on(&deployment).await.project;
    team.post("/api-keys", json!({ "name": "Theirs", "project_ids": [foreign] })).await.is(404);
    let key = team.post("/api-keys", json!({ "name": "One", "project_ids": [team.project] })).await.is(201);

    assert_eq!(each(array(&read(&anyone, &key, "/sources", "").await.is(200)["items"]), "id"), [&open.id]);
    for rest in ["", "/latest", "/revisions"] {
        read(&anyone, &key, &closed.path(rest), "").await.is(404);
    }
    let mut cursor = read(&anyone, &key, "/changes", "").await.is(200)["resume_cursor"].clone();
    let mut expected = Vec::new();
    for fee in [80, 95] {
        site.serve("/fees", fee_page(fee));
        closed.expect("changed").await;
        expected.push(text(&open.expect("changed").await["revision_id"]).to_owned());
        let since =
            async |cursor: &Value| read(&anyone, &key, &format!("/changes?cursor={}", text(cursor)), "").await.is(200);
        let news =
            eventually("the change", async || Some(since(&cursor).await).filter(|page| page["items"] != json!([])))
                .await;
        assert_eq!(each(array(&news["items"]), "id"), [expected.last().unwrap()]);
        cursor = news["resume_cursor"].clone();
        let nothing = since(&cursor).await;
        assert_eq!((&nothing["items"], &nothing["resume_cursor"]), (&json!([]), &cursor));
    }
    let first = read(&anyone, &key, "/changes?limit=1", "").await.is(200);
    let second = read(&anyone, &key, &format!("/changes?cursor={}", text(&first["next_cursor"])), "").await.is(200);
    assert_eq!([text(&first["items"][0]["id"]), text(&second["items"][0]["id"])], expected.as_slice());
}
