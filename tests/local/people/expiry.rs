use std::time::Duration;

use lwd_tests::{
    PASSWORD, Team,
    people::{mailed_token, refresh},
    text,
};
use serde_json::json;

use crate::world::World;

const SECOND: Duration = Duration::from_secs(1);

#[tokio::test]
async fn a_reset_link_lasts_an_hour_and_an_invitation_48() {
    let mut world = World::start().await;
    world.stop_the_clock();
    let (anyone, email) = (world.team.client.clone(), Team::new_address());
    let invitation = world.team.invite(world.data.path(), &email, "viewer").await;
    anyone.post("/auth/forgot-password", json!({ "email": world.team.email })).await.is(202);
    let reset = mailed_token(world.data.path(), &world.team.email, "/reset-password", &[]).await;
    let spend = |path, token: &str| anyone.post(path, json!({ "token": token, "password": PASSWORD }));

    let links = [
        ("/auth/reset-password", "/auth/reset-password/check", &reset, 1),
        ("/invitations/accept", "/invitations/check", &invitation, 47),
    ];
    for (path, check, token, more_hours) in links {
        world.skip(Duration::from_hours(more_hours).saturating_sub(SECOND));
        anyone.post(check, json!({ "token": token })).await.is(200);
        world.skip(SECOND);
        spend(path, token).await.refuses("token");
    }

    world.pass(SECOND).await;
    let expired = world.team.list("/invitations").await.remove(0);
    assert_eq!(expired["open"], false);
    world.team.post(&format!("/invitations/{}/resend", text(&expired["id"])), json!({})).await.is(200);
    let again = mailed_token(world.data.path(), &email, "/invitation", &[&invitation]).await;
    spend("/invitations/accept", &again).await.is(200);
}

#[tokio::test]
async fn a_session_lasts_30_days_and_knows_its_oldest_token_to_the_end() {
    let world = World::start().await;
    world.stop_the_clock();
    let (team, stolen) = (&world.team, world.team.log_in().await);
    let (mut kept, mut robbed) = (team.log_in().await, refresh(team, &stolen, None).await);
    for _ in 0..29 {
        world.skip(Duration::from_hours(24));
        (kept, robbed) = (refresh(team, &kept, None).await, refresh(team, &robbed, None).await);
    }
    let session = team.signed_in(&robbed.is(200));
    refresh(team, &stolen, None).await.is(401);
    session.get("/me").await.is(401);

    team.signed_in(&kept.is(200)).get("/me").await.is(200);
    world.skip(Duration::from_hours(24));
    refresh(team, &kept, None).await.is(401);
}

#[tokio::test]
async fn a_browser_may_ask_again_for_a_lost_refresh_for_half_a_minute() {
    let world = World::start().await;
    world.stop_the_clock();
    let login = world.team.log_in().await;
    for (wait, status) in [(0, 200), (30, 200), (1, 401)] {
        world.skip(wait * SECOND);
        refresh(&world.team, &login, Some("browser")).await.is(status);
    }
}
