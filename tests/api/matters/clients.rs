use futures::future::join_all;
use lwd_tests::{Deployment, Team, each, matters::Matter};
use serde_json::json;

#[tokio::test]
async fn a_code_belongs_to_one_client_at_a_time_and_an_inactive_client_gets_no_new_matter() {
    let deployment = Deployment::start();
    let team = Team::on(&deployment).await;
    let rivals =
        join_all(["nb", "NB", " Nb "].map(|code| team.post("/clients", json!({ "code": code, "name": "Northbank" }))))
            .await;
    assert_eq!(rivals.iter().filter(|answer| answer.status == 201).count(), 1);
    assert_eq!(rivals.iter().filter(|answer| answer.status == 409).count(), 2);
    let bank = team.list("/clients").await.remove(0)["id"].take();
    let path = format!("/clients/{}", lwd_tests::text(&bank));
    team.patch(&path, json!({ "contacts": [{ "name": "Ida", "email": "ida" }] })).await.refuses("contacts.0.email");
    team.patch(&path, json!({ "code": "NB-1", "branch": "Harbour", "version": 1 })).await.is(200);
    team.patch(&path, json!({ "name": "Late", "version": 1 })).await.is(409);
    team.create("/clients", json!({ "code": "nb", "name": "Ägir Bank" })).await;
    team.create("/clients", json!({ "code": "a", "name": "alder trust" })).await;
    assert_eq!(each(&team.list("/clients?limit=1").await, "code"), ["A", "NB-1", "NB"]);

    let matter = Matter::with(&team, json!({ "title": "Loan", "client_id": bank })).await;
    team.patch(&path, json!({ "active": false })).await.is(200);
    team.post("/matters", json!({ "title": "Another", "client_id": bank })).await.refuses("client_id");
    assert_eq!(
        matter.edit(json!({ "title": "Home loan", "client_id": bank })).await.is(200)["client_name"],
        "Northbank"
    );
    assert_eq!(each(&team.list("/clients?active=false&q=harbour").await, "name"), ["Northbank"]);
}
