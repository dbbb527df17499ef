//! Reading records by id. These reads are strongly consistent.

use std::{
    collections::{HashMap, HashSet},
    hash::Hash,
    sync::Arc,
};

use anyhow::anyhow;
use aws_sdk_dynamodb::types::KeysAndAttributes;
use futures::future::BoxFuture;

use super::{
    Key, Record, Stored, Table,
    cache::key_of,
    failure,
    record::{DELETED_AT, from_item},
    schema::{Item, PRIMARY},
    sending::Request,
};
use crate::{Error, Result, access::Scope, error::back_off};

const BATCH_SIZE: usize = 100;
const BATCH_ATTEMPTS: u32 = 8;

impl Table {
    pub(super) async fn item(&self, prefix: &str, key: &Key) -> Result<Option<Arc<Item>>> {
        Ok(self.items(vec![key.attributes(prefix, PRIMARY)]).await?.pop())
    }

    /// Those of the items that exist, in any order. Boxed, so that it is compiled once and not into every caller.
    #[inline(never)]
    pub(super) fn items(&self, keys: Vec<Item>) -> BoxFuture<'_, Result<Vec<Arc<Item>>>> {
        Box::pin(self.recall_or_fetch(keys))
    }

    async fn recall_or_fetch(&self, keys: Vec<Item>) -> Result<Vec<Arc<Item>>> {
        let Some(cache) = &self.cache else {
            return Ok(self.fetch(keys).await?.into_iter().map(Arc::new).collect());
        };
        let names: Vec<_> = keys.iter().map(key_of).collect();
        let (mut found, mut wanted, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
        for ((recalled, name), key) in cache.recall(&names).into_iter().zip(names).zip(keys) {
            match recalled {
                Ok(known) => found.extend(known),
                Err(writes) => {
                    wanted.push(key);
                    unknown.push((name, writes));
                }
            }
        }
        let read = self.fetch(wanted).await?.into_iter();
        let mut read: HashMap<_, _> = read.map(|item| (key_of(&item), Arc::new(item))).collect();
        for (name, writes) in unknown {
            let known = read.remove(&name);
            found.extend(known.clone());
            cache.learn(name, writes, known);
        }
        Ok(found)
    }

    async fn fetch(&self, mut keys: Vec<Item>) -> Result<Vec<Item>> {
        if keys.len() == 1 {
            let request = self.client.get_item().table_name(&self.name).consistent_read(true).set_key(keys.pop());
            return Ok(request.sent().await.map_err(failure)?.item.into_iter().collect());
        }
        let mut items = Vec::new();
        while !keys.is_empty() {
            items.extend(self.batch(keys.split_off(keys.len().saturating_sub(BATCH_SIZE))).await?);
        }
        Ok(items)
    }

    pub async fn find<R: Record>(&self, scope: &impl Scope<R::Level>, id: &R::Id) -> Result<Option<Stored<R>>> {
        match self.item(&scope.prefix(), &R::key(id)).await? {
            Some(item) => from_item(&item, self.clock.now()),
            None => Ok(None),
        }
    }

    /// Like [`Table::find`], with absence as a 404.
    pub async fn get<R: Record>(&self, scope: &impl Scope<R::Level>, id: &R::Id) -> Result<Stored<R>> {
        self.find(scope, id).await?.ok_or_else(|| Error::not_found(R::KIND))
    }

    /// A record that was soft-deleted, and has not been purged.
    pub async fn find_deleted<R: Record>(&self, scope: &impl Scope<R::Level>, id: &R::Id) -> Result<Option<Stored<R>>> {
        let Some(item) = self.item(&scope.prefix(), &R::key(id)).await? else { return Ok(None) };
        let mut item = Arc::unwrap_or_clone(item);
        if item.remove(DELETED_AT).is_some() { from_item(&item, self.clock.now()) } else { Ok(None) }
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
        for item in self.items(keys).await? {
            found.extend(from_item::<R>(&item, self.clock.now())?.map(|stored| (stored.id(), stored)));
        }
        Ok(found)
    }

    /// A successful batch can leave keys unprocessed, which are asked for again.
    async fn batch(&self, mut keys: Vec<Item>) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        for attempt in 0..BATCH_ATTEMPTS {
            let wanted = KeysAndAttributes::builder().set_keys(Some(keys)).consistent_read(true).build();
            let request = self.client.batch_get_item().request_items(&self.name, wanted.map_err(Error::internal)?);
            let answer = request.sent().await.map_err(failure)?;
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
