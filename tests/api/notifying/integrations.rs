use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use lwd_tests::{
    Reply, Site, Team, Visit, array, each, eventually, text,
    tickets::{Ticket, change_fee, changed_fee},
};
use ring::hmac;
use serde_json::{Value, json};

use crate::{start, watch_fees};

/// Adds an integration that posts to `path` of the site, which accepts.
async fn connect(team: &Team, site: &Site, path: &str, mut settings: Value) -> Value {
    (settings["name"], settings["url"]) = (json!("Alerts"), json!(site.serve(path, Reply::of("text/plain", "ok"))));
    team.post("/integrations", settings).await.is(201)
}

fn route(integration: &Value, rest: &str) -> String {
    format!("/integrations/{}{rest}", text(&integration["id"]))
}

async fn posts(site: &Site, path: &str, count: usize) -> Vec<Visit> {
    eventually("posts", async || Some(site.visits(path)).filter(|posts| posts.len() >= count)).await
}

fn body(post: &Visit) -> Value {
    assert_eq!(post.headers["content-type"], "application/json");
    post.body.parse().unwrap()
}

/// As a receiver of Standard Webhooks checks it.
fn is_signed(post: &Visit, secret: &Value) -> bool {
    let header = |name: &str| post.headers[name].to_str().unwrap();
    let sent: i64 = header("webhook-timestamp").parse().unwrap();
    assert!((jiff::Timestamp::now().as_second() - sent).abs() < 300);
    let key = hmac::Key::new(hmac::HMAC_SHA256, &BASE64.decode(text(secret).strip_prefix("whsec_").unwrap()).unwrap());
    let tag = hmac::sign(&key, format!("{}.{sent}.{}", header("webhook-id"), post.body).as_bytes());
    header("webhook-signature").split(' ').any(|signature| signature == format!("v1,{}", BASE64.encode(tag)))
}

#[tokio::test]
async fn a_webhook_is_signed_carries_a_tickets_story_without_its_notes_and_keeps_its_secrets() {
    let (_deployment, team, site) = start().await;
    let path = "/hooks/private-path";
    let events = ["revision.changed", "ticket.created", "ticket.commented", "ticket.resolved", "ticket.reopened"];
    let hook = connect(&team, &site, path, json!({ "kind": "webhook", "events": events })).await;
    let tax = team.create("/projects", json!({ "name": "Tax" })).await;
    let other = connect(&team, &site, "/tax", json!({ "kind": "webhook", "project_ids": [tax] })).await;

    let revision = changed_fee(&team, &site).await;
    let ticket = Ticket::open(&team, &revision).await;
    ticket.comment(json!({ "body": "Our own view is privileged.", "internal": true })).await;
    ticket.comment(json!({ "body": "Clients have been told.", "internal": false })).await;
    ticket.resolve("Fee table updated.").await;
    ticket.edit(json!({ "status": "open" })).await.is(200);

    let all = posts(&site, path, events.len()).await;
    assert!(all.iter().all(|post| is_signed(post, &hook["secret"]) && !is_signed(post, &other["secret"])));
    assert!(all.iter().all(|post| !post.body.contains("privileged") && !post.body.contains("recipients")));
    let data = events.map(|event| all.iter().map(body).find(|sent| sent["type"] == event).unwrap()["data"].clone());
    assert_eq!((text(&data[0]["revision_id"]), &data[0]["differences"][0]["new"]), (&*revision, &json!("80 EUR")));
    assert!(text(&data[1]["url"]).contains(&ticket.path("?")));
    assert_eq!(
        (text(&data[2]["excerpt"]), text(&data[3]["resolution"])),
        ("Clients have been told.", "Fee table updated.")
    );
    assert_eq!(team.list(&route(&hook, "/deliveries")).await.len(), events.len());
    assert!(team.list(&route(&other, "/deliveries")).await.is_empty());

    let rotated = team.post(&route(&hook, "/secret"), json!({})).await.is(200);
    assert_ne!(rotated["secret"], hook["secret"]);
    assert_eq!(team.post(&route(&hook, "/test"), json!({})).await.is(200)["status"], "delivered");
    let test = site.visits(path).into_iter().find(|post| body(post)["type"] == "integration.test").unwrap();
    assert!(is_signed(&test, &rotated["secret"]) && is_signed(&test, &hook["secret"]));

    let tested =
        async || Some(team.list("/audit").await).filter(|all| each(all, "action").contains(&"integration.tested"));
    let shown = json!([eventually("the audit trail", tested).await, team.list("/integrations").await]).to_string();
    assert!(shown.contains("integration.secret_rotated"));
    for secret in [path, "whsec_", "\"1.", &text(&rotated["secret"])[6..]] {
        assert!(!shown.contains(secret), "{secret} is in {shown}");
    }
}

#[tokio::test]
async fn slack_and_teams_get_their_own_formats_in_which_a_pages_words_stay_words() {
    let (_deployment, team, site) = start().await;
    let name = "<!channel> [Pay](/here) & {{DATE(2027-01-01T00:00:00Z)}}";
    let source = team.watch(json!({ "url": site.url("/fees"), "name": name })).await;
    let slack = connect(&team, &site, "/slack", json!({ "kind": "slack" })).await;
    connect(&team, &site, "/teams", json!({ "kind": "teams" })).await;
    assert_eq!(slack["secret"], Value::Null);
    team.post(&route(&slack, "/secret"), json!({})).await.is(409);
    let link = format!("/changes/{}", change_fee(&source, &site, "/fees", 80).await);

    let message = body(&posts(&site, "/slack", 1).await[0]);
    assert!(text(&message["text"]).contains("60 EUR → 80 EUR"), "{message}");
    let texts: Vec<_> = array(&message["blocks"]).iter().map(|block| block["text"].clone()).collect();
    assert_eq!(each(&texts, "type"), ["plain_text", "plain_text", "plain_text", "mrkdwn"]);
    let [_, place, difference, action] = each(&texts, "text")[..] else { unreachable!() };
    assert!(place.starts_with("Immigration › &lt;!channel&gt; [Pay](/here) &amp; "), "{place}");
    assert!(difference.ends_with("Was: 60 EUR\nNow: 80 EUR") && action.contains(&link), "{message}");

    let message = body(&posts(&site, "/teams", 1).await[0]);
    let (attachment, card) = (&message["attachments"][0], &message["attachments"][0]["content"]);
    assert_eq!((text(&message["type"]), text(&card["type"])), ("message", "AdaptiveCard"));
    assert_eq!(attachment["contentType"], "application/vnd.microsoft.card.adaptive");
    let runs: Vec<_> = array(&card["body"]).iter().map(|block| block["inlines"][0].clone()).collect();
    assert!(each(&runs, "type").iter().all(|kind| *kind == "TextRun") && each(&runs, "text").contains(&"Now: 80 EUR"));
    assert!(text(&runs[1]["text"]).contains("[Pay](/here)") && !text(&runs[1]["text"]).contains("{{"), "{card}");
    assert!(text(&card["actions"][0]["url"]).contains(&link));
}

#[tokio::test]
async fn a_refusal_is_explained_in_the_log_and_can_be_sent_again_once_the_address_is_mended() {
    let (_deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;
    let hook = connect(&team, &site, "/old", json!({ "kind": "webhook" })).await;
    let new = site.serve("/new", Reply::status(202));
    site.serve("/old", Reply::status(307).header("location", &new));
    let test = team.post(&route(&hook, "/test"), json!({})).await.is(200);
    assert_eq!((text(&test["status"]), &test["attempts"][0]["http_status"]), ("failed", &json!(307)));
    assert!(text(&test["attempts"][0]["detail"]).contains("not followed") && site.visits("/new").is_empty());

    change_fee(&source, &site, "/fees", 80).await;
    let latest = async |wanted: fn(&Value) -> bool| {
        let log = route(&hook, "/deliveries?q=80+eur");
        eventually("a delivery", async || team.list(&log).await.into_iter().find(wanted)).await
    };
    let waiting = latest(|delivery| delivery["attempts"][0].is_object()).await;
    assert!(waiting["status"] == "pending" && waiting["next_attempt_at"].is_string(), "{waiting}");
    assert_eq!(each(&team.list(&route(&hook, "/deliveries?status=failed")).await, "id"), [text(&test["id"])]);

    let resend = route(&hook, &format!("/deliveries/{}/resend", text(&waiting["id"])));
    let edit = async |edit: Value| team.patch(&route(&hook, ""), edit).await;
    edit(json!({ "url": new, "paused": true, "version": 1 })).await.is(200);
    team.post(&resend, json!({})).await.is(409);
    edit(json!({ "paused": false, "version": 1 })).await.is(409);
    edit(json!({ "paused": false })).await.is(200);
    team.post(&resend, json!({})).await.is(202);
    latest(|delivery| delivery["status"] == "delivered").await;
    let (before, after) = (&site.visits("/old")[1], &site.visits("/new")[0]);
    assert_eq!((&before.headers["webhook-id"], &before.body), (&after.headers["webhook-id"], &after.body));

    for (field, value) in [
        ("url", json!("not an address")),
        ("url", json!(new.replace("://", "://name:password@"))),
        ("name", json!(" ")),
        ("events", json!([])),
    ] {
        edit(json!({ field: value })).await.refuses(field);
    }
    assert_eq!(team.list("/integrations?q=alerts").await.len(), 1);
    assert!(team.list("/integrations?q=slack").await.is_empty());
    team.delete(&route(&hook, "")).await.is(204);
    team.get(&route(&hook, "/deliveries")).await.is(404);
}
