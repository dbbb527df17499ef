//! A participant's way in: looking at a link, spending it, and asking for a fresh one.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Platform, Result,
    access::Origin,
    guests::{GuestLink, GuestSession, GuestToken, Link},
    http::Json,
    retry_on_conflict,
};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Guest, Participant, letters};
use crate::{
    Ticket,
    timeline::{Entry, Event},
};

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(inspect_guest_link))
        .routes(routes!(start_guest_session))
        .routes(routes!(request_fresh_guest_link))
}

async fn read(platform: &Platform, body: &GuestToken, origin: &Origin) -> Result<(Link, Guest)> {
    let link = Link::read(platform, &body.token, |pass| Ticket::partition(pass.subject.into())).await?;
    let guest = Guest::holding(platform, &link.pass, origin.clone()).await?;
    Ok((link, guest))
}

/// Tell whether a link can still be used, without spending it.
#[utoipa::path(post, path = "/guest/link", security(()), responses((status = 200, body = GuestLink)))]
async fn inspect_guest_link(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<Json<GuestLink>> {
    let (link, guest) = read(&platform, &body, &origin).await?;
    Ok(Json(link.view(&guest.organisation)))
}

/// Spend a link, for a session of 24 hours.
#[utoipa::path(post, path = "/guest/session", security(()), responses((status = 200, body = GuestSession)))]
async fn start_guest_session(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<Json<GuestSession>> {
    retry_on_conflict(|| async {
        let (link, guest) = read(&platform, &body, &origin).await?;
        let (ticket, old) = (guest.ticket_id(), &guest.participant);
        let entered = Participant { last_entered_at: Some(platform.now()), ..old.draft() };
        let mut change = platform.change(&guest, "ticket.participant_entered", ticket).update(old, &entered);
        if old.last_entered_at.is_none() {
            change = change.create(&Entry::event(&platform, ticket, Some(&old.person()), Event::Joined));
        }
        link.spend(&platform, change).await.map(Json)
    })
    .await
}

/// Mail a fresh link to the address that a spent or expired one was for, at most three times an hour.
#[utoipa::path(post, path = "/guest/fresh-link", security(()), responses((status = 202)))]
async fn request_fresh_guest_link(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<StatusCode> {
    let (link, guest) = read(&platform, &body, &origin).await?;
    let letter =
        letters::of_fresh_link(&platform, &guest, &*guest.ticket(&platform).await?, &guest.participant).await?;
    let change = || platform.change(&guest, "ticket.link_requested", guest.ticket_id()).enqueue(&letter);
    retry_on_conflict(|| link.renew(&platform, change())).await?;
    Ok(StatusCode::ACCEPTED)
}
