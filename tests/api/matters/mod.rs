mod clients;
mod fields;
mod keeping;
mod masking;
mod restricting;
mod searching;
mod uploading;

use lwd_tests::{Deployment, Team, matters::Matter};

async fn with_matter() -> (Deployment, Team, Matter) {
    let deployment = Deployment::start();
    let team = Team::on(&deployment).await;
    let matter = Matter::open(&team).await;
    (deployment, team, matter)
}
