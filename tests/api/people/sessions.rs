use lwd_tests::{Answer, PASSWORD, Team, people::refresh, text};
use reqwest::Method;
use serde_json::json;

use super::{listed, me, start, winner};

#[tokio::test]
async fn people_list_and_end_their_own_sessions() {
    let (deployment, team) = start().await;
    let login = team.request(Method::POST, "/auth/login").header("user-agent", "Phone/1.0");
    let login = Answer::to(login.json(&json!({ "email": team.email, "password": PASSWORD }))).await;
    let (phone, laptop) = (team.signed_in(&login.is(200)), team.signed_in(&team.log_in().await.is(200)));
    let sessions = listed(&team, "/me/sessions", 3).await;
    assert_eq!(sessions.iter().map(|session| session["current"] == true).collect::<Vec<_>>(), [false, false, true]);
    assert_eq!(sessions[1]["user_agent"], "Phone/1.0");

    let path = format!("/me/sessions/{}", text(&sessions[1]["id"]));
    Team::on(&deployment).await.delete(&path).await.is(404);
    team.delete(&path).await.is(204);
    phone.get("/me").await.is(401);
    refresh(&phone, &login, None).await.is(401);
    me(&laptop).await;

    team.delete("/me/sessions").await.is(204);
    laptop.get("/me").await.is(401);
    listed(&team, "/me/sessions", 1).await;
}

#[tokio::test]
async fn of_two_who_race_with_a_refresh_token_one_is_answered_and_the_family_ends() {
    let (_deployment, team) = start().await;
    for browsers in [[None, None], [Some("one"), Some("another")]] {
        let login = team.log_in().await;
        let racers = tokio::join!(refresh(&team, &login, browsers[0]), refresh(&team, &login, browsers[1])).into();
        let answered = &racers[winner(&racers, 200, 401)];
        team.signed_in(&answered.body).get("/me").await.is(401);
        refresh(&team, answered, None).await.is(401);
    }
    me(&team).await;
}
