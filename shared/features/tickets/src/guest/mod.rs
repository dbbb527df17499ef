//! Participants: outsiders without an account, each invited to one ticket.

mod door;
mod invitations;
pub(crate) mod letters;
mod routes;
mod view;

use axum::{extract::FromRequestParts, http::request::Parts};
use lwd_platform::access::Person;
use lwd_platform::{
    Error, Platform, Result, TicketId, Time, UserId,
    access::{Actor, ActorKind, HasTenant, InWorkspace, Origin, Tenant},
    guests::{Pass, Use, unauthenticated},
    organisation::Organisation,
    table::{Key, Listing, Record, Stored},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;

use crate::Ticket;

const PARTICIPANT: &str = "PARTICIPANT#";

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    invitations::routes().merge(door::routes()).merge(routes::routes())
}

/// One invitation. Inviting an address again after a revocation makes another, which the old links do not open.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = TicketParticipant)]
pub struct Participant {
    pub id: UserId,
    pub ticket_id: TicketId,
    pub email: String,
    pub name: Option<String>,
    pub invited_by: Person,
    pub invited_at: Time,
    /// When they last spent a link.
    pub last_entered_at: Option<Time>,
    pub revoked_at: Option<Time>,
    /// False once they have asked not to be mailed of comments and of the resolution.
    pub mail_enabled: bool,
}

impl Participant {
    /// Oldest first.
    pub(crate) fn list<'a>(platform: &'a Platform, tenant: &impl HasTenant, ticket: TicketId) -> Listing<'a, Self> {
        platform.table().list(tenant, &Ticket::partition(ticket)).starting_with(PARTICIPANT)
    }

    fn has_access(&self) -> bool {
        self.revoked_at.is_none()
    }

    fn person(&self) -> Person {
        let name = self.name.clone().unwrap_or_else(|| self.email.clone());
        Person { kind: ActorKind::Guest, id: self.id, name, email: self.email.clone() }
    }
}

impl Record for Participant {
    const KIND: &'static str = "participant";
    type Level = InWorkspace;
    type Id = (TicketId, UserId);

    fn id(&self) -> Self::Id {
        (self.ticket_id, self.id)
    }

    fn key((ticket, id): &Self::Id) -> Key {
        Key::new(Ticket::partition(*ticket), format!("{PARTICIPANT}{id}"))
    }
}

/// A participant whose invitation and organisation were live when this request began.
struct Guest {
    tenant: Tenant,
    participant: Stored<Participant>,
    organisation: Stored<Organisation>,
    origin: Origin,
}

impl Guest {
    /// The holder of a pass, whether or not that has expired.
    async fn holding(platform: &Platform, pass: &Pass, origin: Origin) -> Result<Self> {
        let (tenant, id) = (pass.tenant, (pass.subject.into(), pass.guest));
        let (participant, organisation) = futures::try_join!(
            platform.table().find::<Participant>(&tenant, &id),
            platform.table().find::<Organisation>(&tenant, &())
        )?;
        let found = participant.filter(|participant| participant.has_access()).zip(organisation);
        let (participant, organisation) = found.ok_or_else(|| unauthenticated("Your access has been withdrawn."))?;
        organisation.admit()?;
        Ok(Self { tenant, participant, organisation, origin })
    }

    fn ticket_id(&self) -> TicketId {
        self.participant.ticket_id
    }

    async fn ticket(&self, platform: &Platform) -> Result<Stored<Ticket>> {
        platform.table().get(self, &self.ticket_id()).await
    }
}

impl HasTenant for Guest {
    fn tenant(&self) -> Tenant {
        self.tenant
    }

    fn actor(&self) -> Option<Actor> {
        let (Origin { ip, user_agent }, email) = (self.origin.clone(), self.participant.email.clone());
        Some(Actor { kind: ActorKind::Guest, user_id: self.participant.id, email, ip, user_agent })
    }
}

impl FromRequestParts<Platform> for Guest {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, platform: &Platform) -> Result<Self> {
        let pass = Pass::of_session(platform, parts).await?;
        let Ok(origin) = Origin::from_request_parts(parts, platform).await;
        Self::holding(platform, &pass, origin).await
    }
}
