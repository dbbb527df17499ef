use futures::future::join_all;
use lwd_tests::{
    PASSWORD, Team, each, eventually,
    people::{mailed_token, refresh},
};
use serde_json::json;

use super::{listed, log_in, me, start, winner};

const NEW: &str = "Another-horse-43";

#[tokio::test]
async fn changing_the_password_takes_the_old_one_and_ends_the_other_sessions() {
    let (deployment, team) = start().await;
    let login = team.log_in().await;
    let here = team.signed_in(&login.is(200));
    listed(&team, "/me/sessions", 2).await;
    let change = |old, new| here.post("/me/password", json!({ "current_password": old, "password": new }));
    change(NEW, NEW).await.refuses("current_password");
    change(PASSWORD, "short").await.refuses("password");
    me(&team).await;

    change(PASSWORD, NEW).await.is(204);
    team.get("/me").await.is(401);
    me(&here.signed_in(&refresh(&here, &login, None).await.is(200))).await;
    team.log_in().await.is(401);
    log_in(&team, &team.email, NEW).await.is(200);
    assert_eq!(team.mail(&deployment, 1).await[0].subject, "Your password was changed");
}

#[tokio::test]
async fn a_reset_link_admits_one_of_two_racers_and_ends_every_session_and_other_link() {
    let (deployment, team) = start().await;
    let (anyone, unknown) = (deployment.client(), Team::new_address());
    let forgot = |email: &str| anyone.post("/auth/forgot-password", json!({ "email": email }));
    let (for_nobody, for_owner) = (forgot(&unknown).await, forgot(&team.email).await);
    assert_eq!((for_nobody.is(202), for_nobody.bytes), (for_owner.is(202), for_owner.bytes));
    let spare = mailed_token(&deployment, &team.email, "/reset-password", &[]).await;
    forgot(&team.email).await.is(202);
    let token = mailed_token(&deployment, &team.email, "/reset-password", &[&spare]).await;
    assert!(deployment.mail(&unknown).is_empty());

    let reset =
        |token: &str, new: &str| anyone.post("/auth/reset-password", json!({ "token": token, "password": new }));
    reset(&token, "short").await.refuses("password");
    me(&team).await;
    let passwords = [NEW, "Third-horse-44"];
    let won = winner(&tokio::join!(reset(&token, passwords[0]), reset(&token, passwords[1])).into(), 204, 400);

    team.get("/me").await.is(401);
    reset(&spare, NEW).await.refuses("token");
    for (password, status) in [(PASSWORD, 401), (passwords[1 - won], 401), (passwords[won], 200)] {
        log_in(&anyone, &team.email, password).await.is(status);
    }
}

#[tokio::test]
async fn five_guesses_are_heard_even_if_more_come_at_once_and_each_login_is_audited() {
    let (_deployment, team) = start().await;
    for login in join_all((0..7).map(|_| team.log_in())).await {
        login.is(200);
    }
    let guesses = join_all((0..8).map(|_| log_in(&team, &team.email, NEW))).await;
    let mut statuses: Vec<_> = guesses.iter().map(|guess| guess.status).collect();
    statuses.sort_unstable();
    assert_eq!(statuses, [401, 401, 401, 401, 401, 429, 429, 429]);

    let locked = team.log_in().await;
    locked.is(429);
    assert!((1..=60).contains(&locked.header("retry-after").parse().unwrap()));
    assert_eq!(log_in(&team, &Team::new_address(), NEW).await.is(429)["detail"], locked.body["detail"]);

    let all = async || Some(team.list("/audit?action=session").await).filter(|entries| entries.len() >= 12);
    let entries = eventually("the audit entries", all).await;
    assert_eq!(each(&entries, "action"), [["session.refused"; 5].as_slice(), &["session.started"; 7]].concat());
    for entry in &entries {
        assert!(entry["actor"]["email"] == team.email && entry["actor"]["ip"].is_string(), "{entry}");
        assert!(!entry.to_string().contains("horse"), "{entry}");
    }
}
