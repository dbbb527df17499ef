//! A participant's way in: looking at a link, spending it, and asking for a fresh one.

use std::time::Duration;

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, ErrorKind, OrganisationId, Platform, Result, TicketId, Time, UserId,
    access::{InWorkspace, Origin},
    http::Json,
    retry_on_conflict,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Guest, Participant, Pass, Use, letters, unauthenticated};
use crate::{
    Ticket,
    timeline::{Entry, Event},
};

const FRESH_LINKS_AN_HOUR: usize = 3;
const HOUR: Duration = Duration::from_hours(1);

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(inspect_guest_link))
        .routes(routes!(start_guest_session))
        .routes(routes!(request_fresh_guest_link))
}

/// A link that has been used. It can be created only once, which is what admits one of two racing uses.
#[derive(Serialize, Deserialize)]
struct SpentLink {
    ticket_id: TicketId,
    nonce: String,
    link_expires_at: Time,
}

impl Record for SpentLink {
    const KIND: &'static str = "spent link";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (TicketId, String);

    fn id(&self) -> Self::Id {
        (self.ticket_id, self.nonce.clone())
    }

    fn key((ticket, nonce): &Self::Id) -> Key {
        Key::new(Ticket::partition(*ticket), format!("SPENT#{nonce}"))
    }

    /// It outlasts the link, whatever the clocks of two servers say.
    fn expires_at(&self) -> Option<Time> {
        Some(self.link_expires_at + HOUR)
    }
}

/// When a participant lately asked for a fresh link, oldest first.
#[derive(Serialize, Deserialize)]
struct LinkRequests {
    ticket_id: TicketId,
    participant_id: UserId,
    times: Vec<Time>,
}

impl Record for LinkRequests {
    const KIND: &'static str = "link requests";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (TicketId, UserId);

    fn id(&self) -> Self::Id {
        (self.ticket_id, self.participant_id)
    }

    fn key((ticket, participant): &Self::Id) -> Key {
        Key::new(Ticket::partition(*ticket), format!("ASKED#{participant}"))
    }

    fn expires_at(&self) -> Option<Time> {
        self.times.last().map(|last| *last + 2 * HOUR)
    }
}

#[derive(Deserialize, ToSchema)]
struct GuestToken {
    /// From the link in a mail.
    token: String,
}

fn unknown() -> Error {
    unauthenticated("This link is not valid. Check that all of it was copied.")
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum GuestLinkState {
    Ready,
    Spent,
    Expired,
}

struct Link {
    guest: Guest,
    state: GuestLinkState,
    once_spent: SpentLink,
}

impl Link {
    async fn read(platform: &Platform, token: &str, origin: Origin) -> Result<Self> {
        let pass = Pass::read(platform, Use::Link, token).await?.ok_or_else(unknown)?;
        let guest = Guest::holding(platform, &pass, origin).await?;
        let expired = pass.has_expired(platform);
        let once_spent =
            SpentLink { ticket_id: guest.ticket_id(), nonce: pass.nonce, link_expires_at: pass.expires_at };
        let state = match platform.table().find::<SpentLink>(&guest, &once_spent.id()).await? {
            _ if expired => GuestLinkState::Expired,
            Some(_) => GuestLinkState::Spent,
            None => GuestLinkState::Ready,
        };
        Ok(Self { guest, state, once_spent })
    }

    async fn spend(self, platform: &Platform) -> Result<Guest> {
        let Self { guest, state, once_spent } = self;
        match state {
            GuestLinkState::Ready => {}
            GuestLinkState::Spent => return Err(unauthenticated("This link has been used. Ask for a fresh one.")),
            GuestLinkState::Expired => return Err(unauthenticated("This link has expired. Ask for a fresh one.")),
        }
        let (ticket, old) = (guest.ticket_id(), &guest.participant);
        let entered = Participant { last_entered_at: Some(platform.now()), ..old.draft() };
        let change = platform.change(&guest, "ticket.participant_entered", ticket);
        let mut change = change.create(&once_spent).update(old, &entered);
        if old.last_entered_at.is_none() {
            change = change.create(&Entry::event(platform, ticket, Some(&old.person()), Event::Joined));
        }
        change.commit().await?;
        Ok(guest)
    }
}

#[derive(Serialize, ToSchema)]
struct GuestLink {
    state: GuestLinkState,
    /// For `GET /tenants/config`.
    organisation_id: OrganisationId,
    organisation_name: String,
}

/// Tell whether a link can still be used, without spending it.
#[utoipa::path(post, path = "/guest/link", security(()), responses((status = 200, body = GuestLink)))]
async fn inspect_guest_link(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<Json<GuestLink>> {
    let Link { guest, state, .. } = Link::read(&platform, &body.token, origin).await?;
    let organisation = guest.organisation.into_inner();
    Ok(Json(GuestLink { state, organisation_id: organisation.id, organisation_name: organisation.name }))
}

#[derive(Serialize, ToSchema)]
struct GuestSession {
    /// It opens the routes under `/guest`, for one ticket.
    access_token: String,
    expires_at: Time,
}

/// Spend a link, for a session of 24 hours.
#[utoipa::path(post, path = "/guest/session", security(()), responses((status = 200, body = GuestSession)))]
async fn start_guest_session(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<Json<GuestSession>> {
    let spend = || async { Link::read(&platform, &body.token, origin.clone()).await?.spend(&platform).await };
    let guest = retry_on_conflict(spend).await?;
    let pass = Pass::new(&platform, Use::Session, guest.tenant, guest.ticket_id().into(), guest.participant.id);
    Ok(Json(GuestSession { access_token: pass.sign(&platform, Use::Session).await?, expires_at: pass.expires_at }))
}

async fn send_fresh_link(platform: &Platform, guest: &Guest) -> Result<()> {
    let (id @ (ticket_id, participant_id), now) = (guest.participant.id(), platform.now());
    let old = platform.table().find::<LinkRequests>(guest, &id).await?;
    let mut times: Vec<Time> = old.iter().flat_map(|old| &old.times).copied().filter(|at| *at + HOUR > now).collect();
    if times.len() >= FRESH_LINKS_AN_HOUR {
        let detail = "Several links have been sent in the last hour. Look in your inbox and your spam folder.";
        return Err(Error::new(ErrorKind::Throttled((times[0] + HOUR).since(now)), detail));
    }
    times.push(now);
    let letter = letters::of_fresh_link(platform, guest, &*guest.ticket(platform).await?, &guest.participant).await?;
    let change = platform.change(guest, "ticket.link_requested", ticket_id);
    change.save(old.as_ref(), &LinkRequests { ticket_id, participant_id, times }).enqueue(&letter).commit().await
}

/// Mail a fresh link to the address that a spent or expired one was for, at most three times an hour.
#[utoipa::path(post, path = "/guest/fresh-link", security(()), responses((status = 202)))]
async fn request_fresh_guest_link(
    origin: Origin,
    State(platform): State<Platform>,
    Json(body): Json<GuestToken>,
) -> Result<StatusCode> {
    let Link { guest, .. } = Link::read(&platform, &body.token, origin).await?;
    retry_on_conflict(|| send_fresh_link(&platform, &guest)).await?;
    Ok(StatusCode::ACCEPTED)
}
