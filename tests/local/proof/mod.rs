//! `legalwatchdog verify`, on bundles that the binary exported.

mod genuine;
mod signers;
mod stamping;
mod tampering;

use std::{fs, path::Path, process::Command};

use lwd_tests::{
    Deployment, Site, Team, array, binary,
    bundle::Bundle,
    text,
    tickets::{Ticket, changed_fee},
};
use serde_json::{Value, json};

struct Verdict {
    code: i32,
    printed: String,
}

impl Verdict {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        Self { code: output.status.code().unwrap(), printed }
    }

    /// The kind and the file of each fault.
    fn faults(&self) -> Vec<String> {
        let found: Value = serde_json::from_str(&self.printed).unwrap();
        assert_eq!((self.code, &found["whole"]), (1, &json!(false)), "{found}");
        let named = |fault: &Value| format!("{} {}", text(&fault["kind"]), fault["file"].as_str().unwrap_or("the zip"));
        array(&found["faults"]).iter().map(named).collect()
    }

    #[track_caller]
    fn is(&self, code: i32, words: &str) {
        assert!(self.code == code && self.printed.contains(words), "exit {}: {}", self.code, self.printed);
    }
}

fn verify_pinning(pins: &Path, zip: &[u8], arguments: &[&str]) -> Verdict {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(file.path(), zip).unwrap();
    Verdict::of(binary().env("LWD_PINNED_KEYS", pins).arg("verify").arg(file.path()).args(arguments))
}

/// As someone who has pinned no key.
fn verify(zip: &[u8], arguments: &[&str]) -> Verdict {
    verify_pinning(tempfile::tempdir().unwrap().path(), zip, arguments)
}

/// As someone who trusts whoever signed it.
fn verify_trusting(zip: &[u8]) -> Verdict {
    verify(zip, &["--key", text(&Bundle::of(zip.to_vec()).manifest()["signer"]["fingerprint"])])
}

async fn start() -> (Deployment, Team, Site) {
    let deployment = Deployment::binary(&crate::OPEN, &[]);
    let team = Team::on(&deployment).await;
    (deployment, team, Site::with_fees().await)
}

/// The bundle of a fee that rose from 60 to 80, and the published key. The server has stopped by then.
async fn exported() -> (Bundle, Value) {
    let (_deployment, team, site) = start().await;
    let ticket = Ticket::open(&team, &changed_fee(&team, &site).await).await;
    let file = ticket.attach("circular.txt", b"The circular\n").await;
    let comment = json!({ "body": "See this", "internal": false, "attachment_ids": [file] });
    team.create(&ticket.path("/comments"), comment).await;
    (Bundle::at(&team, &ticket.path("/evidence")).await, team.get("/evidence/key").await.is(200))
}
