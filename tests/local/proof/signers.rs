//! Whose signature counts: keys that are given, pinned, rotated and disowned.

use std::path::Path;

use lwd_tests::{
    binary,
    bundle::Bundle,
    text,
    tickets::{Ticket, changed_fee},
};
use serde_json::{Value, json};

use super::{Verdict, exported, start, verify, verify_pinning};

fn keys(folder: &Path, arguments: &[&str]) -> Verdict {
    Verdict::of(binary().env("LWD_PINNED_KEYS", folder).arg("keys").args(arguments))
}

#[tokio::test]
async fn only_a_key_that_was_given_or_pinned_makes_a_bundle_pass() {
    let ((bundle, key), pins) = (exported().await, tempfile::tempdir().unwrap());
    let (fingerprint, pins) = (text(&key["fingerprint"]), &pins.path().join("keys"));
    let forged = bundle.forged(|_, manifest| manifest["ticket"]["title"] = json!("Nothing happened"));
    for words in ["UNCONFIRMED", "quotes are in their snapshots", fingerprint, "/api/v1/evidence/key", "keys pin"] {
        verify(&bundle.zip, &[]).is(3, words);
    }
    let verdict = verify(&forged, &["--json"]);
    let found: Value = verdict.printed.parse().unwrap();
    assert_eq!((verdict.code, &found["whole"], &found["verdict"]), (3, &json!(false), &json!("unconfirmed")));

    keys(pins, &[]).is(0, "");
    keys(pins, &["pin", "not a key"]).is(2, "the key cannot be used");
    keys(pins, &["pin", text(&key["public_key"]), "--name", "Halden & Roe"]).is(0, fingerprint);
    keys(pins, &["list"]).is(0, &format!("{fingerprint}  Halden & Roe"));
    verify_pinning(pins, &bundle.zip, &[]).is(0, "You have pinned that key: Halden & Roe.");
    verify_pinning(pins, &forged, &[]).is(3, "UNCONFIRMED");
    verify_pinning(pins, &bundle.zipped(|bundle| bundle.put("report.pdf", "Another")), &[]).is(1, "FAILED");
    verify_pinning(pins, &bundle.zip, &["--key", text(&found["fingerprint"])]).is(1, "another key");

    keys(pins, &["unpin", fingerprint]).is(0, "");
    keys(pins, &["unpin", fingerprint]).is(2, "not pinned");
    verify_pinning(pins, &bundle.zip, &[]).is(3, "UNCONFIRMED");
}

#[tokio::test]
async fn after_a_rotation_old_bundles_still_verify_unless_their_key_is_declared_leaked() {
    let ((deployment, team, site), pins) = (start().await, tempfile::tempdir().unwrap());
    let ticket = Ticket::open(&team, &changed_fee(&team, &site).await).await;
    let export = async || {
        (Bundle::at(&team, &ticket.path("/evidence")).await, deployment.client().get("/evidence/key").await.is(200))
    };
    let rotate = |flags: &[&str]| {
        Verdict::of(binary().arg("rotate-evidence-key").arg("--data").arg(deployment.data()).args(flags))
            .is(0, "/api/v1/evidence/key");
    };
    let (old, first) = export().await;
    rotate(&[]);
    let (new, second) = export().await;
    assert_eq!((&first["earlier"], &second["earlier"][0]["fingerprint"]), (&json!([]), &first["fingerprint"]));

    for (bundle, own, other) in [(&old, &first, &second), (&new, &second, &first)] {
        verify(&bundle.zip, &["--key", text(&own["fingerprint"])]).is(0, "WHOLE");
        verify(&bundle.zip, &["--key", text(&other["fingerprint"])]).is(1, "another key");
        verify(&bundle.zip, &["--key", &second.to_string()]).is(0, "WHOLE");
    }
    assert_eq!(team.verify(json!({ "checkpoint": old.text("audit-checkpoint.txt") })).await["intact"], true);
    keys(pins.path(), &["pin", &second.to_string()]).is(0, "Pinned");
    verify_pinning(pins.path(), &old.zip, &[]).is(0, "WHOLE");

    rotate(&["--leaked"]);
    let (newest, third) = export().await;
    keys(pins.path(), &["pin", &third.to_string()]).is(0, "Unpinned");
    verify_pinning(pins.path(), &newest.zip, &[]).is(0, "WHOLE");
    for bundle in [old, new] {
        verify(&bundle.zip, &["--key", &third.to_string()]).is(1, "declared leaked");
        verify_pinning(pins.path(), &bundle.zip, &[]).is(3, "UNCONFIRMED");
    }
}
