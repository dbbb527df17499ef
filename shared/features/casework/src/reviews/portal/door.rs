//! The submitting party's way in.

use axum::http::StatusCode;
use lwd_platform::{
    Platform, Result,
    guests::{GuestLink, GuestSession, GuestToken, Link},
    http::Json,
};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::MatterGuest;
use crate::matters::Matter;

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(inspect_portal_link))
        .routes(routes!(start_portal_session))
        .routes(routes!(request_fresh_portal_link))
}

/// Tell whether a link to a matter can still be used, without spending it.
#[utoipa::path(post, path = "/portal/link", security(()), request_body = GuestToken, responses((status = 200, body = GuestLink)))]
async fn inspect_portal_link(link: Link<MatterGuest>) -> Result<Json<GuestLink>> {
    link.inspect().await.map(Json)
}

/// Spend a link to a matter, for a session of 24 hours.
#[utoipa::path(post, path = "/portal/session", security(()), request_body = GuestToken, responses((status = 200, body = GuestSession)))]
async fn start_portal_session(link: Link<MatterGuest>) -> Result<Json<GuestSession>> {
    link.spend().await.map(Json)
}

/// Mail a fresh link to the address that a spent or expired one was for, at most three times an hour.
#[utoipa::path(post, path = "/portal/fresh-link", security(()), request_body = GuestToken, responses((status = 202)))]
async fn request_fresh_portal_link(link: Link<MatterGuest>) -> Result<StatusCode> {
    let news =
        |matter: &Matter| MatterGuest::news(matter, "Your fresh link", "Here is the fresh link that you asked for.");
    link.renew(news).await.map(|()| StatusCode::ACCEPTED)
}
