//! Saying that work relies on a fact.

use lwd_monitor::lookup::{self, Stated};
use lwd_platform::{Error, Platform, Result, SourceId, access::Caller};

use crate::{
    Reliance, RelianceId, Subject,
    flagging::{CatchUp, INDEX_LAG},
};

impl Reliance {
    /// A reliance on a fact of the source's latest revision. The caller has checked that they may edit the subject.
    pub async fn on_fact(
        platform: &Platform,
        caller: &Caller,
        id: RelianceId,
        subject: Subject,
        source: SourceId,
        fact_name: &str,
    ) -> Result<Self> {
        let (source, latest) = lookup::latest(platform, &caller.tenant, source).await?;
        let seen_in = latest.ok_or_else(|| Error::conflict("This source has not been read yet."))?;
        let Stated { facts, keys, .. } = lookup::stated(platform, &caller.tenant, seen_in).await?;
        let (fact, key) = (facts.into_iter().find(|it| it.name == fact_name), keys.of(fact_name));
        let fact = fact.ok_or_else(|| Error::invalid("fact_name", "The source's latest revision has no such fact."))?;
        let known = Self::kept_in(platform, caller, id.matter).await?;
        if known.iter().any(|it| it.subject == subject.id && it.is_on(source.id, key)) {
            return Err(Error::conflict("It relies on this fact already."));
        }
        Ok(Self {
            id,
            matter_id: id.matter,
            subject: subject.id,
            title: subject.title.unwrap_or_default(),
            link: subject.link,
            source_id: source.id,
            source_name: source.name,
            current: Some(fact.clone()),
            fact,
            seen_in,
            fact_key: Some(key.to_owned()),
            change: None,
            lapse: None,
            created_by: caller.member.user,
            created_at: platform.now(),
        })
    }

    pub async fn add(&self, platform: &Platform, caller: &Caller) -> Result<()> {
        let change = platform.change(caller, "reliance.added", self.id).create(self);
        // At once too, as its source may be paused or failing already.
        let catch_up = CatchUp { reliance: self.id };
        change.enqueue(&catch_up).enqueue_after(&catch_up, INDEX_LAG).commit().await
    }
}
