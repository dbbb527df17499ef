//! Knowledge bases and bots in the trash. One that is published goes off the air, and comes back on it.

use async_trait::async_trait;
use lwd_platform::{
    Platform, Result,
    access::{Caller, PublishBots, Tenant},
    retention::{Described, Restorable, deleted, lingering, parsed},
    table::Change,
    work::Erase,
};

use crate::{bots::Bot, knowledge::KnowledgeBase};

pub(crate) struct Bases;
/// Those with this noun.
pub(crate) struct Bots(pub &'static str);

pub fn restorable(kind: &str) -> Option<&'static dyn Restorable> {
    [&Bases as &'static dyn Restorable, &Bots("chatbot"), &Bots("chatflow")].into_iter().find(|it| it.kind() == kind)
}

fn described(name: &str) -> Described {
    Described { name: name.to_owned(), project_name: None, within: Vec::new() }
}

#[async_trait]
impl Restorable for Bases {
    fn kind(&self) -> &'static str {
        "knowledge_base"
    }

    async fn describe(&self, platform: &Platform, tenant: &Tenant, id: &str) -> Result<Option<Described>> {
        let found = lingering::<KnowledgeBase>(platform, tenant, &parsed::<KnowledgeBase>(id)?).await?;
        Ok(found.map(|(base, _)| described(&base.name)))
    }

    async fn restore(&self, platform: &Platform, caller: &Caller, id: &str, change: Change<'_, Caller>) -> Result<()> {
        let old = deleted::<KnowledgeBase>(platform, &caller.tenant, &parsed::<KnowledgeBase>(id)?).await?;
        if old.is_published() {
            caller.expect::<PublishBots>()?;
        }
        KnowledgeBase::expect_room(platform, caller).await?;
        let new = KnowledgeBase { next_round: platform.now(), ..old.draft() };
        new.resume(change.restore(&old, &new)).commit().await
    }

    async fn purge(&self, platform: &Platform, tenant: &Tenant, id: &str) -> Result<bool> {
        if let Some(old) = platform.table().find_deleted::<KnowledgeBase>(tenant, &parsed::<KnowledgeBase>(id)?).await?
        {
            platform.bookkeeping(tenant).remove(&old).enqueue(&KnowledgeBase::remains(old.id)).commit().await?;
        }
        Ok(true)
    }
}

#[async_trait]
impl Restorable for Bots {
    fn kind(&self) -> &'static str {
        self.0
    }

    async fn describe(&self, platform: &Platform, tenant: &Tenant, id: &str) -> Result<Option<Described>> {
        let found = lingering::<Bot>(platform, tenant, &parsed::<Bot>(id)?).await?;
        Ok(found.filter(|(bot, _)| bot.design.noun() == self.0).map(|(bot, _)| described(&bot.name)))
    }

    async fn restore(&self, platform: &Platform, caller: &Caller, id: &str, change: Change<'_, Caller>) -> Result<()> {
        let old = deleted::<Bot>(platform, &caller.tenant, &parsed::<Bot>(id)?).await?;
        if old.versions > 0 {
            caller.expect::<PublishBots>()?;
        }
        Bot::expect_room(platform, caller).await?;
        change.restore(&old, &old.draft()).commit().await
    }

    async fn purge(&self, platform: &Platform, tenant: &Tenant, id: &str) -> Result<bool> {
        if let Some(old) = platform.table().find_deleted::<Bot>(tenant, &parsed::<Bot>(id)?).await? {
            let remains = Erase { partition: Some(Bot::partition(old.id)), folder: None };
            platform.bookkeeping(tenant).remove(&old).enqueue(&remains).commit().await?;
        }
        Ok(true)
    }
}
