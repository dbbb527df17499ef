//! The submitting party's way in.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Platform, Result,
    access::Origin,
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
#[utoipa::path(post, path = "/portal/link", security(()), responses((status = 200, body = GuestLink)))]
async fn inspect_portal_link(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<Json<GuestLink>> {
    Link::<MatterGuest>::inspect(&platform, &origin, &body).await.map(Json)
}

/// Spend a link to a matter, for a session of 24 hours.
#[utoipa::path(post, path = "/portal/session", security(()), responses((status = 200, body = GuestSession)))]
async fn start_portal_session(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<Json<GuestSession>> {
    Link::<MatterGuest>::spend(&platform, &origin, &body).await.map(Json)
}

/// Mail a fresh link to the address that a spent or expired one was for, at most three times an hour.
#[utoipa::path(post, path = "/portal/fresh-link", security(()), responses((status = 202)))]
async fn request_fresh_portal_link(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<StatusCode> {
    let news =
        |matter: &Matter| MatterGuest::news(matter, "Your fresh link", "Here is the fresh link that you asked for.");
    Link::<MatterGuest>::renew(&platform, &origin, &body, news).await.map(|()| StatusCode::ACCEPTED)
}
