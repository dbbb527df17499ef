use lwd_tests::{
    Deployment, Site, Team,
    provider::{Provider, Trip},
    text,
};
use serde_json::{Value, json};

use super::{invite, says};

#[tokio::test]
async fn details_are_turned_on_only_after_a_test_that_signs_nobody_in() {
    let deployment = Deployment::start();
    let team = Team::on(&deployment).await;
    let provider = Provider::start(&team).await;
    let turn_on = async || team.post("/settings/sso/live", json!({})).await;
    says(&team.post("/settings/sso/test", json!({})).await, 409, "Save");

    let mut pasted = provider.details();
    pasted["issuer"] = json!(format!(" {}/.well-known/openid-configuration ", text(&pasted["issuer"])));
    let saved = team.put("/settings/sso/draft", pasted).await.is(200);
    assert_eq!(saved["draft"]["details"]["issuer"], provider.details()["issuer"]);
    says(&turn_on().await, 409, "test");

    let failed = Trip::test(&team, &[("email", "")]).await;
    assert!(text(&failed["cause"]).contains("no email address"), "{failed}");
    says(&turn_on().await, 409, "test");

    assert_eq!(Trip::test(&team, &[("email", "Tester@Example.com")]).await["email"], "tester@example.com");
    let settings = turn_on().await.is(200);
    assert_eq!((&settings["live"]["last_test"]["outcome"], &settings["draft"]), (&json!("passed"), &Value::Null));
    team.log_in().await.is(200);

    let shown = format!("{settings}{:?}", team.list("/audit").await);
    assert!(shown.contains("sso.turned_on") && shown.contains("sso.tested") && !shown.contains("s3cret"));
}

#[tokio::test]
async fn bad_details_are_refused_by_their_field() {
    let deployment = Deployment::start();
    let (team, site) = (Team::on(&deployment).await, Site::with_fees().await);
    let provider = Provider::start(&team).await;
    let long = "x".repeat(1025);
    for (field, value, words) in [
        ("issuer", "", "required"),
        ("issuer", &site.url("").replace("http:", "ftp:"), "http"),
        ("issuer", &site.url("/nothing"), "404"),
        ("client_id", &long, "at most"),
        ("client_secret", " ", "required"),
    ] {
        let mut details = provider.details();
        details[field] = json!(value);
        let answer = team.put("/settings/sso/draft", details).await;
        answer.refuses(field);
        says(&answer, 400, words);
    }
    assert!(team.get("/settings/sso").await.is(200)["draft"].is_null());
}

#[tokio::test]
async fn a_new_provider_takes_over_only_when_it_is_turned_on() {
    let deployment = Deployment::start();
    let team = Team::on(&deployment).await;
    let old = Provider::in_use(&team).await;
    let email = invite(&team).await;
    Trip::sign_in(&team, &[("email", &email)]).await.is(200);

    // The saved secret serves the provider that it was entered for, and goes to no other.
    let new = Provider::start(&team).await;
    let without_secret = |provider: &Provider| {
        let mut details = provider.details();
        details["client_secret"] = Value::Null;
        details
    };
    team.put("/settings/sso/draft", without_secret(&new)).await.refuses("client_secret");
    team.put("/settings/sso/draft", without_secret(&old)).await.is(200);
    assert_eq!(Trip::test(&team, &[("email", &email)]).await["outcome"], "passed");

    team.put("/settings/sso/draft", new.details()).await.is(200);
    Trip::test(&team, &[("email", &email)]).await;
    Trip::sign_in(&team, &[("email", &email)]).await.is(200);
    let late = Trip::begin(&team, &email).await;
    let back = late.visit(&[("email", &email)]).await;

    team.post("/settings/sso/live", json!({})).await.is(200);
    says(&late.finish(&back).await, 400, "Start again");
    drop(old);
    Trip::sign_in(&team, &[("email", &email), ("subject", "as the new provider knows them")]).await.is(200);
}

#[tokio::test]
async fn turning_it_off_ends_the_providers_say_and_keeps_the_details() {
    let deployment = Deployment::start();
    let team = Team::on(&deployment).await;
    let _provider = Provider::in_use(&team).await;
    let email = invite(&team).await;
    let session = Trip::sign_in(&team, &[("email", &email)]).await;
    let late = Trip::begin(&team, &email).await;
    let back = late.visit(&[("email", &email)]).await;

    assert!(team.delete("/settings/sso/live").await.is(200)["live"].is_null());
    late.finish(&back).await.is(400);
    let cookie = session.header("set-cookie").split(';').next().unwrap();
    let refresh = team.request(reqwest::Method::POST, "/auth/refresh").header("cookie", cookie);
    lwd_tests::Answer::to(refresh).await.is(401);
    let start = json!({ "email": email, "tenant": back["organisation_id"] });
    assert!(team.post("/auth/sso/start", start).await.is(200)["provider"].is_null());

    team.post("/settings/sso/live", json!({})).await.is(200);
    Trip::sign_in(&team, &[("email", &email)]).await.is(200);
    team.delete("/settings/sso/live").await.is(200);
    assert!(team.delete("/settings/sso/draft").await.is(200)["draft"].is_null());
}
