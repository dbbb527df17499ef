//! Taking over what release 0.1 stored. It had no inventory, no trash and no hash chain, but its audit trail names
//! everything that it made. The keys and actions here are that release's, whatever today's are.

use lwd_monitor::retention::restorable;
use lwd_platform::{
    ErrorKind, Platform, Result,
    access::{InOrganisation, InWorkspace, Member, Tenant},
    audit::{AuditEntry, unchained_entries},
    crypto::sha256,
    retention::{Deletion, DeletionId},
    retry_on_conflict,
    table::{Key, RawItem, Record, Rows, Stored},
    upgrade::Upgrade,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use uuid::Uuid;

use crate::task::{Shift, Task};

/// The chained entry whose subject is the [`digest`] of all unchained ones.
pub(crate) const SEALED: &str = "audit.sealed";
const AT_ONCE: usize = 200;

#[derive(Clone, Default, Serialize, Deserialize)]
struct Progress {
    after: Option<String>,
    digest: String,
    done: bool,
}

impl Record for Progress {
    const KIND: &'static str = "upgrade";
    const AUDITED: bool = false;
    type Level = InOrganisation;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("UPGRADE", "UPGRADE")
    }
}

impl Task for Upgrade {
    /// Every task upgrades first.
    async fn run(self, _: &Platform, _: Tenant) -> Result<()> {
        Ok(())
    }
}

/// One hash for an unchained entry and all those before it. It is empty for none.
pub(crate) fn digest(before: String, entry: &RawItem) -> String {
    let mut stored = entry.open::<Value>().unwrap_or_default();
    stored.sort_all_objects();
    sha256(format!("{before} {} {stored}", entry.sort))
}

/// Works for one shift at most, and tells whether the organisation is up to date.
pub(crate) async fn advance(platform: &Platform, tenant: Tenant) -> Result<bool> {
    retry_on_conflict(|| async {
        let stored = platform.table().find::<Progress>(&tenant, &()).await?;
        let mut progress = stored.as_ref().map(Stored::draft).unwrap_or_default();
        if progress.done {
            return Ok(true);
        }
        let shift = Shift::begin(platform);
        loop {
            let (items, next) = unchained_entries(platform, &tenant).after(progress.after.as_deref(), AT_ONCE).await?;
            for item in &items {
                if let Some(entry) = item.open::<AuditEntry>() {
                    follow(platform, Tenant { workspace: entry.workspace_id, ..tenant }, &entry).await?;
                }
                platform.table().adopt(item, &[]).await?;
            }
            let digest = items.iter().fold(progress.digest, digest);
            progress = Progress { done: next.is_none(), after: next, digest };
            if progress.done || shift.is_over() {
                break;
            }
        }
        let change = if progress.done && !progress.digest.is_empty() {
            adopt_lists(platform, tenant).await?;
            platform.change(&tenant, SEALED, &progress.digest)
        } else {
            platform.bookkeeping(&tenant)
        };
        change.save(stored.as_ref(), &progress).commit().await.map(|()| progress.done)
    })
    .await
}

async fn adopt(platform: &Platform, rows: Rows<'_>) -> Result<()> {
    let mut position = None;
    loop {
        let (items, next) = rows.after(position.as_deref(), AT_ONCE).await?;
        for item in &items {
            let secrets: &[&str] = match item.kind() {
                "source" => &["access", "rendering"],
                "model settings" => &["primary_key", "fallback_key"],
                _ => &[],
            };
            platform.table().adopt(item, secrets).await?;
        }
        let Some(next) = next else { return Ok(()) };
        position = Some(next);
    }
}

/// Reaches what an entry made or deleted.
async fn follow(platform: &Platform, tenant: Tenant, entry: &AuditEntry) -> Result<()> {
    let rows = |name: &str| platform.table().rows::<InWorkspace>(&tenant, &format!("{name}#{}", entry.subject));
    match entry.action.split_once('.') {
        // These two stand for the checks and revisions in their partition.
        Some(("source", "created" | "followed")) => adopt(platform, rows("SOURCE").between("SOURCE", "STATE")).await,
        Some(("project", "created")) => adopt(platform, rows("WATCHERS")).await,
        Some(("upload", "started")) => adopt(platform, rows("UPLOAD")).await,
        Some((kind, "deleted")) => put_in_trash(platform, tenant, kind, entry).await,
        _ => Ok(()),
    }
}

/// Its 90 days start now, as nobody could restore it or hold it before.
async fn put_in_trash(platform: &Platform, tenant: Tenant, kind: &str, entry: &AuditEntry) -> Result<()> {
    let Some(restorable) = restorable(kind) else { return Ok(()) };
    let described = restorable.describe(platform, &tenant, &entry.subject).await?;
    let Some(described) = described.filter(|found| found.deleted) else { return Ok(()) };
    let by = entry.actor.as_ref().map(|actor| actor.email.clone());
    let deletion = Deletion {
        id: DeletionId::from(Uuid::from(entry.id)),
        deleted_at: entry.at,
        ..Deletion::new(kind, &entry.subject, described, by, platform.now())
    };
    match platform.bookkeeping(&tenant).trash(&deletion).commit().await {
        Err(error) if error.kind() == ErrorKind::Raced => Ok(()),
        other => other,
    }
}

/// The partitions whose names follow from the organisation, its workspaces and its people.
async fn adopt_lists(platform: &Platform, tenant: Tenant) -> Result<()> {
    let (table, members) = (platform.table(), Member::all(platform, &tenant).all().await?);
    let each = |name: &str| members.iter().map(|member| format!("{name}#{}", member.user)).collect::<Vec<_>>();
    let fixed = ["ORGANISATION", "WORKSPACES", "SETTINGS", "COUNTERS", "DEAD"].map(str::to_owned);
    for partition in [fixed.to_vec(), each("MEMBER")].concat() {
        adopt(platform, table.rows::<InOrganisation>(&tenant, &partition)).await?;
    }
    let partitions = [vec!["PROJECTS".to_owned(), "JURISDICTIONS".to_owned()], each("NOTIFICATIONS")].concat();
    for workspace in platform.workspaces(&tenant).await? {
        for partition in &partitions {
            adopt(platform, table.rows::<InWorkspace>(&Tenant { workspace: workspace.id, ..tenant }, partition))
                .await?;
        }
    }
    Ok(())
}
