//! Reading a few records of different kinds with one request. It is not a snapshot: each is read by itself.

use std::{marker::PhantomData, sync::Arc};

use super::{
    Record, Stored, Table,
    record::from_item,
    schema::{Item, PRIMARY},
};
use crate::{Result, Time, access::Scope};

/// The key of a record that [`Table::gather`] is to read.
pub struct Wanted<R>(Item, PhantomData<R>);

/// What [`Table::gather`] found.
pub struct Gathered(Vec<Arc<Item>>, Time);

impl<R: Record> Wanted<R> {
    pub fn new(scope: &impl Scope<R::Level>, id: &R::Id) -> Self {
        Self(R::key(id).attributes(&scope.prefix(), PRIMARY), PhantomData)
    }

    pub fn key(&self) -> AnyKey {
        AnyKey(self.0.clone())
    }
}

pub struct AnyKey(Item);

impl Table {
    pub async fn gather<const N: usize>(&self, keys: [AnyKey; N]) -> Result<Gathered> {
        Ok(Gathered(self.items(keys.map(|key| key.0).into()).await?, self.clock.now()))
    }
}

impl Gathered {
    pub fn take<R: Record>(&mut self, Wanted(key, _): Wanted<R>) -> Result<Option<Stored<R>>> {
        let place = self.0.iter().position(|item| key.iter().all(|(name, value)| item.get(name) == Some(value)));
        place.map_or(Ok(None), |place| from_item(&self.0.swap_remove(place), self.1))
    }
}
