//! The trash. What is deleted can be restored for 90 days, and is then purged unless a legal hold covers it.

use std::{str::FromStr, time::Duration};

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::{
    Error, Platform, Result, Time,
    access::{Caller, HasTenant, InWorkspace, Tenant},
    id,
    table::{Change, Key, Listing, Record, Stored},
    work::{Queue, Work},
};

const RESTORABLE_FOR: Duration = Duration::from_hours(90 * 24);
const TRASH: &str = "TRASH";

id!(DeletionId);

/// Something that can be deleted and held, as the trash and a hold need to know it.
pub struct Described {
    pub name: String,
    pub project_name: Option<String>,
    /// The ids of what it is part of, and would be purged with.
    pub within: Vec<String>,
}

/// How one kind of record comes back from the trash, or leaves it for good.
#[async_trait]
pub trait Restorable: Send + Sync {
    fn kind(&self) -> &'static str;

    /// `None` for one that has been purged, or never was.
    async fn describe(&self, platform: &Platform, tenant: &Tenant, id: &str) -> Result<Option<Described>>;

    /// Whether this person may know of it.
    async fn shows(&self, _platform: &Platform, _caller: &Caller, _id: &str) -> Result<bool> {
        Ok(true)
    }

    /// Adds its return to `change`, and commits that.
    async fn restore(&self, platform: &Platform, caller: &Caller, id: &str, change: Change<'_, Caller>) -> Result<()>;

    /// Removes some of its items. It is called again until it answers that none are left.
    async fn purge(&self, platform: &Platform, tenant: &Tenant, id: &str) -> Result<bool>;
}

/// One deletion, with all that went along with it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Deletion {
    pub id: DeletionId,
    /// The [`Restorable::kind`] and the id of what was deleted.
    pub kind: String,
    pub subject: String,
    pub name: String,
    pub project_name: Option<String>,
    pub within: Vec<String>,
    pub deleted_at: Time,
    pub deleted_by: Option<String>,
    pub purge_at: Time,
    /// Its purge has begun, so it can no longer be restored.
    pub purging: bool,
}

impl Deletion {
    /// The workspace's trash, newest first.
    pub fn list<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list(tenant, TRASH).newest_first()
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

impl Platform {
    /// Begins the change that puts something in the trash. The caller adds what is to be soft-deleted.
    pub async fn deleting<'a>(
        &'a self,
        caller: &'a Caller,
        restorable: &dyn Restorable,
        id: impl ToString + Send,
    ) -> Result<Change<'a, Caller>> {
        let (kind, id, now) = (restorable.kind(), id.to_string(), self.now());
        let described = restorable.describe(self, &caller.tenant, &id).await?;
        let Described { name, project_name, within } = described.ok_or_else(|| Error::not_found(kind))?;
        let deletion = Deletion {
            id: DeletionId::generate(),
            kind: kind.to_owned(),
            subject: id.clone(),
            name,
            project_name,
            within,
            deleted_at: now,
            deleted_by: Some(caller.member.email.clone()),
            purge_at: now + RESTORABLE_FOR,
            purging: false,
        };
        let change = self.change(caller, &format!("{kind}.deleted"), id).naming(&deletion.name).create(&deletion);
        Ok(change.enqueue_at(&Purge { deletion: deletion.id }, deletion.purge_at))
    }
}

/// The id in a [`Deletion`] or a hold.
pub fn parsed<R: Record<Id: FromStr>>(id: &str) -> Result<R::Id> {
    id.parse().map_err(|_| Error::not_found(R::KIND))
}

/// A record that has not been purged, and whether it is deleted.
pub async fn lingering<R: Record<Level = InWorkspace>>(
    platform: &Platform,
    tenant: &Tenant,
    id: &R::Id,
) -> Result<Option<(Stored<R>, bool)>> {
    Ok(match platform.table().find::<R>(tenant, id).await? {
        Some(live) => Some((live, false)),
        None => platform.table().find_deleted::<R>(tenant, id).await?.map(|deleted| (deleted, true)),
    })
}

/// A record that is about to be restored.
pub async fn deleted<R: Record<Level = InWorkspace>>(
    platform: &Platform,
    tenant: &Tenant,
    id: &R::Id,
) -> Result<Stored<R>> {
    platform.table().find_deleted(tenant, id).await?.ok_or_else(Error::raced)
}

pub fn comes_first(what: &str, name: &str) -> Error {
    Error::conflict(format!("It belongs to the {what} “{name}”, which is in the trash. Restore that first."))
}
