//! The two records that every request is checked against.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Global, HasTenant, InOrganisation, OrganisationRole, Standing, Tenant, WorkspaceRole};
use crate::{
    Platform, SessionId, Time, UserId, WorkspaceId,
    table::{Index, Key, Listing, Record},
};

/// A person's place in an organisation.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Member {
    pub user: UserId,
    pub email: String,
    pub name: String,
    pub role: OrganisationRole,
    pub workspaces: BTreeMap<WorkspaceId, WorkspaceRole>,
    #[serde(default)]
    pub deactivated: bool,
}

impl Member {
    /// The organisation's people, in the order in which their accounts were made.
    pub fn all<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list_index(tenant, Index::First, "MEMBERS")
    }

    /// `None` if the workspace is closed to them.
    pub fn standing(&self, workspace: WorkspaceId) -> Option<Standing> {
        match self.role {
            _ if self.deactivated => None,
            OrganisationRole::Owner => Some(Standing::Owner),
            OrganisationRole::Admin => Some(Standing::Administrator),
            OrganisationRole::Member => self.workspaces.get(&workspace).copied().map(Standing::Workspace),
        }
    }
}

impl Record for Member {
    const KIND: &'static str = "member";
    type Level = InOrganisation;
    type Id = UserId;

    fn id(&self) -> UserId {
        self.user
    }

    fn key(id: &UserId) -> Key {
        Key::new(format!("MEMBER#{id}"), "MEMBER")
    }

    fn indexes(&self) -> [Option<Key>; 2] {
        [Some(Key::new("MEMBERS", self.user)), None]
    }
}

/// One sign-in. Its access tokens are good only while it exists, so removing it is an immediate logout.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Session {
    pub id: SessionId,
    pub user: UserId,
    pub tenant: Tenant,
    /// The hash of the current refresh token.
    pub refresh_hash: String,
    /// Hashes of the last refresh tokens that were exchanged, and when, newest first.
    pub spent: Vec<(String, Time)>,
    pub created_at: Time,
    pub expires_at: Time,
}

impl Record for Session {
    const KIND: &'static str = "session";
    const HIDDEN: &'static [&'static str] = &["refresh_hash", "spent"];
    type Level = Global;
    type Id = SessionId;

    fn id(&self) -> SessionId {
        self.id
    }

    fn key(id: &SessionId) -> Key {
        Key::new(format!("SESSION#{id}"), "SESSION")
    }

    fn indexes(&self) -> [Option<Key>; 2] {
        [Some(Key::new(format!("SESSIONS#{}", self.user), self.id)), None]
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.expires_at)
    }
}
