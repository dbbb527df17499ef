//! The submitting party: an outsider without an account, invited to one matter.

mod door;
mod invitations;
pub(crate) mod letters;
mod routes;

use crate::matters::Matter;
use axum::{extract::FromRequestParts, http::request::Parts};
use lwd_platform::{
    Error, MatterId, Platform, Result, Time, UserId,
    access::{Actor, ActorKind, HasTenant, InWorkspace, Origin, Tenant},
    guests::{Pass, unauthenticated},
    organisation::Organisation,
    table::{Key, Listing, Record, Stored},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;

const GUEST: &str = "GUEST#";

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    invitations::routes().merge(door::routes()).merge(routes::routes())
}

/// One invitation. Inviting an address again after a revocation makes another, which the old links do not open.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
struct MatterGuest {
    id: UserId,
    matter_id: MatterId,
    email: String,
    name: Option<String>,
    /// How many invitations they were sent.
    invitations: u32,
    /// When they last spent a link.
    last_entered_at: Option<Time>,
    revoked_at: Option<Time>,
}

impl Record for MatterGuest {
    const KIND: &'static str = "guest";
    type Level = InWorkspace;
    type Id = (MatterId, UserId);

    fn id(&self) -> Self::Id {
        (self.matter_id, self.id)
    }

    fn key((matter, id): &Self::Id) -> Key {
        Key::new(Matter::partition(*matter), format!("{GUEST}{id}"))
    }
}

impl MatterGuest {
    /// Oldest first.
    fn list<'a>(platform: &'a Platform, tenant: &impl HasTenant, matter: MatterId) -> Listing<'a, Self> {
        platform.table().list(tenant, &Matter::partition(matter)).starting_with(GUEST)
    }

    fn called(&self) -> &str {
        self.name.as_ref().unwrap_or(&self.email)
    }
}

/// A guest whose invitation, matter and organisation were live when this request began.
struct Party {
    tenant: Tenant,
    guest: Stored<MatterGuest>,
    matter: Stored<Matter>,
    organisation: Stored<Organisation>,
    origin: Origin,
}

impl Party {
    /// The holder of a pass, whether or not that has expired.
    async fn holding(platform: &Platform, pass: &Pass, origin: Origin) -> Result<Self> {
        let (tenant, id, table) = (pass.tenant, (pass.subject.into(), pass.guest), platform.table());
        match futures::try_join!(
            table.find::<MatterGuest>(&tenant, &id),
            table.find(&tenant, &id.0),
            table.find::<Organisation>(&tenant, &())
        )? {
            (Some(guest), Some(matter), Some(organisation)) if guest.revoked_at.is_none() => {
                organisation.admit()?;
                Ok(Self { tenant, guest, matter, organisation, origin })
            }
            _ => Err(unauthenticated("Your access has been withdrawn.")),
        }
    }
}

impl HasTenant for Party {
    fn tenant(&self) -> Tenant {
        self.tenant
    }

    fn actor(&self) -> Option<Actor> {
        let (Origin { ip, user_agent }, email) = (self.origin.clone(), self.guest.email.clone());
        Some(Actor { kind: ActorKind::Guest, user_id: self.guest.id, email, ip, user_agent })
    }
}

impl FromRequestParts<Platform> for Party {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, platform: &Platform) -> Result<Self> {
        let pass = Pass::of_session(platform, parts).await?;
        let Ok(origin) = Origin::from_request_parts(parts, platform).await;
        Self::holding(platform, &pass, origin).await
    }
}
