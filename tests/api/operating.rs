//! The operator's hold on organisations.

use lwd_tests::{Answer, Team, array, each, text};
use reqwest::Method;
use serde_json::json;

use crate::{start, watch_fees};

#[tokio::test]
async fn suspension_locks_one_organisation_out_until_it_is_resumed() {
    let (deployment, team, _) = start().await;
    let other = Team::on(&deployment).await;
    let id = team.get("/me").await.is(200)["organisation"]["id"].clone();
    let key = team.post("/api-keys", json!({ "name": "Portal" })).await.is(201);
    let by_key = || Answer::to(team.request(Method::GET, "/external/sources").header("x-api-key", text(&key["key"])));

    deployment.operate(json!({ "action": "suspend", "organisation": id }));
    for answer in [team.get("/projects").await, team.log_in().await, by_key().await] {
        assert!(text(&answer.is(403)["detail"]).contains("suspended"));
    }
    other.get("/projects").await.is(200);
    let listed = deployment.operate(json!({ "action": "list" }));
    let entry = array(&listed["organisations"]).iter().find(|entry| entry["id"] == id).unwrap();
    assert_eq!((&entry["status"], &entry["owners"]), (&json!("suspended"), &json!([team.email])));

    deployment.operate(json!({ "action": "resume", "organisation": id }));
    by_key().await.is(200);
    let mut trail = team.list("/audit").await;
    trail.retain(|entry| entry["actor"]["kind"] == "operator");
    assert_eq!(each(&trail, "action"), ["organisation.resumed", "organisation.suspended"]);
}

#[tokio::test]
async fn limits_refuse_one_more_until_there_is_room() {
    let (deployment, team, site) = start().await;
    let id = team.get("/me").await.is(200)["organisation"]["id"].clone();
    deployment
        .operate(json!({ "action": "limit", "organisation": id, "users": 2, "sources": 1, "documents_a_month": 1 }));
    let source = watch_fees(&team, &site).await;
    team.upload("fees.txt", b"The fee is 60 EUR.").await;
    team.post("/invitations", json!({ "email": Team::new_address(), "role": "member" })).await.is(201);

    let more = [
        ("/sources", json!({ "project_id": team.project, "url": site.url("/fees") })),
        ("/uploads", json!({ "file_name": "more.txt", "size": 1 })),
        ("/invitations", json!({ "email": Team::new_address(), "role": "member" })),
    ];
    for (route, body) in &more {
        team.post(route, body.clone()).await.is(409);
    }
    team.delete(&source.path("")).await.is(204);
    deployment.operate(json!({ "action": "limit", "organisation": id, "users": null, "documents_a_month": 2 }));
    for (route, body) in more {
        team.post(route, body).await.is(201);
    }
}
