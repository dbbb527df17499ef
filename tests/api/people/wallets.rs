use lwd_tests::{
    Answer, Client, PASSWORD, Team, each, eventually,
    people::{mailed_token, refresh},
    provider::Provider,
    text,
    wallet::Wallet,
};
use serde_json::{Value, json};

use super::{listed, me, start, two_step::turn_on, winner};

const LOGIN: &str = "/auth/wallet/login";

fn with(body: &Value, field: &str, value: &str) -> Value {
    let mut body = body.clone();
    body[field] = json!(value);
    body
}

#[track_caller]
fn refused(answer: &Answer, words: &str) {
    assert!(text(&answer.is(401)["detail"]).contains(words), "{}", answer.body);
    assert_eq!(answer.header("set-cookie"), "");
}

/// Waits for the audit trail to have this action, and gives its latest entry.
async fn audited(admin: &Client, action: &str) -> Value {
    eventually(action, async || admin.list("/audit").await.into_iter().find(|entry| entry["action"] == action)).await
}

#[tokio::test]
async fn a_wallet_signs_in_from_its_linking_until_it_is_unlinked_or_the_password_is_reset() {
    let (deployment, team) = start().await;
    let wallet = Wallet::generate();
    team.post("/me/wallets/challenge", wallet.request()).await.is(403);
    team.allow_wallets(true).await;
    refused(&wallet.log_in(&team).await, "linked to no account");

    let consent = wallet.consent(&team).await;
    team.post("/me/wallets", with(&consent, "password", "Wrong-password-1")).await.refuses("password");
    let link = team.post("/me/wallets", consent.clone()).await.is(201);
    team.post("/me/wallets", consent).await.refuses("nonce");
    assert_eq!(each(&team.list("/me/wallets").await, "address"), [&wallet.address]);
    let name = format!("Solana wallet {}", wallet.address);
    assert_eq!(audited(&team, "wallet.linked").await["subject_name"], name);
    eventually("a mail", async || deployment.mail(&team.email).into_iter().find(|it| it.text.contains("Solana"))).await;

    let login = wallet.log_in(&team).await;
    let session = team.signed_in(&login.is(200));
    let who = me(&session).await;
    assert_eq!((text(&who["email"]), &who["sign_in"]["wallet_id"]), (&*team.email, &link["id"]));
    assert_eq!(audited(&team, "session.started").await["subject_name"], name);

    let (ada, path) = (team.colleague(&deployment, "viewer").await, format!("/me/wallets/{}", text(&link["id"])));
    wallet.link(&ada).await.is(409);
    ada.delete(&path).await.is(404);
    listed(&team, "/me/sessions", 2).await;
    team.delete(&path).await.is(204);
    session.get("/me").await.is(401);
    refresh(&team, &login, None).await.is(401);
    refused(&wallet.log_in(&team).await, "linked to no account");

    wallet.link(&ada).await.is(201);
    ada.post("/auth/forgot-password", json!({ "email": ada.email })).await.is(202);
    let token = mailed_token(&deployment, &ada.email, "/reset-password", &[]).await;
    ada.post("/auth/reset-password", json!({ "token": token, "password": PASSWORD })).await.is(204);
    refused(&wallet.log_in(&team).await, "linked to no account");
}

#[tokio::test]
async fn a_signature_counts_once_and_for_its_own_wallet_site_and_purpose() {
    let (_deployment, team) = start().await;
    team.allow_wallets(true).await;
    let wallet = Wallet::of(&team).await;
    let challenge = wallet.challenge(&team).await;
    refused(&team.post(LOGIN, Wallet::generate().sign(&challenge)).await, "not that wallet's signature");
    audited(&team, "wallet.sign_in_refused").await;

    let (domain, _) = text(&challenge["message"]).split_once(' ').unwrap();
    let elsewhere = with(&challenge, "message", &text(&challenge["message"]).replace(domain, "other.example"));
    refused(&team.post(LOGIN, wallet.sign(&elsewhere)).await, "not that wallet's signature");
    let own = text(&challenge["message"]).lines().find_map(|line| line.strip_prefix("URI: ")).unwrap();
    let under = |label: &str| own.replace("://", &format!("://{label}."));
    let from =
        async |origin: &str| team.post("/auth/wallet/challenge", with(&wallet.request(), "origin", origin)).await;
    for origin in ["https://other.example".to_owned(), format!("{own}.other.example"), under("nobody")] {
        from(&origin).await.refuses("origin");
    }
    let code = team.get("/organisation").await.is(200)["code"].clone();
    let on_subdomain = from(&under(text(&code))).await.is(200);
    assert!(text(&on_subdomain["message"]).starts_with(&format!("{}.{domain} wants", text(&code))));

    let signed = wallet.sign(&challenge);
    team.post("/me/wallets", with(&signed, "password", PASSWORD)).await.refuses("nonce");
    team.post(LOGIN, wallet.consent(&team).await).await.refuses("nonce");
    winner(&tokio::join!(team.post(LOGIN, signed.clone()), team.post(LOGIN, signed.clone())).into(), 200, 400);
    team.post(LOGIN, signed).await.refuses("nonce");

    let cosmos = "cosmos1qypqxpq9qcrsszg2pvxq6rs0zqg3yyc5lzv7xu";
    team.post("/auth/wallet/challenge", json!({ "chain": "cosmos", "address": cosmos })).await.is(200);
    let mistyped = cosmos.replace("xu", "xx");
    for (chain, address) in [("ethereum", "0x1234"), ("solana", cosmos), ("cosmos", &mistyped), ("solana", "")] {
        team.post("/auth/wallet/challenge", json!({ "chain": chain, "address": address })).await.refuses("address");
    }
}

#[tokio::test]
async fn the_sixth_wrong_signature_in_a_minute_is_not_looked_at() {
    let (_deployment, team) = start().await;
    let challenge = Wallet::generate().challenge(&team).await;
    let wrong = || team.post(LOGIN, json!({ "nonce": challenge["nonce"], "signature": "é" }));
    for answer in futures::future::join_all([(); 5].map(|()| wrong())).await {
        answer.is(401);
    }
    wrong().await.is(429);
}

#[tokio::test]
async fn a_wallets_session_reaches_only_the_organisations_that_allow_wallets_now() {
    let (deployment, team) = start().await;
    team.allow_wallets(true).await;
    let (wallet, other) = (Wallet::of(&team).await, Team::on(&deployment).await);
    let token = other.invite(&deployment, &team.email, "viewer").await;
    team.post("/invitations/accept", json!({ "token": token, "password": PASSWORD })).await.is(200);
    let (home, away) = (team.organisation_id().await, other.organisation_id().await);
    let switch =
        async |session: &Client, to: &str| session.post("/auth/switch", json!({ "organisation_id": to })).await;

    let aimed = with(&wallet.sign(&wallet.challenge(&team).await), "tenant", &away);
    let session = team.signed_in(&team.post(LOGIN, aimed).await.is(200));
    assert_eq!(me(&session).await["organisations"], json!([{ "id": home, "name": "Example LLP" }]));
    switch(&session, &away).await.is(403);

    other.allow_wallets(true).await;
    let login = wallet.log_in(&team).await;
    let at_home = team.signed_in(&login.is(200));
    let abroad = team.signed_in(&switch(&at_home, &away).await.is(200));
    team.allow_wallets(false).await;
    at_home.get("/projects").await.is(401);
    abroad.get("/projects").await.is(200);
    switch(&abroad, &home).await.is(403);
    team.get("/projects").await.is(200);

    other.allow_wallets(false).await;
    refused(&wallet.log_in(&team).await, "None of your organisations");
    other.allow_wallets(true).await;
    abroad.get("/projects").await.is(401);
    refresh(&team, &login, None).await.is(401);
    wallet.log_in(&team).await.is(200);
}

#[tokio::test]
async fn a_wallet_is_no_way_round_the_code_or_single_sign_on() {
    let (deployment, team) = start().await;
    team.allow_wallets(true).await;
    let ada = team.colleague(&deployment, "editor").await;
    let (wallet, adas) = (Wallet::of(&team).await, Wallet::of(&ada).await);
    let (_, recovery) = turn_on(&team).await;
    Wallet::generate().link(&team).await.refuses("code");

    let signed = wallet.sign(&wallet.challenge(&team).await);
    for body in [signed.clone(), with(&signed, "code", "wrong")] {
        assert_eq!(team.post(LOGIN, body).await.is(401)["errors"][0]["field"], "code");
    }
    let session = team.signed_in(&team.post(LOGIN, with(&signed, "code", &recovery[0])).await.is(200));
    team.put("/sign-in-policy", json!({ "requires_totp": true })).await.is(204);
    session.get("/projects").await.is(200);
    let owing = ada.signed_in(&adas.log_in(&ada).await.is(200));
    owing.get("/projects").await.is(403);

    let _provider = Provider::in_use(&team).await;
    let member = format!("/members/{}", ada.user_id().await);
    team.patch(&member, json!({ "sign_in": "sso" })).await.is(200);
    owing.get("/me").await.is(401);
    refused(&adas.log_in(&ada).await, "single sign-on");
}
