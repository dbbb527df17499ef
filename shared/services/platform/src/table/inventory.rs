//! Reaching every item of an organisation without a scan. Items enter a keys-only index as they are written, so a
//! new kind of record needs to do nothing to be exported and deleted.

use anyhow::Context;
use serde::{Deserialize, Serialize};

use super::{
    RawItem, Rows, Table, failure,
    schema::INVENTORY,
    sending::Request,
    shards::{SHARDS, prefix_of, shard},
};
use crate::{
    Result, WorkspaceId,
    access::{HasTenant, InOrganisation, InWorkspace, Scope},
};

const ITEMS_AT_ONCE: usize = 200;

/// Which of an organisation's items a walk reaches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reach {
    Workspace,
    /// Those of the organisation and of all its workspaces.
    Organisation,
    /// Also the global items that it owns.
    Everything,
}

/// How far a walk has come. It is small enough to travel in a message.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Walk {
    reach: Reach,
    shard: u8,
    /// The last partition or global item that was begun.
    entry: Option<String>,
    /// The last sort key read there, while more may follow.
    within: Option<String>,
}

/// Some items of one partition.
#[derive(Debug)]
pub struct Stretch {
    pub workspace: Option<WorkspaceId>,
    /// Without the tenant's prefix.
    pub partition: String,
    pub items: Vec<RawItem>,
}

impl Stretch {
    fn new(partition: &str, items: Vec<RawItem>) -> Self {
        let in_workspace = partition.strip_prefix("W#").and_then(|rest| rest.split_once('#'));
        let (workspace, partition) = in_workspace.map_or((None, partition), |(id, rest)| (id.parse().ok(), rest));
        Self { workspace, partition: partition.to_owned(), items }
    }
}

impl Walk {
    pub fn new(reach: Reach) -> Self {
        Self { reach, shard: 0, entry: None, within: None }
    }

    /// The next items, or `None` at the end. A partition's come together, in order. A partition that was begun a
    /// moment ago may be missed, as the index can lag.
    pub async fn next(&mut self, table: &Table, tenant: &impl HasTenant) -> Result<Option<Stretch>> {
        let own = prefix_of(tenant.tenant().organisation);
        if self.within.is_none() {
            let Some(found) = self.next_entry(table, tenant).await? else { return Ok(None) };
            self.entry = Some(found.sort.clone());
            if !found.sort.starts_with(&own) {
                return Ok(Some(Stretch::new(&found.sort.clone(), table.if_still_owned(found).await?)));
            }
        }
        let partition =
            self.entry.as_ref().and_then(|entry| entry.strip_prefix(&own)).context("a walk left its tenant")?;
        let (items, next) =
            table.rows::<InOrganisation>(tenant, partition).after(self.within.as_deref(), ITEMS_AT_ONCE).await?;
        self.within = next;
        Ok(Some(Stretch::new(partition, items)))
    }

    /// Reads the current partition from its start once more, for a walker that removes what it is given.
    pub fn again(&mut self) {
        self.within = self.entry.as_ref().filter(|entry| entry.starts_with("O#")).map(|_| String::new());
    }

    async fn next_entry(&mut self, table: &Table, tenant: &impl HasTenant) -> Result<Option<RawItem>> {
        let start = match self.reach {
            Reach::Workspace => Scope::<InWorkspace>::prefix(tenant),
            Reach::Organisation => Scope::<InOrganisation>::prefix(tenant),
            Reach::Everything => String::new(),
        };
        while self.shard < SHARDS {
            // The least key above an entry, which all of a partition's items share.
            let lowest = format!("{}\u{1}", self.entry.as_ref().unwrap_or(&start));
            let rows =
                Rows { index: Some(INVENTORY), ..table.rows_of(shard(tenant.tenant().organisation, self.shard)) };
            if let Some(found) = rows.between(&lowest, &format!("{start}{}", char::MAX)).after(None, 1).await?.0.pop() {
                return Ok(Some(found));
            }
            (self.shard, self.entry) = (self.shard + 1, None);
        }
        Ok(None)
    }
}

impl Table {
    /// A global key can have passed to another organisation since the index saw it.
    async fn if_still_owned(&self, indexed: RawItem) -> Result<Vec<RawItem>> {
        let request = self.client.get_item().table_name(&self.name).consistent_read(true).set_key(Some(indexed.key()));
        let item = request.sent().await.map_err(failure)?.item;
        let owner = INVENTORY.1.partition;
        let owned = item.filter(|item| item.get(owner) == indexed.item.get(owner));
        Ok(owned.map(|item| RawItem { sort: indexed.sort, item }).into_iter().collect())
    }
}
