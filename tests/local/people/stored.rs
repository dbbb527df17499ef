use std::sync::{Arc, Mutex};

use lwd_tests::{PASSWORD, Team, people::mailed_token, text};
use serde_json::json;

use crate::world::World;

#[tokio::test]
async fn no_token_password_or_secret_is_written_to_the_table() {
    let world = World::start().await;
    let (team, post, email) = (&world.team, world.data.path(), Team::new_address());
    let requests = Arc::new(Mutex::new(String::new()));
    let log = requests.clone();
    world.meddle(move |_, _, request| {
        log.lock().unwrap().push_str(&request.to_string());
        None
    });
    let invitation = team.invite(post, &email, "viewer").await;
    let joined = team.post("/invitations/accept", json!({ "token": invitation, "password": PASSWORD })).await;
    team.post("/auth/forgot-password", json!({ "email": email })).await.is(202);
    let reset = mailed_token(post, &email, "/reset-password", &[]).await;
    let offer = team.post("/me/totp", json!({ "password": PASSWORD })).await.is(200);
    let cookie = joined.header("set-cookie").split(';').next().unwrap();

    let requests = requests.lock().unwrap();
    assert!(requests.contains(&email));
    for secret in [&invitation, &reset, cookie, text(&offer["secret"]), PASSWORD] {
        assert!(!requests.contains(&secret[secret.len() - 16..]), "{secret}");
    }
}
