use std::time::Duration;

use lwd_tests::{
    Answer, Deployment, PASSWORD, Team,
    people::{mailed_token, refresh},
};
use reqwest::Method;
use serde_json::json;

use crate::world::World;

const WRONG: &str = "Wrong-password-1";

async fn log_in_from(team: &Team, forwarded_for: &str, email: &str, password: &str) -> Answer {
    let request = team.request(Method::POST, "/auth/login").header("x-forwarded-for", forwarded_for);
    Answer::to(request.json(&json!({ "email": email, "password": password }))).await
}

/// Five failures, each for another address. `{}` in the header stands for their number.
async fn fail_five_times(team: &Team, forwarded_for: &str) {
    let fail = async |number: u8| {
        let header = forwarded_for.replace("{}", &number.to_string());
        log_in_from(team, &header, &Team::new_address(), WRONG).await.is(401)
    };
    futures::future::join_all((1..=5).map(fail)).await;
}

#[tokio::test]
async fn an_address_is_locked_for_as_long_as_it_is_told_whether_or_not_it_has_an_account() {
    let world = World::start().await;
    world.stop_the_clock();
    let (team, unknown) = (&world.team, Team::new_address());
    let attempt = |email: &str, password| team.post("/auth/login", json!({ "email": email, "password": password }));
    for email in [&team.email, &unknown] {
        futures::future::join_all((0..5).map(async |_| attempt(email, WRONG).await.is(401))).await;
    }
    world.skip(Duration::from_secs(20));
    let (known, stranger) = (attempt(&team.email.to_uppercase(), PASSWORD).await, attempt(&unknown, PASSWORD).await);
    assert_eq!((known.is(429), known.header("retry-after")), (stranger.is(429), stranger.header("retry-after")));

    world.skip(Duration::from_secs(known.header("retry-after").parse::<u64>().unwrap() - 2));
    team.log_in().await.is(429);
    world.skip(Duration::from_secs(2));
    team.log_in().await.is(200);
}

#[tokio::test]
async fn a_header_does_not_change_who_is_counted_unless_a_proxy_is_trusted() {
    let deployment = Deployment::binary(&[], &[]);
    let team = Team::on(&deployment).await;
    fail_five_times(&team, "192.0.2.{}").await;
    log_in_from(&team, "192.0.2.99", &team.email, PASSWORD).await.is(429);
}

#[tokio::test]
async fn behind_a_trusted_proxy_the_visitor_whom_it_saw_is_counted() {
    let deployment = Deployment::binary(&["--trusted-proxy", "127.0.0.1"], &[]);
    let team = Team::on(&deployment).await;
    fail_five_times(&team, "198.51.100.{}, 192.0.2.1").await;
    fail_five_times(&team, "2001:db8::{}").await;
    for (visitor, status) in [("192.0.2.1", 429), ("2001:db8::99", 429), ("192.0.2.1, 192.0.2.2", 200)] {
        log_in_from(&team, visitor, &team.email, PASSWORD).await.is(status);
    }
    assert_eq!(team.list("/me/sessions").await[0]["ip"], "192.0.2.2");
}

/// The cookie by which an answer marks its browser as known.
fn known(answer: &Answer) -> String {
    let mut cookies = answer.headers.get_all("set-cookie").iter().map(|line| line.to_str().unwrap());
    cookies.find(|line| line.starts_with("lwd_known_")).unwrap().split(';').next().unwrap().to_owned()
}

async fn log_in_with(team: &Team, cookie: &str, password: &str) -> Answer {
    let request = team.request(Method::POST, "/auth/login").header("cookie", cookie);
    Answer::to(request.json(&json!({ "email": team.email, "password": password }))).await
}

async fn guess_five_times(team: &Team, cookie: &str) {
    futures::future::join_all((0..5).map(async |_| log_in_with(team, cookie, WRONG).await.is(401))).await;
}

#[tokio::test]
async fn a_browser_that_has_signed_in_keeps_five_tries_of_its_own_while_someone_guesses() {
    // The guesser shares the owner's network, too.
    let deployment = Deployment::binary(&[], &[]);
    let (team, rival) = (Team::on(&deployment).await, Team::on(&deployment).await);
    let (laptop, phone) = (known(&team.log_in().await), known(&refresh(&team, &team.log_in().await, None).await));
    let rivals = known(&rival.log_in().await);
    guess_five_times(&team, "").await;
    team.log_in().await.is(429);
    let borrowed = format!("{}={}", laptop.split_once('=').unwrap().0, rivals.split_once('=').unwrap().1);
    for cookie in [rivals, borrowed, laptop.replacen('=', "=0", 1)] {
        log_in_with(&team, &cookie, PASSWORD).await.is(429);
    }
    log_in_with(&team, &laptop, PASSWORD).await.is(200);
    team.post("/me/totp", json!({ "password": PASSWORD })).await.is(200);

    guess_five_times(&team, &laptop).await;
    log_in_with(&team, &laptop, PASSWORD).await.is(429);
    log_in_with(&team, &phone, PASSWORD).await.is(200);
}

#[tokio::test]
async fn after_a_reset_only_the_browser_that_made_it_is_known() {
    let world = World::start().await;
    let (team, new) = (&world.team, "Another-horse-43");
    let earlier = known(&team.log_in().await);
    team.post("/auth/forgot-password", json!({ "email": team.email })).await.is(202);
    let token = mailed_token(world.data.path(), &team.email, "/reset-password", &[]).await;
    world.stop_the_clock();
    guess_five_times(team, "").await;
    let reset = team.post("/auth/reset-password", json!({ "token": token, "password": new })).await;
    log_in_with(team, &earlier, new).await.is(429);
    log_in_with(team, &known(&reset), new).await.is(200);
}
