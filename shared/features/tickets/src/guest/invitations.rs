//! Members' routes for inviting participants and revoking their access.

use axum::{extract::State, http::StatusCode};
use lwd_platform::access::Person;
use lwd_platform::{
    Error, Platform, Result, TicketId, UserId,
    access::{Allowed, Caller, EditTickets, ReadTickets},
    http::{Json, Page, Paging, Path, Query},
    retry_on_conflict,
    table::Stored,
    validate,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Participant, letters};
use crate::{
    Ticket,
    timeline::{Entry, Event, Thread},
};

/// A comment's transaction holds a letter for each.
const MOST_WITH_ACCESS: usize = 25;
const MOST_INVITATIONS: u32 = 200;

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
    email: String,
    /// What the team and the other participants see beside their comments.
    name: Option<String>,
}

async fn invite(platform: &Platform, caller: &Caller, ticket: &Ticket, body: &NewParticipant) -> Result<Participant> {
    let email = validate::email("email", &body.email)?;
    let name = body.name.as_deref().filter(|name| !name.trim().is_empty());
    let name = name.map(|name| validate::name("name", name)).transpose()?;
    let (old_thread, mut thread) = Thread::load(platform, caller, ticket.id).await?;
    thread.invitations += 1;
    if thread.invitations > MOST_INVITATIONS {
        return Err(Error::conflict(format!("A ticket can send at most {MOST_INVITATIONS} invitations.")));
    }
    let mut present = Participant::list(platform, caller, ticket.id).all().await?;
    present.retain(|participant| participant.has_access());
    let by = Person::from(&caller.member);
    let (change, participant) = match present.iter().find(|known| known.email == email) {
        Some(known) => {
            let participant = Participant { name: name.or_else(|| known.name.clone()), ..known.draft() };
            (
                platform.change(caller, "ticket.participant_reinvited", ticket.id).update(known, &participant),
                participant,
            )
        }
        None if present.len() >= MOST_WITH_ACCESS => {
            return Err(Error::conflict(format!("A ticket can have at most {MOST_WITH_ACCESS} participants.")));
        }
        None => {
            let entry = Entry::event(platform, ticket.id, Some(&by), Event::Invited { email: email.clone() });
            let participant = Participant {
                id: UserId::generate(),
                ticket_id: ticket.id,
                email,
                name,
                invited_by: by.clone(),
                invited_at: platform.now(),
                last_entered_at: None,
                revoked_at: None,
                mail_enabled: true,
            };
            let change = platform.change(caller, "ticket.participant_invited", ticket.id);
            (change.create(&participant).create(&entry), participant)
        }
    };
    let letter = letters::of_invitation(platform, caller, ticket, &by, &participant).await?;
    change.save(old_thread.as_ref(), &thread).enqueue(&letter).commit().await.map(|()| participant)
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
    Ok((StatusCode::CREATED, Json(retry_on_conflict(|| invite(&platform, &caller, &ticket, &body)).await?)))
}

/// Revoke a participant's access. Their links and sessions stop at once, and their comments stay.
#[utoipa::path(delete, path = "/tickets/{id}/participants/{participant_id}", responses((status = 204)))]
async fn revoke_participant(
    caller: Allowed<EditTickets>,
    State(platform): State<Platform>,
    Path(id): Path<(TicketId, UserId)>,
) -> Result<StatusCode> {
    retry_on_conflict(|| async {
        let old = platform.table().get::<Participant>(&caller, &id).await?;
        if !old.has_access() {
            return Ok(());
        }
        let revoked = Participant { revoked_at: Some(platform.now()), ..old.draft() };
        let event = Event::Revoked { email: old.email.clone() };
        let entry = Entry::event(&platform, old.ticket_id, Some(&Person::from(&caller.member)), event);
        let change = platform.change(&caller, "ticket.participant_revoked", old.ticket_id);
        change.update(&old, &revoked).create(&entry).commit().await
    })
    .await?;
    Ok(StatusCode::NO_CONTENT)
}
