use lwd_tests::{Answer, Client, PASSWORD, Team, array, each, people::mailed_token, text};
use serde_json::json;

use super::{listed, log_in, me, start, winner};

async fn accept(client: &Client, token: &str, password: &str) -> Answer {
    client.post("/invitations/accept", json!({ "token": token, "name": "Ada", "password": password })).await
}

#[tokio::test]
async fn any_address_joins_by_its_link_which_is_then_gone() {
    let (deployment, team) = start().await;
    let (anyone, email) = (deployment.client(), Team::new_address().replace("example.com", "gmail.com"));
    team.post("/invitations", json!({ "email": "nobody", "role": "viewer" })).await.refuses("email");
    team.post("/invitations", json!({ "email": email, "role": "king" })).await.refuses("role");
    let token = team.invite(&deployment, &email, "contributor").await;
    let open = anyone.post("/invitations/check", json!({ "token": token })).await.is(200);
    assert_eq!((&open["organisation"], &open["has_account"]), (&json!("Example LLP"), &json!(false)));

    log_in(&anyone, &email, PASSWORD).await.is(401);
    for weak in ["Eleven-ch-1", "no-capital-letter-1", "No-digit-in-it", "NoSymbolInIt123"] {
        accept(&anyone, &token, weak).await.refuses("password");
    }
    for wrong in ["", "é".repeat(64).as_str(), &token[..token.len() - 1]] {
        accept(&anyone, wrong, PASSWORD).await.refuses("token");
    }
    let ada = anyone.signed_in(&accept(&anyone, &token, PASSWORD).await.is(200));
    assert_eq!(each(&ada.list("/projects").await, "name"), ["Immigration"]);
    assert_eq!(me(&ada).await["workspace_role"], "contributor");

    accept(&anyone, &token, PASSWORD).await.refuses("token");
    assert!(team.list("/invitations").await.is_empty());
    team.post("/invitations", json!({ "email": email.to_uppercase(), "role": "admin" })).await.is(409);
    log_in(&anyone, &email, PASSWORD).await.is(200);
}

#[tokio::test]
async fn of_two_who_race_for_an_invitation_one_gets_in_with_their_own_password() {
    let (deployment, team) = start().await;
    let email = Team::new_address();
    let token = team.invite(&deployment, &email, "editor").await;
    let passwords = ["First-password-1", "Second-password-2"];
    let racers = tokio::join!(accept(&team, &token, passwords[0]), accept(&team, &token, passwords[1]));

    let won = winner(&racers.into(), 200, 400);
    log_in(&team, &email, passwords[won]).await.is(200);
    log_in(&team, &email, passwords[1 - won]).await.is(401);
    listed(&team, "/members", 2).await;
}

#[tokio::test]
async fn a_link_ends_when_it_is_sent_again_or_revoked_or_its_sender_is_dismissed() {
    let (deployment, team) = start().await;
    let (admin, email) = (team.colleague(&deployment, "admin").await, Team::new_address());
    admin.post("/invitations", json!({ "email": email, "role": "owner" })).await.is(403);
    let first = admin.invite(&deployment, &email, "admin").await;
    team.post(&format!("/members/{}/deactivate", admin.user_id().await), json!({})).await.is(200);
    accept(&team, &first, PASSWORD).await.refuses("token");

    let invitation = team.list("/invitations").await.remove(0);
    assert_eq!(invitation["open"], false);
    let path = format!("/invitations/{}", text(&invitation["id"]));
    team.post(&format!("{path}/resend"), json!({})).await.is(200);
    let second = mailed_token(&deployment, &email, "/invitation", &[&first]).await;
    accept(&team, &first, PASSWORD).await.refuses("token");
    team.post("/invitations/check", json!({ "token": second })).await.is(200);

    team.delete(&path).await.is(204);
    accept(&team, &second, PASSWORD).await.refuses("token");
    team.post(&format!("{path}/resend"), json!({})).await.is(404);
}

#[tokio::test]
async fn many_are_invited_at_once_and_each_bad_entry_is_explained() {
    let (deployment, team) = start().await;
    let (ada, bob) = (Team::new_address(), Team::new_address());
    let emails = json!([format!("Ada Lovelace <{ada}>"), "nobody", team.email, bob, ada.to_uppercase()]);
    let fates = team.post("/invitations/bulk", json!({ "emails": emails, "role": "viewer" })).await.is(200);
    let fates = array(&fates["items"]);
    assert_eq!(each(fates, "status"), ["invited", "refused", "refused", "invited", "refused"]);
    assert!(text(&fates[2]["reason"]).contains("a member already") && text(&fates[4]["reason"]).contains("twice"));
    for email in [&ada, &bob] {
        accept(&team, &mailed_token(&deployment, email, "/invitation", &[]).await, PASSWORD).await.is(200);
    }
    team.post("/invitations/bulk", json!({ "emails": vec![&ada; 101], "role": "viewer" })).await.refuses("emails");
}

#[tokio::test]
async fn someone_with_an_account_joins_with_it_and_switches_between_the_two() {
    let (deployment, team) = start().await;
    let (other, stranger) = (Team::on(&deployment).await, Team::on(&deployment).await);
    let token = team.invite(&deployment, &other.email, "viewer").await;
    accept(&team, &token, "A-new-password-1").await.refuses("password");
    let visitor = team.signed_in(&accept(&team, &token, PASSWORD).await.is(200));
    let (there, home) = (me(&visitor).await, me(&other).await);
    assert_eq!((&there["id"], &there["role"]), (&home["id"], &json!("member")));
    assert_eq!(array(&there["organisations"]).len(), 2);

    let switch = |to| visitor.post("/auth/switch", json!({ "organisation_id": to }));
    switch(me(&stranger).await["organisation"]["id"].clone()).await.is(404);
    let back = visitor.signed_in(&switch(home["organisation"]["id"].clone()).await.is(200));
    assert_eq!(me(&back).await["role"], "owner");
    assert_eq!(each(&back.list("/projects").await, "id"), [other.project.as_str()]);
    back.get(&format!("/projects/{}", team.project)).await.is(404);

    let named = json!({ "email": other.email, "password": PASSWORD, "tenant": there["organisation"]["id"] });
    let lands_in = async || me(&team.signed_in(&team.post("/auth/login", named.clone()).await.is(200))).await;
    assert_eq!(lands_in().await["organisation"], there["organisation"]);
    team.post(&format!("/members/{}/deactivate", text(&home["id"])), json!({})).await.is(200);
    assert_eq!(lands_in().await["organisation"], home["organisation"]);
    switch(there["organisation"]["id"].clone()).await.is(401);
}

#[tokio::test]
async fn the_last_seat_goes_to_one_of_two_invitations() {
    let (deployment, team) = start().await;
    deployment.operate(json!({ "action": "limit", "organisation": me(&team).await["organisation"]["id"], "users": 2 }));
    let invite = || team.post("/invitations", json!({ "email": Team::new_address(), "role": "viewer" }));
    let racers = tokio::join!(invite(), invite()).into();
    let won = winner(&racers, 201, 409);

    team.delete(&format!("/invitations/{}", text(&racers[won].body["id"]))).await.is(204);
    invite().await.is(201);
}
