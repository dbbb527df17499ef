//! The outbox: messages that were committed and are not yet known to be delivered.

use std::time::Duration;

use futures::future::{join_all, try_join_all};
use serde::{Deserialize, Serialize};

use super::{Envelope, MAX_ATTEMPTS, dead::DeadLetter};
use crate::{
    MessageId, Platform, Result, Time,
    access::{Deployment, Global},
    http::Paging,
    ports::Handover,
    table::{Key, Record},
};

/// Can be raised, never lowered, once messages are in flight.
const SHARDS: u8 = 16;

/// A message in the outbox.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Pending {
    message: Envelope,
    posted_at: Time,
    failed_attempts: u32,
}

impl Pending {
    pub(crate) fn new(message: Envelope, posted_at: Time) -> Self {
        Self { message: Envelope { leased: false, ..message }, posted_at, failed_attempts: 0 }
    }
}

fn shard(number: u8) -> String {
    format!("OUTBOX#{number}")
}

impl Record for Pending {
    const KIND: &'static str = "pending message";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = MessageId;

    fn id(&self) -> MessageId {
        self.message.id
    }

    fn key(id: &MessageId) -> Key {
        Key::new(shard(uuid::Uuid::from(*id).as_bytes()[15] % SHARDS), id)
    }
}

impl Platform {
    /// Offers committed messages to the transport. Nothing here can fail the commit: the sweep makes up for it.
    pub(crate) async fn dispatch(&self, messages: &[Envelope]) {
        let Some(transport) = self.transport().ok().filter(|_| !messages.is_empty()) else { return };
        let handovers = transport.send(messages).await;
        let delivered = messages.iter().zip(handovers).filter(|(_, handover)| *handover == Handover::Delivered);
        let settled: Vec<_> = delivered.map(|(message, _)| self.settle(message.id)).collect();
        for error in join_all(settled).await.into_iter().filter_map(Result::err) {
            tracing::warn!(%error, "a delivered message stays in the outbox, and will be sent again");
        }
    }

    /// Sends messages past the outbox, which saves three write units each, and can lose them. The sender must have
    /// stored a lease on the work, and send it again if that runs out.
    pub async fn send_leased(&self, mut messages: Vec<Envelope>) -> Result<()> {
        messages.iter_mut().for_each(|message| message.leased = true);
        self.transport()?.send(&messages).await;
        Ok(())
    }

    /// Offers again every message that has been in the outbox for `at_least`, and gives their number.
    pub async fn sweep_outbox(&self, at_least: Duration) -> Result<usize> {
        let shards = (0..SHARDS).map(|number| self.sweep_shard(number, self.now() - at_least));
        Ok(try_join_all(shards).await?.into_iter().sum())
    }

    async fn sweep_shard(&self, number: u8, posted_by: Time) -> Result<usize> {
        let listing = self.table().list::<Pending>(&Deployment, &shard(number));
        let (mut count, mut paging) = (0, Some(Paging::largest()));
        while let Some(current) = paging {
            let page = listing.page_where(&current, |pending| pending.posted_at <= posted_by).await?;
            paging = current.after(&page);
            let messages: Vec<_> = page.items.into_iter().map(|pending| pending.into_inner().message).collect();
            count += messages.len();
            self.dispatch(&messages).await;
        }
        Ok(count)
    }

    /// Takes a message out of the outbox: it was delivered, or done.
    pub async fn settle(&self, message: MessageId) -> Result<()> {
        self.table().discard::<Pending>(&Deployment, &message).await
    }

    /// The same for up to 100 different messages.
    pub async fn settle_together(&self, messages: &[MessageId]) -> Result<()> {
        self.table().discard_together::<Pending>(&Deployment, messages).await
    }

    /// For a transport whose queue is the outbox itself: counts a failed attempt and gives the count. At
    /// [`MAX_ATTEMPTS`] the message becomes a dead letter. `None` if it had been settled. A leased message enters
    /// the outbox here.
    pub async fn count_failure(&self, message: &Envelope, reason: &str) -> Result<Option<u32>> {
        let change = self.bookkeeping(&message.tenant);
        if message.leased {
            let pending = Pending { failed_attempts: 1, ..Pending::new(message.clone(), self.now()) };
            return change.create(&pending).commit().await.map(|()| Some(1));
        }
        let Some(pending) = self.table().find::<Pending>(&Deployment, &message.id).await? else { return Ok(None) };
        let failed_attempts = pending.failed_attempts + 1;
        let change = if failed_attempts < MAX_ATTEMPTS {
            change.update(&pending, &Pending { failed_attempts, ..pending.draft() })
        } else {
            change.remove(&pending).create(&DeadLetter::new(message.clone(), reason, self.now()))
        };
        change.commit().await?;
        Ok(Some(failed_attempts))
    }
}
