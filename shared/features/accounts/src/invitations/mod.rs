//! Invitations: a link by mail that works once, for 48 hours, and of which only a hash is stored.

mod accept;
mod invite;
mod routes;

use std::time::Duration;

use lwd_platform::{
    OrganisationId, Platform, Time, UserId, WorkspaceId,
    access::{HasTenant, InOrganisation, Member, OrganisationRole},
    crypto::{derived_id, random_token},
    id,
    table::{Key, Listing, Record},
};
use serde::{Deserialize, Serialize};
use utoipa_axum::router::OpenApiRouter;

use crate::members::{Rights, WorkspaceRoles};

const PARTITION: &str = "INVITATIONS";
const LIFETIME: Duration = Duration::from_hours(48);
/// One that has run out stays listed for this long, to be sent again.
const KEPT: Duration = Duration::from_hours(30 * 24);
const ID_LENGTH: usize = 32;

id!(InvitationId);

impl InvitationId {
    /// An address has one invitation to an organisation, so a new link always ends the last.
    fn of(organisation: OrganisationId, email: &str) -> Self {
        derived_id(&format!("invitation {organisation} {email}"))
    }
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    routes::routes().merge(accept::routes())
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Invitation {
    id: InvitationId,
    email: String,
    role: OrganisationRole,
    workspaces: WorkspaceRoles,
    /// Where they land.
    workspace: WorkspaceId,
    /// To a single sign-on member, who by accepting moves to a password and keeps their roles.
    to_member: bool,
    invited_by: UserId,
    token_hash: String,
    sent_at: Time,
}

impl Invitation {
    pub fn all<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list(tenant, PARTITION)
    }

    fn rights(&self) -> Rights {
        Rights { role: self.role, workspaces: self.workspaces.clone() }
    }

    fn runs_out_at(&self) -> Time {
        self.sent_at + LIFETIME
    }

    pub fn holds_seat(&self, now: Time) -> bool {
        !self.to_member && now < self.runs_out_at()
    }

    /// It also lapses with its sender's right to give it, or a dismissed admin could keep a way back in.
    fn is_open(&self, sender: Option<&Member>, now: Time) -> bool {
        let may_give = |sender: &Member| match sender.role {
            _ if sender.deactivated => false,
            OrganisationRole::Owner => true,
            OrganisationRole::Admin => self.role != OrganisationRole::Owner,
            OrganisationRole::Member => false,
        };
        now < self.runs_out_at() && sender.is_some_and(may_give)
    }
}

impl Record for Invitation {
    const KIND: &'static str = "invitation";
    const HIDDEN: &'static [&'static str] = &["token_hash"];
    type Level = InOrganisation;
    type Id = InvitationId;

    fn id(&self) -> InvitationId {
        self.id
    }

    fn key(id: &InvitationId) -> Key {
        Key::new(PARTITION, id)
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.runs_out_at() + KEPT)
    }
}

/// A token starts with the ids that find its invitation, which so needs no record outside its organisation.
fn new_token(organisation: OrganisationId, id: InvitationId) -> String {
    format!("{organisation}{id}{}", random_token())
}

fn ids_in(token: &str) -> Option<(OrganisationId, InvitationId)> {
    Some((token.get(..ID_LENGTH)?.parse().ok()?, token.get(ID_LENGTH..2 * ID_LENGTH)?.parse().ok()?))
}
