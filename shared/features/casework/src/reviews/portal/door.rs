//! The submitting party's way in.

use crate::matters::Matter;
use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Platform, Result,
    access::Origin,
    guests::{GuestLink, GuestSession, GuestToken, Link},
    http::Json,
    retry_on_conflict,
};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{MatterGuest, Party, letters};

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(inspect_portal_link))
        .routes(routes!(start_portal_session))
        .routes(routes!(request_fresh_portal_link))
}

async fn read(platform: &Platform, body: &GuestToken, origin: &Origin) -> Result<(Link, Party)> {
    let link = Link::read(platform, &body.token, |pass| Matter::partition(pass.subject.into())).await?;
    Party::holding(platform, &link.pass, origin.clone()).await.map(|party| (link, party))
}

/// Tell whether a link to a matter can still be used, without spending it.
#[utoipa::path(post, path = "/portal/link", security(()), responses((status = 200, body = GuestLink)))]
async fn inspect_portal_link(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<Json<GuestLink>> {
    read(&platform, &body, &origin).await.map(|(link, party)| Json(link.view(&party.organisation)))
}

/// Spend a link to a matter, for a session of 24 hours.
#[utoipa::path(post, path = "/portal/session", security(()), responses((status = 200, body = GuestSession)))]
async fn start_portal_session(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<Json<GuestSession>> {
    retry_on_conflict(|| async {
        let (link, party) = read(&platform, &body, &origin).await?;
        let entered = MatterGuest { last_entered_at: Some(platform.now()), ..party.guest.draft() };
        let change = platform.change(&party, "matter.guest_entered", party.matter.id).update(&party.guest, &entered);
        link.spend(&platform, change).await.map(Json)
    })
    .await
}

/// Mail a fresh link to the address that a spent or expired one was for, at most three times an hour.
#[utoipa::path(post, path = "/portal/fresh-link", security(()), responses((status = 202)))]
async fn request_fresh_portal_link(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<StatusCode> {
    let (link, party) = read(&platform, &body, &origin).await?;
    let words = "Here is the fresh link that you asked for.";
    let letter = letters::to_one(&platform, &party, &party.matter, &party.guest, "Your fresh link", words).await?;
    let change = || platform.change(&party, "matter.link_requested", party.matter.id).enqueue(&letter);
    retry_on_conflict(|| link.renew(&platform, change())).await.map(|()| StatusCode::ACCEPTED)
}
