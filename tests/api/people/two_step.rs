use std::time::{SystemTime, UNIX_EPOCH};

use lwd_tests::{Answer, Client, PASSWORD, Team, array, people::mailed_token, text};
use serde_json::{Value, json};
use totp_rs::{Builder, Secret};

use super::{listed, me, start, winner};

/// An authenticator app whose clock is this many seconds ahead.
fn code(offer: &Value, ahead: u64) -> String {
    let app = Builder::new().with_secret(Secret::try_from_base32(text(&offer["secret"])).unwrap()).build().unwrap();
    app.generate(SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs() + ahead).to_string()
}

/// Gives the offer of the secret, and the recovery codes.
pub(super) async fn turn_on(client: &Client) -> (Value, Vec<String>) {
    let offer = client.post("/me/totp", json!({ "password": PASSWORD })).await.is(200);
    let codes = client.post("/me/totp/confirm", json!({ "code": code(&offer, 0) })).await.is(200);
    (offer, array(&codes["recovery_codes"]).iter().map(|code| text(code).to_owned()).collect())
}

async fn log_in_with(team: &Team, code: &str) -> Answer {
    team.post("/auth/login", json!({ "email": team.email, "password": PASSWORD, "code": code })).await
}

#[tokio::test]
async fn each_code_of_either_kind_admits_one_of_two_racers() {
    let (_deployment, team) = start().await;
    let earlier = team.signed_in(&team.log_in().await.is(200));
    listed(&team, "/me/sessions", 2).await;
    let (offer, recovery) = turn_on(&team).await;
    earlier.get("/me").await.is(401);
    assert_eq!(team.log_in().await.is(401)["errors"][0]["field"], "code");
    log_in_with(&team, &code(&offer, 600)).await.is(401);

    for code in [code(&offer, 30), recovery[0].to_uppercase()] {
        winner(&tokio::join!(log_in_with(&team, &code), log_in_with(&team, &code)).into(), 200, 401);
    }
    assert_eq!(me(&team).await["sign_in"]["recovery_codes_left"], 9);

    let with = |code: &str| json!({ "password": PASSWORD, "code": code });
    let renewed = team.post("/me/totp/recovery-codes", with(&recovery[1])).await.is(200);
    team.post("/me/totp/turn-off", with(&recovery[2])).await.refuses("code");
    team.post("/me/totp/turn-off", with(text(&renewed["recovery_codes"][0]))).await.is(204);
    team.log_in().await.is(200);
}

#[tokio::test]
async fn neither_a_reset_nor_an_invitation_is_a_way_round_the_code() {
    let (deployment, team) = start().await;
    team.post("/me/totp", json!({ "password": "Wrong-password-1" })).await.refuses("password");
    let (_, recovery) = turn_on(&team).await;
    team.post("/auth/forgot-password", json!({ "email": team.email })).await.is(202);
    let token = mailed_token(&deployment, &team.email, "/reset-password", &[]).await;
    team.post("/auth/reset-password", json!({ "token": token, "password": PASSWORD })).await.is(204);
    team.log_in().await.is(401);

    let other = Team::on(&deployment).await;
    let token = other.invite(&deployment, &team.email, "viewer").await;
    let accept = |code| team.post("/invitations/accept", json!({ "token": token, "password": PASSWORD, "code": code }));
    accept("").await.refuses("code");
    let visitor = team.signed_in(&accept(&recovery[0]).await.is(200));
    other.delete(&format!("/members/{}/totp", text(&me(&visitor).await["id"]))).await.is(409);
}

#[tokio::test]
async fn an_organisation_requires_it_and_helps_a_member_who_lost_their_phone() {
    let (deployment, team) = start().await;
    let ada = team.colleague(&deployment, "editor").await;
    turn_on(&team).await;
    ada.put("/sign-in-policy", json!({ "requires_totp": true })).await.is(403);
    team.put("/sign-in-policy", json!({ "requires_totp": true })).await.is(204);
    ada.get("/projects").await.is(403);
    assert_eq!(me(&ada).await["sign_in"]["must_set_up_totp"], true);

    let (_, recovery) = turn_on(&ada).await;
    ada.get("/projects").await.is(200);
    ada.post("/me/totp/turn-off", json!({ "password": PASSWORD, "code": recovery[0] })).await.is(409);
    assert!(listed(&team, "/members", 2).await.iter().all(|member| member["totp"] == true));

    team.delete(&format!("/members/{}/totp", ada.user_id().await)).await.is(204);
    ada.get("/me").await.is(401);
    let again = ada.signed_in(&ada.log_in().await.is(200));
    again.get("/projects").await.is(403);
    team.put("/sign-in-policy", json!({ "requires_totp": false })).await.is(204);
    again.get("/projects").await.is(200);
}
