use lwd_tests::{PASSWORD, array, each, eventually, people::mailed_token};
use serde_json::json;

use super::{listed, me, start};

#[tokio::test]
async fn a_change_of_role_and_a_deactivation_bite_at_once() {
    let (deployment, team) = start().await;
    let ada = team.colleague(&deployment, "viewer").await;
    let path = format!("/members/{}", ada.user_id().await);
    let mut granted = Vec::new();
    for (role, adds_project, invites) in [
        ("viewer", 403, 403),
        ("contributor", 403, 403),
        ("editor", 201, 403),
        ("manager", 201, 403),
        ("admin", 201, 200),
    ] {
        team.patch(&path, json!({ "role": role })).await.is(200);
        ada.post("/projects", json!({ "name": role })).await.is(adds_project);
        ada.get("/invitations").await.is(invites);
        let now = array(&me(&ada).await["permissions"]).to_vec();
        assert!(now.len() > granted.len() && granted.iter().all(|earlier| now.contains(earlier)), "{role}: {now:?}");
        granted = now;
    }

    team.post(&format!("{path}/deactivate"), json!({})).await.is(200);
    ada.get("/projects").await.is(401);
    ada.log_in().await.is(401);
    team.post("/invitations", json!({ "email": ada.email, "role": "viewer" })).await.is(409);
    assert_eq!(each(&listed(&team, "/members?here=true", 1).await, "email"), [team.email.as_str()]);

    assert_eq!(team.post(&format!("{path}/reactivate"), json!({})).await.is(200)["role"], "admin");
    ada.get("/projects").await.is(401);
    ada.signed_in(&ada.log_in().await.is(200)).get("/invitations").await.is(200);
}

#[tokio::test]
async fn the_last_owner_stays_until_ownership_is_handed_over() {
    let (deployment, team) = start().await;
    let admin = team.colleague(&deployment, "admin").await;
    let (founder, heir) = (format!("/members/{}", team.user_id().await), format!("/members/{}", admin.user_id().await));
    team.post("/me/leave", json!({})).await.is(409);
    for (who, refusal) in [(&team, 409), (&admin, 403)] {
        who.post(&format!("{founder}/deactivate"), json!({})).await.is(refusal);
        who.patch(&founder, json!({ "role": "viewer" })).await.is(refusal);
    }
    admin.patch(&heir, json!({ "role": "owner" })).await.is(403);
    admin.post(&format!("{heir}/transfer-ownership"), json!({})).await.is(403);

    team.post(&format!("{heir}/transfer-ownership"), json!({})).await.is(204);
    assert_eq!((&me(&team).await["role"], &me(&admin).await["role"]), (&json!("admin"), &json!("owner")));
    team.post("/me/leave", json!({})).await.is(204);
    team.get("/projects").await.is(401);

    admin.post(&format!("{founder}/reactivate"), json!({})).await.is(409);
    admin.post("/invitations", json!({ "email": team.email, "role": "viewer" })).await.is(201);
    let token = mailed_token(&deployment, &team.email, "/invitation", &[]).await;
    let back = team.post("/invitations/accept", json!({ "token": token, "password": PASSWORD })).await.is(200);
    assert_eq!(me(&team.signed_in(&back)).await["workspace_role"], "viewer");
}

#[tokio::test]
async fn of_two_owners_who_leave_together_one_stays() {
    let (deployment, team) = start().await;
    let owners = [team.colleague(&deployment, "owner").await, team];
    let racers = tokio::join!(owners[0].post("/me/leave", json!({})), owners[1].post("/me/leave", json!({})));
    let stayer = &owners[1 - super::winner(&racers.into(), 204, 409)];

    stayer.patch("/me", json!({ "name": "Last Owner" })).await.is(204);
    let is_found = async || stayer.list("/members?q=last").await.pop();
    assert_eq!(eventually("the new name", is_found).await["role"], "owner");
}
