//! The trash. What is deleted can be restored for 90 days, and is then purged unless a legal hold covers it.

use std::time::Duration;

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::{
    Platform, ProjectId, Result, Time,
    access::{Caller, HasTenant, InWorkspace, Tenant},
    id,
    table::{Change, Key, Listing, Record, Stored},
    work::{Queue, Work},
};

pub const RESTORABLE_FOR: Duration = Duration::from_hours(90 * 24);
const TRASH: &str = "TRASH";

id!(DeletionId);

/// One deletion, with all that went along with it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Deletion {
    pub id: DeletionId,
    /// The [`Record::KIND`] and the id of what was deleted.
    pub kind: String,
    pub subject: String,
    pub name: String,
    /// The project that it was in, or is.
    pub project: Option<(ProjectId, String)>,
    pub deleted_at: Time,
    pub deleted_by: String,
    /// Its purge has begun, so it can no longer be restored.
    pub purging: bool,
}

impl Deletion {
    pub fn new<R: Record<Id: ToString>>(platform: &Platform, by: &Caller, record: &R, name: &str) -> Self {
        Self {
            id: DeletionId::generate(),
            kind: R::KIND.to_owned(),
            subject: record.id().to_string(),
            name: name.to_owned(),
            project: None,
            deleted_at: platform.now(),
            deleted_by: by.member.email.clone(),
            purging: false,
        }
    }

    /// The workspace's trash, newest first.
    pub fn list<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list(tenant, TRASH).newest_first()
    }

    pub fn purge_at(&self) -> Time {
        self.deleted_at + RESTORABLE_FOR
    }
}

impl Record for Deletion {
    const KIND: &'static str = "deleted item";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = DeletionId;

    fn id(&self) -> DeletionId {
        self.id
    }

    fn key(id: &DeletionId) -> Key {
        Key::new(TRASH, id)
    }
}

/// Remove for good what was deleted, if it is still in the trash.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Purge {
    pub deletion: DeletionId,
}

impl Work for Purge {
    const KIND: &'static str = "trash.purge";
    const QUEUE: Queue = Queue::Jobs;
}

impl<S: HasTenant> Change<'_, S> {
    /// Lists in the trash what this change soft-deletes, and sets the timer of its purge.
    pub fn trash(self, deletion: &Deletion) -> Self {
        self.create(deletion).enqueue_at(&Purge { deletion: deletion.id }, deletion.purge_at())
    }
}

/// How one kind of record comes back from the trash, or leaves it for good.
#[async_trait]
pub trait Restorable: Send + Sync {
    fn kind(&self) -> &'static str;

    /// Brings it back, in a change that also removes `deletion`.
    async fn restore(&self, platform: &Platform, caller: &Caller, deletion: &Stored<Deletion>) -> Result<()>;

    /// The ids of what it is part of, and of what would be purged with it, beyond its project and what is in that.
    /// A hold on any of them keeps it.
    async fn bound_to(&self, _platform: &Platform, _tenant: &Tenant, _deletion: &Deletion) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    /// Removes some of its items. It is called again until it answers that none are left.
    async fn purge(&self, platform: &Platform, tenant: &Tenant, deletion: &Deletion) -> Result<bool>;
}
