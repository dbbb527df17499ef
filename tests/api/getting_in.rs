use lwd_tests::{Answer, Deployment, PASSWORD, Team, array, people::refresh, text};
use serde_json::{Value, json};

fn founder(token: &str, email: &str) -> Value {
    json!({ "token": token, "name": "Example LLP", "email": email, "password": PASSWORD })
}

#[tokio::test]
async fn a_free_mail_address_is_refused_and_the_link_then_works_exactly_once() {
    let deployment = Deployment::start();
    let (anyone, token) = (deployment.client(), deployment.setup_token());
    for domain in
        ["gmail.com", "GMail.COM", "yahoo.co.uk", "outlook.com.br", "aol.com", "hotmail.fr", "proton.me", "yahoo.lu "]
    {
        let problem = anyone.post("/organisations", founder(&token, &format!("Founder@{domain}"))).await.is(400);
        let expected = "Please use a corporate email address. Free email providers are not permitted for creating an organisation.";
        assert_eq!(problem["detail"], expected, "{domain}");
    }
    for (field, value) in
        [("name", " "), ("email", "nobody"), ("password", "Short-1"), ("password", "no-capital-letter-1")]
    {
        let mut body = founder(&token, &Team::new_address());
        body[field] = json!(value);
        anyone.post("/organisations", body).await.refuses(field);
    }
    anyone.post("/setup-links/check", json!({ "token": token })).await.is(204);

    // A firm whose name only looks like a provider's.
    let email = Team::new_address().replace("example.com", "outlook.example.com");
    let founded = anyone.post("/organisations", founder(&token, &email.to_uppercase())).await.is(201);
    let me = anyone.signed_in(&founded).get("/me").await.is(200);
    assert_eq!(
        (&me["email"], &me["role"], &me["organisation"]["id"]),
        (&json!(email), &json!("owner"), &founded["id"])
    );
    assert!(array(&me["permissions"]).contains(&json!("sources:write")));

    for token in [token.as_str(), "made-up"] {
        anyone.post("/organisations", founder(token, &Team::new_address())).await.refuses("token");
    }
}

#[tokio::test]
async fn of_two_who_race_for_one_link_one_gets_in() {
    let deployment = Deployment::start();
    let (anyone, token, email) = (deployment.client(), deployment.setup_token(), Team::new_address());
    let passwords = ["First-password-1", "Second-password-2"];
    let found = |password| {
        anyone.post("/organisations", json!({ "token": token, "name": "Firm", "email": email, "password": password }))
    };
    let (first, second) = tokio::join!(found(passwords[0]), found(passwords[1]));

    assert_eq!([&first, &second].iter().filter(|answer| answer.status == 201).count(), 1, "{first:?} {second:?}");
    for (answer, password) in [first, second].iter().zip(passwords) {
        let expected = if answer.status == 201 { 200 } else { 401 };
        anyone.post("/auth/login", json!({ "email": email, "password": password })).await.is(expected);
    }
}

#[tokio::test]
async fn a_set_up_link_cannot_take_over_an_account() {
    let deployment = Deployment::start();
    let (team, token) = (Team::on(&deployment).await, deployment.setup_token());
    let mut body = founder(&token, &team.email);
    body["password"] = json!("Another-password-7");
    team.post("/organisations", body).await.refuses("password");

    let second = team.post("/organisations", founder(&token, &team.email)).await.is(201);
    assert!(team.signed_in(&second).list("/projects").await.is_empty());
    assert_eq!(team.list("/projects").await.len(), 1);
}

#[tokio::test]
async fn login_does_not_tell_who_has_an_account_and_logout_bites_at_once() {
    let deployment = Deployment::start();
    let team = Team::on(&deployment).await;
    let attempt = |email: String| team.post("/auth/login", json!({ "email": email, "password": "Wrong-password-1" }));
    assert_eq!(attempt(team.email.clone()).await.is(401), attempt(Team::new_address()).await.is(401));

    let session = team.signed_in(&team.log_in().await.is(200));
    session.get("/me").await.is(200);
    session.post("/auth/logout", json!({})).await.is(204);
    session.get("/projects").await.is(401);
    team.get("/me").await.is(200);

    let (signed, _) = team.token.as_ref().unwrap().rsplit_once('.').unwrap();
    let (_, others_signature) = session.token.as_ref().unwrap().rsplit_once('.').unwrap();
    team.signed_in(&json!({ "access_token": format!("{signed}.{others_signature}") })).get("/me").await.is(401);
}

#[tokio::test]
async fn the_refresh_cookie_rotates_and_is_out_of_reach_of_scripts() {
    let deployment = Deployment::start();
    let (team, anyone) = (Team::on(&deployment).await, deployment.client());
    let login = team.log_in().await;
    assert!(login.header("set-cookie").contains("HttpOnly; SameSite=Strict"));

    let first = refresh(&anyone, &login, Some("browser")).await;
    let token = |answer: &Answer| answer.header("set-cookie").split(';').next().unwrap().to_owned();
    assert_ne!(token(&first), token(&login));
    assert_eq!(
        token(&refresh(&anyone, &login, Some("browser")).await),
        token(&first),
        "an answer that was lost is given again"
    );

    let second = refresh(&anyone, &first, None).await;
    let session = anyone.signed_in(&second.is(200));
    assert_eq!(text(&session.get("/me").await.is(200)["email"]), team.email);
    session.post("/auth/logout", json!({})).await.is(204);
    refresh(&anyone, &second, None).await.is(401);
    anyone.post("/auth/refresh", json!({})).await.is(401);
}
