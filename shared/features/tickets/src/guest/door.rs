//! A participant's way in: looking at a link, spending it, and asking for a fresh one.

use axum::http::StatusCode;
use lwd_platform::{
    Platform, Result,
    guests::{GuestLink, GuestSession, GuestToken, Link},
    http::Json,
};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Participant, letters};

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(inspect_guest_link))
        .routes(routes!(start_guest_session))
        .routes(routes!(request_fresh_guest_link))
}

/// Tell whether a link can still be used, without spending it.
#[utoipa::path(post, path = "/guest/link", security(()), request_body = GuestToken, responses((status = 200, body = GuestLink)))]
async fn inspect_guest_link(link: Link<Participant>) -> Result<Json<GuestLink>> {
    link.inspect().await.map(Json)
}

/// Spend a link, for a session of 24 hours.
#[utoipa::path(post, path = "/guest/session", security(()), request_body = GuestToken, responses((status = 200, body = GuestSession)))]
async fn start_guest_session(link: Link<Participant>) -> Result<Json<GuestSession>> {
    link.spend().await.map(Json)
}

/// Mail a fresh link to the address that a spent or expired one was for, at most three times an hour.
#[utoipa::path(post, path = "/guest/fresh-link", security(()), request_body = GuestToken, responses((status = 202)))]
async fn request_fresh_guest_link(link: Link<Participant>) -> Result<StatusCode> {
    link.renew(letters::of_fresh_link).await.map(|()| StatusCode::ACCEPTED)
}
