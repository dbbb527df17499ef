//! Numbers that run from 1 in each organisation. Each is written with the record that takes it, so there are no gaps.

use std::marker::PhantomData;

use serde::{Deserialize, Serialize};

use crate::{
    Platform, Result,
    access::{HasTenant, InOrganisation},
    table::{Change, Key, Record, Stored},
};

/// A kind of record with numbers of its own.
pub trait Numbered {
    /// The kind and the partition of the item that holds the last number.
    const COUNTER: (&'static str, &'static str);
}

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
struct Last<N> {
    number: u64,
    #[serde(skip)]
    of: PhantomData<fn() -> N>,
}

impl<N: Numbered> Record for Last<N> {
    const KIND: &'static str = N::COUNTER.0;
    const AUDITED: bool = false;
    type Level = InOrganisation;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new(N::COUNTER.1, "LAST")
    }
}

pub struct NextNumber<N>(Option<Stored<Last<N>>>);

impl<N: Numbered> NextNumber<N> {
    pub async fn read(platform: &Platform, tenant: &impl HasTenant) -> Result<Self> {
        platform.table().find::<Last<N>>(tenant, &()).await.map(Self)
    }

    pub fn get(&self) -> u64 {
        self.0.as_ref().map_or(1, |last| last.number + 1)
    }

    /// The commit loses a race if another has taken the number meanwhile.
    pub fn take<'a, S: HasTenant>(self, change: Change<'a, S>) -> Change<'a, S> {
        change.save(self.0.as_ref(), &Last { number: self.get(), of: PhantomData })
    }
}
