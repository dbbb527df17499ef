//! Checkpoints: how they leave the deployment, and what they show when they come back.

use std::fs;

use lwd_tests::{
    Team, array, binary,
    bundle::Bundle,
    each, mail_in, text,
    tickets::{Ticket, changed_fee},
};
use serde_json::json;

use super::{
    DAY,
    store::{Store, kind},
};
use crate::{releases::estate::another_team, world::World};

async fn export(team: &Team, format: &str) -> String {
    let job = team.job("/jobs", &team.post("/audit/exports", json!({ "format": format })).await).await;
    String::from_utf8(team.download(&job["download_url"]).await.bytes).unwrap()
}

/// The exit code of `legalwatchdog verify`, and what it printed.
fn offline(trail: &str, checkpoint: &str, key: Option<&str>) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("trail"), trail).unwrap();
    fs::write(folder.path().join("kept"), checkpoint).unwrap();
    let mut command = binary();
    command.current_dir(folder.path()).args(["verify", "trail", "--checkpoint", "kept"]);
    let output = command.args(key.iter().flat_map(|key| ["--key", *key])).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[tokio::test]
async fn a_checkpoint_from_any_export_shows_a_trail_that_was_cut_back_or_written_anew() {
    let world = World::start().await;
    let (team, store) = (&world.team, Store::open(world.data.path()));
    let ticket = Ticket::open(team, &changed_fee(team, &world.site).await).await;
    world.quiet().await;
    let trail = || store.items().into_iter().filter(|item| matches!(kind(item), "audit link" | "audit head"));
    let early: Vec<_> = trail().collect();
    team.create("/projects", json!({ "name": "Awkward" })).await;

    let (json, whole) = (export(team, "json").await, team.export_all().await);
    let kept = [
        Bundle::at(team, &ticket.path("/evidence")).await.text("audit-checkpoint.txt"),
        String::from_utf8(whole.0["audit-checkpoint.txt"].clone()).unwrap(),
        text(&array(&json.parse().unwrap())[0]["changes"][0]["new"]).to_owned(),
        export(team, "csv").await.lines().find(|line| line.contains("checkpoint")).unwrap().to_owned(),
        text(&team.verify(json!({})).await["checkpoint"]).to_owned(),
    ];
    for checkpoint in &kept {
        let found = team.verify(json!({ "checkpoint": checkpoint })).await;
        assert!(found["intact"] == true && found["compared_with"].is_string(), "{found}");
    }
    let published = team.get("/evidence/key").await.is(200);
    let key = Some(text(&published["fingerprint"]));
    let entries = whole.0.iter().filter(|(path, _)| path.contains("audit-entry"));
    let entries: String = entries.map(|(_, lines)| str::from_utf8(lines).unwrap()).collect();
    assert_eq!((offline(&json, &json, key).0, offline(&entries, &kept[1], key).0), (0, 0));
    assert_eq!((offline(&json, &json, None).0, offline(&json, &json, Some(&"0".repeat(64))).0), (3, 1));
    assert_eq!((offline("Dear auditor", &json, key).0, offline(&json, "Dear auditor", key).0), (2, 2));
    let (code, printed) = offline(&json.replace("Awkward", "Routine"), &json, key);
    assert!(code == 1 && printed.contains("was altered"), "{printed}");
    let hidden = json.replace("\"subject_name\":\"Awkward\"", "\"withheld\":true");
    assert_eq!(offline(&hidden, &json, key).0, 3);

    // The whole trail goes back, heads and all, and is then written on. Nothing in it tells.
    trail().for_each(|item| store.remove(&item));
    early.iter().for_each(|item| store.put(item));
    for later in [0, 30] {
        for number in 0..later {
            team.create("/projects", json!({ "name": format!("Routine {number}") })).await;
        }
        assert_eq!(team.verify(json!({})).await["intact"], true);
        for checkpoint in &kept {
            let found = team.verify(json!({ "checkpoint": checkpoint })).await;
            let findings = each(array(&found["findings"]), "detail");
            assert_eq!(findings, ["The trail has been rewritten or cut back since the checkpoint that was given."]);
            assert!(found["checkpoint"].is_null());
        }
        let (code, printed) = offline(&export(team, "json").await, &kept[0], key);
        assert!(code == 1 && printed.contains("rewritten or cut back"), "{printed}");
    }

    let another = another_team(&world).await.verify(json!({})).await;
    let altered = kept[0].replacen(kept[0].split(' ').nth(4).unwrap(), &"0".repeat(64), 1);
    for unusable in ["Dear auditor", &kept[0][..kept[0].len() - 10], &altered, text(&another["checkpoint"])] {
        team.post("/audit/verifications", json!({ "checkpoint": unusable })).await.refuses("checkpoint");
    }
}

#[tokio::test]
async fn owners_are_mailed_a_checkpoint_in_each_week_in_which_the_trail_grew() {
    let mut world = World::start().await;
    let admin = world.team.colleague(world.data.path(), "admin").await;
    let mailed = |world: &World, to: &str| {
        Vec::from_iter(mail_in(world.data.path(), to).into_iter().filter(|mail| mail.subject.contains("checkpoint")))
    };
    let after = async |world: &World, days: u32| {
        world.skip(DAY * days);
        for _ in 0..2 {
            lwd_app::enqueue_checkpoints(&world.monitor).await.unwrap();
            world.quiet().await;
        }
        mailed(world, &world.team.email).len()
    };
    assert_eq!([after(&world, 0).await, after(&world, 1).await, after(&world, 8).await], [0, 1, 1]);
    // Signing in is an entry.
    world.pass(std::time::Duration::ZERO).await;
    assert_eq!(after(&world, 1).await, 2);
    world.pass(std::time::Duration::ZERO).await;
    assert_eq!([after(&world, 6).await, after(&world, 1).await], [2, 3]);
    assert!(mailed(&world, &admin.email).is_empty());

    world.pass(std::time::Duration::ZERO).await;
    let mail = mailed(&world, &world.team.email).remove(0);
    // As a mail program forwards it.
    let found = world.team.verify(json!({ "checkpoint": mail.text.replace(' ', "\r\n> ") })).await;
    assert!(found["intact"] == true && found["compared_with"].is_string(), "{found} {}", mail.text);
}
