//! Writing a release's folder.

use std::{collections::BTreeSet, fs, path::Path};

use lwd_context::Settings;
use lwd_tests::{Team, bundle::Bundle, text, world::World};
use serde_json::{Map, Value, json};

use super::{estate, law, releases};
use crate::{
    backups::run,
    matters::drive::Drive,
    records::store::{Store, kind},
};

type List = (&'static str, &'static [&'static str]);

/// Lists, each with the routes under its items. `*` is an item's id.
const OF_THE_LAW: [List; 5] = [
    ("/projects", &["/projects/*", "/projects/*/facts", "/projects/*/ticket-rule"]),
    ("/sources", &["/sources/*", "/sources/*/checks", "/sources/*/revisions"]),
    ("/changes", &["/revisions/*", "/revisions/*/diff", "/revisions/*/triage", "/impacts?revision_id=*"]),
    ("/opinions", &["/opinions/*"]),
    ("/reexaminations", &[]),
];
const OF_THE_REST: [List; 22] = [
    ("/jurisdictions", &[]),
    ("/tickets?status=resolved", &["/tickets/*", "/tickets/*/timeline", "/tickets/*/participants"]),
    ("/integrations", &["/integrations/*/deliveries"]),
    ("/imports", &["/imports/*/rows"]),
    ("/clients", &[]),
    (
        "/matters",
        &["/matters/*", "/matters/*/documents", "/matters/*/reviews", "/matters/*/activity", "/matters/*/guests"],
    ),
    ("/review-templates", &[]),
    ("/opinion-templates", &[]),
    ("/knowledge-bases", &["/knowledge-bases/*/pages", "/knowledge-bases/*/versions"]),
    ("/chatbots", &["/chatbots/*", "/bots/*/versions", "/bots/*/conversations"]),
    ("/assistant/conversations", &["/assistant/conversations/*/messages"]),
    ("/members", &[]),
    ("/me/wallets", &[]),
    ("/invitations", &[]),
    ("/api-keys", &[]),
    ("/notifications", &[]),
    ("/trash", &[]),
    ("/legal-holds", &[]),
    ("/dead-letters", &[]),
    ("/organisation-exports", &[]),
    ("/audit/verifications", &[]),
    ("/audit?action=ticket", &[]),
];
const SINGLE: [&str; 7] = [
    "/organisation",
    "/settings/model",
    "/subscriptions",
    "/reports/changes",
    "/catalogue",
    "/opinion-settings",
    "/drive/connection",
];

/// What the API says of these lists, and at these paths.
async fn answers(team: &Team, lists: &[&[List]], mut paths: Vec<String>) -> Map<String, Value> {
    for (list, routes) in lists.concat() {
        let items = team.list(list).await;
        assert!(!items.is_empty(), "{list}");
        paths.extend(items.iter().flat_map(|item| routes.iter().map(|route| route.replace('*', text(&item["id"])))));
        paths.push(list.to_owned());
    }
    let mut answers = Map::new();
    for path in paths {
        let answer = team.get(&path).await.is(200);
        answers.insert(path, without_links(answer, &team.address));
    }
    answers
}

fn kinds_missing_from(backup: &Path) -> BTreeSet<String> {
    let data = tempfile::tempdir().unwrap();
    run("restore", backup, data.path()).unwrap();
    let items = Store::open(data.path()).items();
    let declared = crate::structure::implementations_of("Record").into_iter();
    declared
        .map(|code| code.split('"').nth(1).unwrap().to_owned())
        .filter(|declared| !items.iter().any(|item| kind(item) == declared))
        .collect()
}

/// `RELEASE=NAME cargo test --workspace --test local keep_this_release -- --ignored`
#[tokio::test]
#[ignore = "it writes a fixture"]
async fn keep_this_release() {
    let release = releases().join(std::env::var("RELEASE").expect("RELEASE names the folder"));
    let drive = Drive::start().await;
    let mut world = World::with_settings(Settings { google_url: Some(drive.site.url("")), ..World::settings() }).await;
    let paths = estate::build(&mut world, &drive).await;
    let lawyers = estate::another_team(&world).await;
    law::watch(&lawyers, &world.site).await;
    let team = &world.team;
    let ticket = team.list("/tickets?status=resolved").await.remove(0);
    let bundle = Bundle::at(team, &format!("/tickets/{}/evidence", text(&ticket["id"]))).await;
    world.quiet().await;
    world.stop_the_clock();

    // A backup may be taken while work waits.
    let _held = world.hold_the_workers().await;
    team.create("/matters", json!({ "title": "Not yet indexed" })).await;
    let paths = SINGLE.map(str::to_owned).into_iter().chain(paths).collect();
    let then = json!({
        "at": world.monitor.now(),
        "email": team.email,
        "signer": team.get("/evidence/key").await.is(200)["fingerprint"],
        "answers": answers(team, &[&OF_THE_LAW, &OF_THE_REST], paths).await,
        "law": { "email": lawyers.email, "answers": answers(&lawyers, &[&OF_THE_LAW], Vec::new()).await },
    });
    fs::create_dir_all(&release).unwrap();
    run("backup", &release.join("backup.zip"), world.data.path()).unwrap();
    fs::write(release.join("answers.json"), then.to_string()).unwrap();
    fs::write(release.join("evidence.zip"), bundle.zip).unwrap();
    fs::write(release.join("openapi.json"), team.get("/openapi.json").await.is(200).to_string()).unwrap();
    let missing = kinds_missing_from(&release.join("backup.zip"));
    assert!(missing.is_empty(), "estate.rs makes no record of these kinds: {missing:?}");
}

/// Links to the app itself hold a port that will differ.
fn without_links(mut answer: Value, address: &str) -> Value {
    match &mut answer {
        Value::Object(fields) => {
            fields.retain(|_, value| value.as_str().is_none_or(|text| !text.starts_with(address)));
            fields.values_mut().for_each(|value| *value = without_links(value.take(), address));
        }
        Value::Array(items) => items.iter_mut().for_each(|item| *item = without_links(item.take(), address)),
        _ => {}
    }
    answer
}
