//! Invitations, members, workspaces, and the ways to sign in.

mod invitations;
mod members;
mod passwords;
mod sessions;
mod two_step;
mod wallets;
mod workspaces;

use lwd_tests::{Answer, Client, Deployment, Team, eventually};
use serde_json::{Value, json};

async fn start() -> (Deployment, Team) {
    let deployment = Deployment::start();
    let team = Team::on(&deployment).await;
    (deployment, team)
}

async fn log_in(client: &Client, email: &str, password: &str) -> Answer {
    client.post("/auth/login", json!({ "email": email, "password": password })).await
}

async fn me(client: &Client) -> Value {
    client.get("/me").await.is(200)
}

/// Which of two racers was given this status, the other having been given `refusal`.
#[track_caller]
fn winner(racers: &[Answer; 2], status: u16, refusal: u16) -> usize {
    let winner = usize::from(racers[0].status != status);
    racers[winner].is(status);
    racers[1 - winner].is(refusal);
    winner
}

/// Waits for a list that an index feeds to have this many items.
async fn listed(client: &Client, path: &str, count: usize) -> Vec<Value> {
    eventually(path, async || Some(client.list(path).await).filter(|items| items.len() == count)).await
}
