//! A deployment that has a record of every kind.

use std::time::Duration;

use lwd_tests::{
    Answer, Client, PASSWORD, Reply, Team, eventually, fee_page, mail_in,
    matters::Matter,
    provider::{Provider, Trip},
    reviews::{Opinion, Party, Review, SALE, checklist},
    text,
    tickets::{Ticket, change_fee, changed_fee},
    token_of,
    wallet::Wallet,
    world::World,
};
use reqwest::Method;
use serde_json::{Value, json};

use crate::{faults::error, matters::drive::Drive};

const DAY: Duration = Duration::from_hours(24);

/// The owner of a new organisation.
pub async fn another_team(world: &World) -> Team {
    let token = token_of(&lwd_accounts::issue_setup_link(&world.monitor).await.unwrap());
    Team::found(&Client::new(&world.team.address), &token).await
}

async fn wait(world: &mut World, time: Duration) {
    world.pass(time).await;
    world.monitor.fire_timers().await.unwrap();
    world.quiet().await;
}

/// Fails each request to the table that `is_it` picks, by its operation and body.
fn refuse(world: &World, is_it: fn(&str) -> bool) {
    world.meddle(move |_, operation, request: &Value| {
        error(400, "ValidationException", json!({})).filter(|_| is_it(&format!("{operation} {request}")))
    });
}

/// It comes before the clock moves, as the provider keeps the real time.
async fn single_sign_on(world: &World) {
    let (team, email) = (another_team(world).await, "member@firm.example");
    let _provider = Provider::in_use(&team).await;
    team.create("/invitations", json!({ "email": email, "role": "viewer" })).await;
    Trip::sign_in(&team, &[("email", email)]).await.is(200);
    Trip::begin(&team, email).await;
    team.post("/settings/sso/domains", json!({ "name": "firm.example" })).await.is(204);
    team.post("/settings/sso/domains/firm.example/code", json!({ "mailbox": "postmaster" })).await.is(204);
    let mail = eventually("the code", async || mail_in(world.data.path(), "postmaster@firm.example").pop()).await;
    let code = json!({ "code": mail.text.split_once("Code: ").unwrap().1[..16] });
    team.post("/settings/sso/domains/firm.example/verification", code).await.is(204);
}

/// What takes time: a purge, reminders, and a webhook that fails for days.
async fn history(world: &mut World) {
    let team = &world.team;
    let source = team.watch(json!({ "url": world.site.serve("/purged", fee_page(60)) })).await;
    Ticket::open(team, &change_fee(&source, &world.site, "/purged", 70).await).await;
    team.delete(&source.path("")).await.is(204);
    // The sweep of its blobs is left under way.
    refuse(world, |it| it.contains("Delete") && it.contains("#SWEEP") && !it.contains("blob sweep"));
    wait(world, DAY * 91).await;
    world.stop_meddling();

    let (team, due) = (&world.team, json!(world.monitor.now() + DAY * 3));
    let (due, broken) = (&text(&due)[..10], world.site.serve("/broken", Reply::status(500)));
    team.create("/integrations", json!({ "kind": "webhook", "name": "Old system", "url": broken })).await;
    Ticket::with(team, json!({ "revision_id": changed_fee(team, &world.site).await, "due_date": due })).await;
    Matter::with(team, json!({ "title": "Appeal", "due_date": due, "assignee_id": team.user_id().await })).await;
    world.quiet().await;
    for _ in 0..16 {
        wait(world, DAY / 2).await;
    }
    world.site.serve("/broken", Reply::status(204));
}

async fn accounts(world: &World) {
    let (team, nobody) = (&world.team, Client::new(&world.team.address));
    let reader = team.colleague(world.data.path(), "viewer").await;
    reader.put(&format!("/subscriptions/{}", team.project), json!({ "choice": "daily" })).await.is(200);
    reader.post(&format!("/subscriptions/{}/feed", team.project), json!({})).await.is(201);
    nobody.post("/auth/forgot-password", json!({ "email": reader.email })).await.is(202);
    nobody.post("/auth/login", json!({ "email": "nobody@example.com", "password": PASSWORD })).await.is(401);
    team.allow_wallets(true).await;
    Wallet::of(team).await.challenge(&nobody).await;
    let bounce = json!({ "bounceType": "Permanent", "bouncedRecipients": [{ "emailAddress": "gone@example.com" }] });
    let me = team.get("/me").await.is(200);
    for tags in [json!({}), json!({ "organisation": [me["organisation"]["id"]], "workspace": [me["workspace"]["id"]] })]
    {
        let event = json!({ "eventType": "Bounce", "bounce": bounce, "mail": { "tags": tags } });
        lwd_notify::take_ses_event(&world.monitor, &event).await.unwrap();
    }
    // More than a few, so that some are rolled up.
    for _ in 0..6 {
        changed_fee(team, &world.site).await;
    }
    another_team(world).await.delete_organisation().await;
    lwd_accounts::issue_setup_link(&world.monitor).await.unwrap();
    world.monitor.rotate_evidence_key(false).await.unwrap();
    lwd_app::enqueue_checkpoints(&world.monitor).await.unwrap();
}

async fn ticket(world: &World, revision: &str) -> Ticket {
    let (team, ticket) = (&world.team, Ticket::open(&world.team, revision).await);
    let comment = ticket.comment(json!({ "body": "A first thought." })).await;
    let edit = json!({ "version": 1, "body": "A second thought." });
    team.patch(&ticket.path(&format!("/comments/{}", text(&comment["id"]))), edit).await.is(200);
    ticket.attach("unused.txt", b"Never posted").await;
    let guest = ticket.admit(|address| mail_in(world.data.path(), address)).await;
    guest.show("fresh-link", &guest.link).await.is(202);
    team.put(&format!("/projects/{}/ticket-rule", team.project), json!({ "enabled": false })).await.is(200);
    ticket
}

/// Gives the paths that show what no list leads to.
async fn casework(world: &World, drive: &Drive, ticket: &Ticket) -> Vec<String> {
    let team = &world.team;
    team.put("/catalogue", team.get("/catalogue").await.is(200)).await.is(200);
    let client = team.create("/clients", json!({ "code": "NB", "name": "Northbank" })).await;
    let matter = Matter::with(team, json!({ "title": "Purchase", "client_id": client })).await;
    team.put(&matter.path(&format!("/tickets/{}", ticket.id)), json!({})).await.is(204);
    let deed = matter.add("deed.txt", SALE.as_bytes()).await;
    team.put(&deed.path("/fields/seller"), json!({ "value": "Ola K. Berg" })).await.is(200);
    team.create(&deed.path("/clips"), json!({ "quote": "Ola Berg" })).await;
    team.create("/documents", json!({ "matter_id": matter.id, "file_name": "unsent.txt", "size": 1 })).await;

    team.put("/drive/client", json!({ "client_id": "firm", "client_secret": "secret" })).await.is(200);
    let state = drive.consent(text(&team.post("/drive/consent", json!({})).await.is(200)["url"]));
    team.post("/drive/connection", json!({ "code": "once", "state": state })).await.is(200);
    drive.put("shared", "a", "survey.txt", "text/plain", "The boundary follows the hedge.");
    team.job("/jobs", &team.post(&matter.path("/drive"), json!({ "file_ids": ["shared"] })).await).await;
    // Only a job that does not end well leaves its record.
    drive.site.serve("/drive/v3/files", Reply::status(503));
    team.job("/jobs", &team.post(&matter.path("/drive/refresh"), json!({})).await).await;
    world.quiet().await;

    let template = team.create("/review-templates", json!({ "name": "Title", "requirements": checklist() })).await;
    let batch = team.post(&format!("/review-templates/{template}/batches"), json!({ "titles": ["Flat 1"] })).await;
    team.job("/jobs", &batch).await;
    let review = Review::start(&matter).await;
    Party::admit(&matter, |address| mail_in(world.data.path(), address)).await;
    team.create(&review.path("/notes"), json!({ "text": "Ask about the hedge." })).await;
    team.create(&review.path("/requests"), json!({ "message": "Send the policy." })).await;

    let outline = json!({ "name": "Form", "sections": [{ "heading": "Title", "role": "facts", "text": "" }] });
    team.create("/opinion-templates", outline).await;
    team.put("/opinion-settings", json!({ "second_person_approves": false })).await.is(200);
    let (draft, issued) = (Opinion::start(&matter, json!({})).await, Opinion::start(&matter, json!({})).await);
    for opinion in [&draft, &issued] {
        opinion.write(json!([{ "runs": [{ "text": "The title is good." }] }])).await.is(200);
    }
    team.create(&draft.path("/suggestions"), json!({ "quote": "good", "replacement": "sound" })).await;
    issued.issue(team).await;

    let source = team.watch(json!({ "url": world.site.serve("/relied-on", fee_page(60)) })).await;
    let subject = json!({ "kind": "requirement", "review_id": review.id, "requirement_id": "R1" });
    let fact = source.revisions().await[0]["facts"][0]["name"].clone();
    team.create("/reliances", json!({ "subject": subject, "source_id": source.id, "fact_name": fact })).await;
    change_fee(&source, &world.site, "/relied-on", 75).await;
    let of_the_deed = ["/fields", "/clips", "/versions", "/text"].map(|rest| deed.path(rest));
    [review.path("/workspace"), matter.path("/drive"), matter.path("/tickets")].into_iter().chain(of_the_deed).collect()
}

/// A change whose notification fails every attempt.
async fn dead_letter(world: &World) {
    world.quiet().await;
    refuse(world, |it| it.starts_with("Transact") && it.contains(r#""kind":{"S":"notification"}"#));
    changed_fee(&world.team, &world.site).await;
    eventually("a dead letter", async || world.team.list("/dead-letters").await.pop()).await;
    world.quiet().await;
    world.stop_meddling();
}

/// Gives the paths that show what no list leads to.
pub async fn build(world: &mut World, drive: &Drive) -> Vec<String> {
    single_sign_on(world).await;
    history(world).await;
    let (team, site) = (&world.team, &world.site);
    accounts(world).await;
    team.create("/jurisdictions", json!({ "project_id": team.project, "name": "Österreich" })).await;
    team.follow_a_document(site).await;
    team.upload("unused.txt", b"Never watched").await;
    let old = team.create("/projects", json!({ "name": "Old" })).await;
    team.delete(&format!("/projects/{old}")).await.is(204);
    team.hold("project", Some(&old)).await;
    let hook = site.serve("/desk", String::new());
    team.create("/integrations", json!({ "kind": "webhook", "name": "Desk", "url": hook })).await;
    let key = team.post("/api-keys", json!({ "name": "Intranet" })).await.is(201);
    let ticket = ticket(world, &changed_fee(team, site).await).await;
    let paths = casework(world, drive, &ticket).await;
    dead_letter(world).await;
    team.use_every_feature(site).await;

    let log = Client::new(&team.address).request(Method::GET, "/external/changes");
    Answer::to(log.header("x-api-key", text(&key["key"]))).await.is(200);
    let list = json!({ "project_id": team.project, "text": site.serve("/listed", fee_page(60)) });
    let import = team.post("/imports", list).await.is(202);
    world.quiet().await;
    team.post(&format!("/imports/{}/start", text(&import["id"])), json!({})).await.is(202);
    team.put("/reports/spend/prices", json!({ "currency": "EUR", "input": 1.5, "output": 6 })).await.is(204);
    team.verify(json!({})).await;
    team.job("/jobs", &team.post("/organisation-exports", json!({})).await).await;
    paths
}
