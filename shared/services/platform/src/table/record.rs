//! What a kind of record says about itself, and how it becomes an item.

use std::{collections::HashMap, ops::Deref};

use anyhow::{Context, anyhow};
use aws_sdk_dynamodb::types::AttributeValue;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{
    schema::{INDEXES, Item, KeyNames, PRIMARY},
    shards::inventory_keys,
};
use crate::{
    Error, ErrorKind, OrganisationId, Result, Time,
    access::{Deployment, Scope},
};

pub(super) const VERSION: &str = "version";
pub(super) const KIND: &str = "kind";
pub(super) const DATA: &str = "data";
pub(super) const DELETED_AT: &str = "deleted_at";
/// The names of the record's secret fields, so that an export can leave them out without knowing its kind.
pub(super) const HIDDEN: &str = "secret_fields";

/// A key without its tenant, which the table puts in front.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Key {
    pub(crate) partition: String,
    sort: String,
    across_tenants: bool,
}

impl Key {
    pub fn new(partition: impl ToString, sort: impl ToString) -> Self {
        Self { partition: partition.to_string(), sort: sort.to_string(), across_tenants: false }
    }

    /// An index key in a partition that all tenants share, such as a shard of the due sources.
    pub fn across_tenants(partition: impl ToString, sort: impl ToString) -> Self {
        Self { across_tenants: true, ..Self::new(partition, sort) }
    }

    pub(super) fn attributes(&self, prefix: &str, names: KeyNames) -> Item {
        let prefix = if self.across_tenants { &Deployment.prefix() } else { prefix };
        HashMap::from([
            (names.partition.to_owned(), AttributeValue::S(format!("{prefix}{}", self.partition))),
            (names.sort.to_owned(), AttributeValue::S(self.sort.clone())),
        ])
    }
}

/// A kind of thing that the table holds.
pub trait Record: Serialize + DeserializeOwned + Send + Sync {
    /// In the item, in audit entries, and in "There is no such ...".
    const KIND: &'static str;
    /// Raised when older code could misread an item. Such code then refuses it.
    const FORMAT: u64 = 1;
    /// Fields whose values stay out of the audit trail and of exports.
    const HIDDEN: &'static [&'static str] = &[];
    /// False for the product's own bookkeeping, which audit entries leave out.
    const AUDITED: bool = true;
    /// False saves an index write, for a kind whose partition always holds a record of another kind too.
    const INVENTORIED: bool = true;
    /// `InWorkspace`, `InOrganisation` or `Global`.
    type Level;
    type Id: Send + Sync;

    fn id(&self) -> Self::Id;

    fn key(id: &Self::Id) -> Key;

    /// Its keys in the two indexes. A sort key is ASCII, and unique within its partition.
    fn indexes(&self) -> [Option<Key>; 2] {
        [None, None]
    }

    /// For a `Global` record: the one organisation that it belongs to, and is deleted with.
    fn owner(&self) -> Option<OrganisationId> {
        None
    }

    /// From this time on the record does not exist, whenever the table comes to remove it.
    fn expires_at(&self) -> Option<Time> {
        None
    }
}

/// A record as it was read. A write that builds on it fails if another came between.
#[derive(Debug, Clone)]
pub struct Stored<R> {
    record: R,
    version: u64,
}

impl<R> Deref for Stored<R> {
    type Target = R;

    fn deref(&self) -> &R {
        &self.record
    }
}

impl<R> Stored<R> {
    /// A record that has just been created.
    pub fn first(record: R) -> Self {
        Self { record, version: 1 }
    }

    /// The record that has just replaced this one.
    pub fn followed_by(&self, record: R) -> Self {
        Self { record, version: self.version + 1 }
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn into_inner(self) -> R {
        self.record
    }

    /// A copy of the record, to change and save.
    pub fn draft(&self) -> R
    where
        R: Clone,
    {
        self.record.clone()
    }

    /// Refuses an edit that was made to an older version than this.
    pub fn expect_version(&self, seen: Option<u64>) -> Result<()> {
        if seen.is_some_and(|seen| seen != self.version) {
            let detail = "Someone else has saved this since you opened it. Load it again to see what they changed.";
            return Err(Error::new(ErrorKind::Outdated, detail));
        }
        Ok(())
    }
}

pub(super) fn number(value: impl ToString) -> AttributeValue {
    AttributeValue::N(value.to_string())
}

pub(super) fn number_in<T: std::str::FromStr>(item: &Item, name: &str) -> Option<T> {
    item.get(name)?.as_n().ok()?.parse().ok()
}

/// An item's attributes, but for its keys.
#[derive(Serialize, Deserialize)]
struct ItemEnvelope {
    kind: String,
    format: u64,
    version: u64,
    /// The record as JSON: the SDK and the table each walk a nested value several times, and nothing queries into it.
    data: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    secret_fields: Option<String>,
    /// In epoch seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    expires_at: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deleted_at: Option<Time>,
}

/// A deleted record stays in the table, but leaves the indexes.
pub(super) fn to_item<R: Record>(prefix: &str, record: &R, version: u64, deleted_at: Option<Time>) -> Result<Item> {
    let mut item = R::key(&record.id()).attributes(prefix, PRIMARY);
    if R::INVENTORIED {
        item.extend(inventory_keys(&item, record.owner()));
    }
    if deleted_at.is_none() {
        for (key, (_, names)) in record.indexes().iter().zip(INDEXES) {
            item.extend(key.iter().flat_map(|key| key.attributes(prefix, names)));
        }
    }
    let envelope = ItemEnvelope {
        kind: R::KIND.to_owned(),
        format: R::FORMAT,
        version,
        data: serde_json::to_string(record)?,
        secret_fields: (!R::HIDDEN.is_empty()).then(|| R::HIDDEN.join(" ")),
        expires_at: record.expires_at().map(Time::seconds),
        deleted_at,
    };
    item.extend(serde_dynamo::to_item::<_, Item>(envelope).map_err(Error::internal)?);
    Ok(item)
}

/// `None` for a record that is deleted or has expired.
pub(super) fn from_item<R: Record>(item: &Item, now: Time) -> Result<Option<Stored<R>>> {
    let broken = || format!("a stored {} cannot be read", R::KIND);
    let ItemEnvelope { format, version, data, expires_at, deleted_at, .. } =
        serde_dynamo::from_item(item.clone()).with_context(broken)?;
    if deleted_at.is_some() || expires_at.is_some_and(|at| at <= now.seconds()) {
        return Ok(None);
    }
    if format > R::FORMAT {
        return Err(anyhow!("a {} was stored in format {format} by a later release: upgrade", R::KIND).into());
    }
    Ok(Some(Stored { record: serde_json::from_str(&data).with_context(broken)?, version }))
}
