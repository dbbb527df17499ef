//! Work for a later day. A timer costs nothing until it is due, when a tick moves its message to the outbox.

use futures::future::try_join_all;
use serde::{Deserialize, Serialize};

use super::Envelope;
use crate::{
    ErrorKind, MessageId, OrganisationId, Platform, Result, Time,
    access::{Deployment, Global},
    http::Paging,
    table::{Key, Record},
};

/// Can be raised, never lowered.
const SHARDS: u8 = 8;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Timer(pub Envelope);

fn shard(number: u8) -> String {
    format!("TIMERS#{number}")
}

impl Record for Timer {
    const KIND: &'static str = "timer";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = (Time, MessageId);

    fn id(&self) -> Self::Id {
        (self.0.not_before, self.0.id)
    }

    fn key((at, id): &Self::Id) -> Key {
        Key::new(shard(uuid::Uuid::from(*id).as_bytes()[15] % SHARDS), format!("{at}#{id}"))
    }

    fn owner(&self) -> Option<OrganisationId> {
        Some(self.0.tenant.organisation)
    }
}

impl Platform {
    /// Queues the work of every timer that is due, and gives their number.
    pub async fn fire_timers(&self) -> Result<usize> {
        Ok(try_join_all((0..SHARDS).map(|number| self.fire_shard(number))).await?.into_iter().sum())
    }

    async fn fire_shard(&self, number: u8) -> Result<usize> {
        let due = self.table().list::<Timer>(&Deployment, &shard(number)).up_to(&self.now().to_string());
        let (mut fired, mut paging) = (0, Some(Paging::largest()));
        while let Some(current) = paging {
            let page = due.page(&current).await?;
            paging = current.after(&page);
            for timer in &page.items {
                match self.bookkeeping(&Deployment).remove(timer).post(timer.0.clone()).commit().await {
                    Ok(()) => fired += 1,
                    // Another tick was first.
                    Err(error) if error.kind() == ErrorKind::Raced => {}
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(fired)
    }
}
