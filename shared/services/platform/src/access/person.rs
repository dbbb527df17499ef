//! Whoever appears in the team's work: an author, an assignee, a guest.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{ActorKind, HasTenant, Member};
use crate::{Error, Platform, Result, UserId};

/// A member or a participant, as they were named at the time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = TicketPerson)]
pub struct Person {
    pub kind: ActorKind,
    /// For a participant, the id of their invitation.
    pub id: UserId,
    pub name: String,
    pub email: String,
}

impl From<&Member> for Person {
    fn from(member: &Member) -> Self {
        Self { kind: ActorKind::Member, id: member.user, name: member.name.clone(), email: member.email.clone() }
    }
}

impl Person {
    pub fn is_guest(&self) -> bool {
        self.kind == ActorKind::Guest
    }

    /// What a participant may know them as, which is never an address.
    pub fn public_name(&self) -> &str {
        match (self.name.contains('@'), self.is_guest()) {
            (false, _) => &self.name,
            (true, false) => "A member of the team",
            (true, true) => "Another participant",
        }
    }

    /// A member who can open the workspace now.
    pub async fn with_access(platform: &Platform, tenant: &impl HasTenant, id: UserId) -> Result<Option<Self>> {
        let member = platform.table().find::<Member>(tenant, &id).await?;
        Ok(member
            .filter(|member| member.standing(tenant.tenant().workspace).is_some())
            .map(|member| Self::from(&*member)))
    }

    /// The person whom a request names in `assignee_id`.
    pub async fn assignee(platform: &Platform, tenant: &impl HasTenant, id: Option<UserId>) -> Result<Option<Self>> {
        let Some(id) = id else { return Ok(None) };
        let refused = || Error::invalid("assignee_id", "This person has no access to this workspace.");
        Self::with_access(platform, tenant, id).await?.ok_or_else(refused).map(Some)
    }
}
