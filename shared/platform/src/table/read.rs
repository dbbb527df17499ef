//! Reading records by id. These reads are strongly consistent.

use std::{
    collections::{HashMap, HashSet},
    hash::Hash,
};

use anyhow::anyhow;
use aws_sdk_dynamodb::types::KeysAndAttributes;

use super::{
    Key, Record, Stored, Table, failure,
    record::{DELETED_AT, Item, from_item},
    schema::PRIMARY,
};
use crate::{Error, Result, access::Scope, error::back_off};

const BATCH_SIZE: usize = 100;
const BATCH_ATTEMPTS: u32 = 8;

impl Table {
    pub(super) async fn item(&self, prefix: &str, key: &Key) -> Result<Option<Item>> {
        let request = self.client.get_item().table_name(&self.name).consistent_read(true);
        Ok(request.set_key(Some(key.attributes(prefix, PRIMARY))).send().await.map_err(failure)?.item)
    }

    pub async fn find<R: Record>(&self, scope: &impl Scope<R::Level>, id: &R::Id) -> Result<Option<Stored<R>>> {
        match self.item(&scope.prefix(), &R::key(id)).await? {
            Some(item) => from_item(item, self.clock.now()),
            None => Ok(None),
        }
    }

    /// Like [`Table::find`], with absence as a 404.
    pub async fn get<R: Record>(&self, scope: &impl Scope<R::Level>, id: &R::Id) -> Result<Stored<R>> {
        self.find(scope, id).await?.ok_or_else(|| Error::not_found(R::KIND))
    }

    /// A record that was soft-deleted, and has not been purged.
    pub async fn find_deleted<R: Record>(&self, scope: &impl Scope<R::Level>, id: &R::Id) -> Result<Option<Stored<R>>> {
        let Some(mut item) = self.item(&scope.prefix(), &R::key(id)).await? else { return Ok(None) };
        if item.remove(DELETED_AT).is_some() { from_item(item, self.clock.now()) } else { Ok(None) }
    }

    /// Those of the records that exist.
    pub async fn find_many<R: Record>(
        &self,
        scope: &impl Scope<R::Level>,
        ids: Vec<R::Id>,
    ) -> Result<HashMap<R::Id, Stored<R>>>
    where
        R::Id: Eq + Hash,
    {
        let prefix = scope.prefix();
        let keys: Vec<Item> =
            ids.iter().collect::<HashSet<_>>().into_iter().map(|id| R::key(id).attributes(&prefix, PRIMARY)).collect();
        let mut found = HashMap::new();
        for batch in keys.chunks(BATCH_SIZE) {
            for item in self.batch(batch.to_vec()).await? {
                found.extend(from_item::<R>(item, self.clock.now())?.map(|stored| (stored.id(), stored)));
            }
        }
        Ok(found)
    }

    /// A successful batch can leave keys unprocessed, which are asked for again.
    pub(super) async fn batch(&self, mut keys: Vec<Item>) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        for attempt in 0..BATCH_ATTEMPTS {
            let wanted = KeysAndAttributes::builder().set_keys(Some(keys)).consistent_read(true).build();
            let request = self.client.batch_get_item().request_items(&self.name, wanted.map_err(Error::internal)?);
            let answer = request.send().await.map_err(failure)?;
            items.extend(answer.responses.into_iter().flat_map(HashMap::into_values).flatten());
            keys =
                answer.unprocessed_keys.into_iter().flat_map(HashMap::into_values).flat_map(|left| left.keys).collect();
            if keys.is_empty() {
                return Ok(items);
            }
            back_off(attempt).await;
        }
        Err(Error::unavailable(anyhow!("the table kept leaving {} keys unprocessed", keys.len())))
    }
}
