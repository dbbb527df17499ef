//! Data folders that releases wrote. Each `tests/releases/NAME` has a backup, and what the API said of it at the time.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use lwd_local::{DataFolder, Local, MailSettings, table::Database};
use lwd_monitor::{Monitor, Settings};
use lwd_platform::{Clock, Time};
use lwd_tests::{Client, Team, binary, bundle::Bundle, text, world::World};
use serde_json::{Map, Value, json};
use tokio::net::TcpListener;

use crate::backups::run;

/// Lists, each with the routes under its items. `*` is an item's id.
const LISTS: [(&str, &[&str]); 19] = [
    ("/projects", &["/projects/*", "/projects/*/facts", "/projects/*/ticket-rule"]),
    ("/jurisdictions", &[]),
    ("/sources", &["/sources/*", "/sources/*/checks", "/sources/*/revisions"]),
    ("/changes", &["/revisions/*", "/revisions/*/diff", "/revisions/*/triage"]),
    ("/tickets?status=resolved", &["/tickets/*", "/tickets/*/timeline", "/tickets/*/participants"]),
    ("/integrations", &["/integrations/*/deliveries"]),
    ("/imports", &["/imports/*/rows"]),
    ("/matters", &["/matters/*", "/matters/*/documents", "/matters/*/reviews"]),
    ("/opinions", &["/opinions/*"]),
    ("/knowledge-bases", &["/knowledge-bases/*/pages", "/knowledge-bases/*/versions"]),
    ("/chatbots", &["/chatbots/*", "/bots/*/versions", "/bots/*/conversations"]),
    ("/assistant/conversations", &["/assistant/conversations/*/messages"]),
    ("/members", &[]),
    ("/invitations", &[]),
    ("/api-keys", &[]),
    ("/notifications", &[]),
    ("/trash", &[]),
    ("/legal-holds", &[]),
    ("/audit?action=ticket", &[]),
];
const SINGLE: [&str; 4] = ["/organisation", "/settings/model", "/subscriptions", "/reports/changes"];

fn releases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("releases")
}

/// So that nothing has expired since.
struct Stopped(Time);

impl Clock for Stopped {
    fn now(&self) -> Time {
        self.0
    }
}

/// The first place where today's answer lacks something of the old one. It may have more fields.
fn lost(old: &Value, new: &Value) -> Option<String> {
    let within = |place: &dyn ToString, old, new| Some(format!("/{}{}", place.to_string(), lost(old, new)?));
    match (old, new) {
        (Value::Object(old), Value::Object(_)) => old.iter().find_map(|(name, old)| within(name, old, &new[name])),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).enumerate().find_map(|(place, (old, new))| within(&place, old, new))
        }
        _ => (old != new).then(|| format!(" was {old}, and is {new}")),
    }
}

#[tokio::test]
async fn what_each_release_stored_reads_as_it_did() {
    let folders: Vec<_> = fs::read_dir(releases()).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!folders.is_empty());
    for release in folders {
        let then: Value = serde_json::from_slice(&fs::read(release.join("answers.json")).unwrap()).unwrap();
        let data = tempfile::tempdir().unwrap();
        run("restore", &release.join("backup.zip"), data.path()).unwrap();
        let (folder, listener) =
            (DataFolder::open(data.path()).unwrap(), TcpListener::bind("127.0.0.1:0").await.unwrap());
        let clock = Arc::new(Stopped(serde_json::from_value(then["at"].clone()).unwrap()));
        let table = Database::open(&folder).unwrap().table(clock).await.unwrap();
        let address = format!("http://{}", listener.local_addr().unwrap());
        // Private hosts are refused, as the sources' ports are someone else's by now.
        let local = Local::new(&folder, table, &address, &MailSettings::default(), false).unwrap();
        let monitor = Monitor::new(local.platform.clone(), Settings::default());
        tokio::spawn(axum::serve(listener, lwd_app::whole_api(&monitor).merge(local.file_routes())).into_future());
        tokio::spawn(local.runner.run(lwd_app::workers(&monitor).unwrap()));
        let mut team =
            Team { client: Client::new(&address), email: text(&then["email"]).to_owned(), project: String::new() };
        team.client = team.signed_in(&team.log_in().await.is(200));

        for (path, old) in then["answers"].as_object().unwrap() {
            assert_eq!(lost(old, &team.get(path).await.is(200)), None, "{path} of {}", release.display());
        }
        assert_eq!(team.verify(json!({})).await["intact"], true);
        let ticket = text(&then["answers"]["/tickets?status=resolved"]["items"][0]["id"]);
        let exported = data.path().join("evidence.zip");
        fs::write(&exported, Bundle::at(&team, &format!("/tickets/{ticket}/evidence")).await.zip).unwrap();
        for bundle in [exported, release.join("evidence.zip")] {
            let verdict = binary().arg("verify").arg(bundle).args(["--key", text(&then["signer"])]).output().unwrap();
            assert!(verdict.status.success(), "{}", String::from_utf8_lossy(&verdict.stdout));
        }
    }
}

/// `RELEASE=NAME cargo test --workspace --test local keep_this_release -- --ignored`
#[tokio::test]
#[ignore = "it writes a fixture"]
async fn keep_this_release() {
    let release = releases().join(std::env::var("RELEASE").expect("RELEASE names the folder"));
    let world = World::start().await;
    let team = &world.team;
    team.create("/jurisdictions", json!({ "project_id": team.project, "name": "Österreich" })).await;
    team.follow_a_document(&world.site).await;
    let old = team.create("/projects", json!({ "name": "Old" })).await;
    team.delete(&format!("/projects/{old}")).await.is(204);
    team.hold("project", Some(&old)).await;
    let hook = world.site.serve("/desk", String::new());
    team.create("/integrations", json!({ "kind": "webhook", "name": "Desk", "url": hook })).await;
    team.use_every_feature(&world.site).await;
    let ticket = team.list("/tickets?status=resolved").await.remove(0);
    let bundle = Bundle::at(team, &format!("/tickets/{}/evidence", text(&ticket["id"]))).await;
    world.quiet().await;
    world.stop_the_clock();

    let (mut answers, mut paths) = (Map::new(), Vec::from(SINGLE.map(str::to_owned)));
    for (list, routes) in LISTS {
        let items = team.list(list).await;
        assert!(!items.is_empty(), "{list}");
        paths.extend(items.iter().flat_map(|item| routes.iter().map(|route| route.replace('*', text(&item["id"])))));
        paths.push(list.to_owned());
    }
    for path in paths {
        let answer = team.get(&path).await.is(200);
        answers.insert(path, without_links(answer, &team.address));
    }
    let signer = team.get("/evidence/key").await.is(200)["fingerprint"].take();
    let then = json!({ "at": world.monitor.now(), "email": team.email, "signer": signer, "answers": answers });
    fs::create_dir_all(&release).unwrap();
    run("backup", &release.join("backup.zip"), world.data.path()).unwrap();
    fs::write(release.join("answers.json"), then.to_string()).unwrap();
    fs::write(release.join("evidence.zip"), bundle.zip).unwrap();
    fs::write(release.join("openapi.json"), team.get("/openapi.json").await.is(200).to_string()).unwrap();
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
