use std::sync::{Arc, Mutex};

use lwd_local::table::Database;
use lwd_tests::{
    PASSWORD, Team,
    people::{mailed_token, refresh},
    text,
};
use serde_json::{Value, json};

use crate::{records::store::unfolded, world::World};

const TABLE: &str = "legalwatchdog";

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

fn call(database: &Database, operation: &str, mut request: Value) -> Value {
    request["TableName"] = json!(TABLE);
    let (status, body) = database.answer(operation, request.to_string().as_bytes());
    assert_eq!(status, 200);
    serde_json::from_slice(&body).unwrap()
}

fn key(partition: &str, sort: &str) -> Value {
    json!({ "Key": { "pk": { "S": partition }, "sk": { "S": sort } } })
}

#[tokio::test]
async fn an_account_from_before_invitations_keeps_its_session_password_and_place() {
    let world = World::start().await;
    let (team, login) = (&world.team, world.team.log_in().await);
    let me = team.get("/me").await.is(200);
    let (user, organisation) = (text(&me["id"]).to_owned(), text(&me["organisation"]["id"]).to_owned());
    let session = team.list("/me/sessions").await.remove(0);
    world.monitor.identity().unwrap().enrol(user.parse().unwrap(), &team.email, PASSWORD).await.unwrap();
    let mut records = Some([
        (format!("G#USER#{}", team.email), "USER", "id email tenants"),
        (format!("O#{organisation}#MEMBER#{user}"), "MEMBER", "user email name role workspaces"),
        (
            format!("G#SESSION#{}", text(&session["id"])),
            "SESSION",
            "id user tenant refresh_hash spent created_at expires_at",
        ),
    ]);
    world.meddle(move |database, _, _| {
        for (partition, sort, fields) in records.take()? {
            let mut item = unfolded(&call(database, "GetItem", key(&partition, sort))["Item"]);
            item["data"]["M"].as_object_mut().unwrap().retain(|name, _| fields.split(' ').any(|field| field == name));
            if sort == "MEMBER" {
                item["gsi1sk"] = json!({ "S": user });
            }
            let put = json!({ "Put": { "TableName": TABLE, "Item": item } });
            call(database, "TransactWriteItems", json!({ "TransactItems": [put] }));
        }
        call(database, "DeleteItem", key(&format!("O#{organisation}#ROSTER"), "ROSTER"));
        None
    });

    let refreshed = team.signed_in(&refresh(team, &login, None).await.is(200));
    assert_eq!(refreshed.get("/me").await.is(200), me);
    team.log_in().await.is(200);
    team.post("/me/leave", json!({})).await.is(409);
    team.colleague(world.data.path(), "viewer").await;
    assert_eq!(team.list("/members?limit=1").await.len(), 2);
    refreshed
        .post("/me/password", json!({ "current_password": PASSWORD, "password": "Another-horse-43" }))
        .await
        .is(204);
    team.log_in().await.is(401);
}
