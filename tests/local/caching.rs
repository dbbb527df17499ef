//! The server keeps items in memory, and must still answer as the table would.

use futures::future::join_all;
use lwd_tests::{Deployment, Team};
use serde_json::json;

use crate::OPEN;

#[tokio::test]
async fn each_write_is_read_back_at_once_while_others_keep_reading_the_same_item() {
    let deployment = Deployment::binary(&OPEN, &[]);
    let team = Team::on(&deployment).await;
    let path = format!("/projects/{}", team.project);
    let write = async {
        for round in 0..60 {
            team.patch(&path, json!({ "name": format!("Round {round}") })).await.is(200);
            assert_eq!(team.get(&path).await.is(200)["name"], format!("Round {round}"));
        }
    };
    let read = async {
        loop {
            join_all((0..6).map(|_| team.get(&path))).await;
        }
    };
    tokio::select! { () = write => {}, () = read => {} }
}

#[tokio::test]
async fn what_another_process_writes_counts_at_the_next_request() {
    let deployment = Deployment::binary(&OPEN, &[]);
    let team = Team::on(&deployment).await;
    let organisation = team.organisation_id().await;
    for (action, status) in [("suspend", 403), ("resume", 200), ("suspend", 403)] {
        deployment.operate(json!({ "action": action, "organisation": organisation }));
        team.get("/projects").await.is(status);
    }
}
