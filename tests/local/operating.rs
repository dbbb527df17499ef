//! What the operator's commands print, and what suspension does to scheduled checks.

use std::time::Duration;

use lwd_accounts::operator::perform;
use lwd_tests::{Deployment, Team, binary, fee_page, text};
use serde_json::json;

use crate::{OPEN, world::World};

#[tokio::test]
async fn a_suspended_organisation_is_not_checked_and_misses_nothing_once_resumed() {
    let mut world = World::start().await;
    let id = world.watch_fees(json!("hourly")).await;
    let organisation = world.team.get("/me").await.is(200)["organisation"]["id"].clone();
    let request = |action| serde_json::from_value(json!({ "action": action, "organisation": organisation })).unwrap();

    perform(&world.monitor, request("suspend")).await.unwrap();
    world.site.serve("/fees", fee_page(80));
    world.skip(Duration::from_hours(2));
    world.tick().await;
    world.quiet().await;
    assert_eq!(world.site.visits("/fees").len(), 1);

    perform(&world.monitor, request("resume")).await.unwrap();
    world.pass(Duration::from_hours(1)).await;
    world.tick().await;
    assert_eq!(world.source(&id).nth_check(2).await["outcome"], "changed");
}

#[tokio::test]
async fn the_command_lists_in_words_and_names_what_it_cannot_do() {
    let deployment = Deployment::binary(&OPEN, &[]);
    let team = Team::on(&deployment).await;
    let me = team.get("/me").await.is(200);
    let id = text(&me["organisation"]["id"]);
    let run = |arguments: &[&str]| {
        let output =
            binary().arg("organisations").args(arguments).arg("--data").arg(deployment.data()).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };

    run(&["limit", id, "--users", "5", "--sources", "100"]);
    run(&["limit", id, "--users", "none"]);
    let expected = format!("{id}  Example LLP (active)\n  members: 1; owners: {}; limits: 100 sources\n", team.email);
    assert_eq!(run(&[]), (0, expected));
    for (arguments, cause) in [
        (["suspend", &"0".repeat(32)].as_slice(), "no such organisation"),
        (&["suspend", "acme"], "not an id"),
        (&["limit", id], "--users"),
        (&["limit", id, "--users", "many"], "whole number"),
    ] {
        let (code, said) = run(arguments);
        assert!(code == 2 && said.contains(cause), "{said}");
    }
}
