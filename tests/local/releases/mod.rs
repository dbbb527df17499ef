//! Data folders that releases wrote. Each `tests/releases/NAME` has a backup, and what the API said of it at the time.

mod estate;
mod keeping;
mod law;

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use lwd_local::{DataFolder, Local, MailSettings, table::Database};
use lwd_monitor::{Monitor, Settings};
use lwd_platform::{Clock, Time};
use lwd_tests::{Client, Team, binary, bundle::Bundle, text};
use serde_json::{Value, json};
use tokio::net::TcpListener;

use crate::backups::run;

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

/// The person who saw these answers, signed in.
async fn owner(address: &str, seen: &Value) -> Team {
    let mut team =
        Team { client: Client::new(address), email: text(&seen["email"]).to_owned(), project: String::new() };
    team.client = team.signed_in(&team.log_in().await.is(200));
    team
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

        for seen in [&then, &then["law"]].into_iter().filter(|seen| seen.is_object()) {
            let (team, mut losses) = (owner(&address, seen).await, Vec::new());
            for (path, old) in seen["answers"].as_object().unwrap() {
                losses.extend(lost(old, &team.get(path).await.is(200)).map(|loss| format!("{path}: {loss}")));
            }
            assert!(losses.is_empty(), "{}\n{}", release.display(), losses.join("\n"));
            assert_eq!(team.verify(json!({})).await["intact"], true);
        }
        let team = owner(&address, &then).await;
        let ticket = text(&then["answers"]["/tickets?status=resolved"]["items"][0]["id"]);
        let exported = data.path().join("evidence.zip");
        fs::write(&exported, Bundle::at(&team, &format!("/tickets/{ticket}/evidence")).await.zip).unwrap();
        for bundle in [exported, release.join("evidence.zip")] {
            let verdict = binary().arg("verify").arg(bundle).args(["--key", text(&then["signer"])]).output().unwrap();
            assert!(verdict.status.success(), "{}", String::from_utf8_lossy(&verdict.stdout));
        }
    }
}
