//! Conversations expire by themselves, so a legal hold has to put that off.

use lwd_platform::{
    Platform, Result, Time,
    access::{InWorkspace, Tenant},
    jobs::Task,
    retry_on_conflict,
    table::{RawItem, Record},
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};

use super::{
    bot::{BOTS, Bot, BotId},
    talk::{Talk, Turn},
};

const AT_ONCE: usize = 200;

/// Keep conversations until this time at least.
#[derive(Serialize, Deserialize)]
pub struct KeepConversations {
    /// `None` stands for all of the workspace's, in the trash or not.
    bot: Option<BotId>,
    until: Time,
    after: Option<String>,
}

impl Work for KeepConversations {
    const KIND: &'static str = "bot.keep_conversations";
    const QUEUE: Queue = Queue::Jobs;
}

impl KeepConversations {
    pub fn of(bot: Option<&str>, until: Time) -> Self {
        Self { bot: bot.and_then(|id| id.parse().ok()), until, after: None }
    }
}

async fn keep<R: Record<Level = InWorkspace> + Clone>(
    platform: &Platform,
    tenant: &Tenant,
    item: &RawItem,
    kept: impl Fn(R) -> R,
) -> Result<()> {
    let Some(id) = item.open::<R>().filter(|_| item.is::<R>()).map(|it| it.id()) else { return Ok(()) };
    retry_on_conflict(|| async {
        let Some(old) = platform.table().find::<R>(tenant, &id).await? else { return Ok(()) };
        platform.table().replace(tenant, &old, &kept(old.draft())).await
    })
    .await
}

impl Task for KeepConversations {
    async fn run(self, platform: &Platform, tenant: Tenant) -> Result<()> {
        let (partition, until) = (self.bot.map_or_else(|| BOTS.to_owned(), Bot::partition), self.until);
        let rows = platform.table().rows::<InWorkspace>(&tenant, &partition);
        let (items, after) = rows.after(self.after.as_deref(), AT_ONCE).await?;
        for item in &items {
            if item.is::<Bot>() {
                platform.bookkeeping(&tenant).enqueue(&Self::of(Some(&item.sort), until)).commit().await?;
            } else if item.expires_at().is_some_and(|at| at < until) {
                keep(platform, &tenant, item, move |it| Talk { kept_until: Some(until), ..it }).await?;
                keep(platform, &tenant, item, move |it| Turn { kept_until: Some(until), ..it }).await?;
            }
        }
        match after {
            Some(_) => platform.bookkeeping(&tenant).enqueue(&Self { after, ..self }).commit().await,
            None => Ok(()),
        }
    }
}
