//! Members' routes for inviting participants and revoking their access.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Platform, Result, TicketId, UserId,
    access::{Allowed, EditTickets, ReadTickets},
    guests::{Invitation, invite, revoke},
    http::{Json, Page, Paging, Path, Query},
    rules,
    table::Stored,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Participant, letters};
use crate::Ticket;

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(list_participants, invite_participant)).routes(routes!(revoke_participant))
}

/// List those who were invited to a ticket, oldest first.
#[utoipa::path(get, path = "/tickets/{id}/participants", params(Paging), responses((status = 200, body = Page<Participant>)))]
async fn list_participants(
    caller: Allowed<ReadTickets>,
    State(platform): State<Platform>,
    Path(id): Path<TicketId>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Participant>>> {
    platform.table().get::<Ticket>(&caller, &id).await?;
    Ok(Json(Participant::list(&platform, &caller, id).page(&paging).await?.map(Stored::into_inner)))
}

#[derive(Deserialize, ToSchema)]
struct NewParticipant {
    #[serde(with = "rules::Email")]
    email: String,
    /// What the team and the other participants see beside their comments.
    name: Option<String>,
}

/// Invite any address to this one ticket. Inviting a participant again mails them another link.
#[utoipa::path(post, path = "/tickets/{id}/participants", responses((status = 201, body = Participant)))]
async fn invite_participant(
    caller: Allowed<EditTickets>,
    State(platform): State<Platform>,
    Path(id): Path<TicketId>,
    Json(body): Json<NewParticipant>,
) -> Result<(StatusCode, Json<Participant>)> {
    let ticket = platform.table().get::<Ticket>(&caller, &id).await?;
    let news = letters::of_invitation(&platform.organisation(&caller).await?.name, &ticket, &(&caller.member).into());
    let participant = invite(&platform, &caller, id, (&body.email, body.name.as_deref()), &news).await?;
    Ok((StatusCode::CREATED, Json(participant)))
}

/// Revoke a participant's access. Their links and sessions stop at once, and their comments stay.
#[utoipa::path(delete, path = "/tickets/{id}/participants/{participant_id}", responses((status = 204)))]
async fn revoke_participant(
    caller: Allowed<EditTickets>,
    State(platform): State<Platform>,
    Path(id): Path<(TicketId, UserId)>,
) -> Result<StatusCode> {
    revoke::<Participant>(&platform, &caller, id).await.map(|()| StatusCode::NO_CONTENT)
}
