//! The one way to a new organisation: a link from the operator that works once, for 48 hours.

use std::time::Duration;

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result, Time,
    access::{Deployment, Global},
    crypto::{random_token, sha256},
    http::Json,
    table::{Key, Record, Stored},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

const LIFETIME: Duration = Duration::from_hours(48);

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct SetupLink {
    token_hash: String,
    expires_at: Time,
}

impl Record for SetupLink {
    const KIND: &'static str = "set-up link";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = String;

    fn id(&self) -> String {
        self.token_hash.clone()
    }

    fn key(token_hash: &String) -> Key {
        Key::new(format!("SETUP#{token_hash}"), "SETUP")
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.expires_at)
    }
}

/// Makes a link that creates one organisation.
pub async fn issue_setup_link(platform: &Platform) -> Result<String> {
    let token = random_token();
    let link = SetupLink { token_hash: sha256(&token), expires_at: platform.now() + LIFETIME };
    platform.bookkeeping(&Deployment).create(&link).commit().await?;
    Ok(platform.link(&format!("/setup?token={token}")))
}

fn spent() -> Error {
    Error::invalid("token", "This set-up link has been used, has expired or is incomplete. Ask for a new one.")
}

pub(crate) async fn find(platform: &Platform, token: &str) -> Result<Stored<SetupLink>> {
    platform.table().find(&Deployment, &sha256(token.trim())).await?.ok_or_else(spent)
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(check_setup_link))
}

#[derive(Deserialize, ToSchema)]
pub(crate) struct LinkToken {
    pub token: String,
}

/// Check that a set-up link can be used, without spending it.
#[utoipa::path(post, path = "/setup-links/check", security(()), responses((status = 204)))]
async fn check_setup_link(State(platform): State<Platform>, Json(body): Json<LinkToken>) -> Result<StatusCode> {
    find(&platform, &body.token).await.map(|_| StatusCode::NO_CONTENT)
}
