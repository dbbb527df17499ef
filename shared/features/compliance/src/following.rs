//! Carrying a change of a source to the work that relies on its facts. A change that is kept quiet counts too.

use std::time::Duration;

use lwd_monitor::lookup::{self, Stated};
use lwd_platform::{
    ErrorKind, Platform, Result, RevisionId,
    access::Tenant,
    events::{Difference, RevisionChanged},
    http::Paging,
    retry_on_conflict,
    table::Stored,
    work::{Crew, Envelope, Handles, Queue, Work},
};
use serde::{Deserialize, Serialize};

use crate::{Alarm, Reliance, RelianceId, Subject, Subjects, impacts::Impact, reliance::Moved, successor::successor};

/// A new reliance is not in its source's index at once, and could miss a change that comes just then.
pub(crate) const INDEX_LAG: Duration = Duration::from_mins(1);
const AT_ONCE: usize = 25;

#[derive(Serialize, Deserialize)]
pub(crate) struct CatchUp {
    pub reliance: RelianceId,
}

impl Work for CatchUp {
    const KIND: &'static str = "reliance.catch_up";
    const QUEUE: Queue = Queue::Notify;
}

/// The rest of a source's reliances.
#[derive(Serialize, Deserialize)]
struct Follow {
    revision_id: RevisionId,
    paging: Paging,
}

impl Work for Follow {
    const KIND: &'static str = "reliance.follow";
    const QUEUE: Queue = Queue::Notify;
}

#[derive(Clone)]
struct Follower(Platform, &'static dyn Subjects);

impl Follower {
    /// `old` is `None` for a reliance that work takes over from what it was drawn from.
    async fn flag(
        &self,
        tenant: &Tenant,
        old: Option<&Stored<Reliance>>,
        mut new: Reliance,
        work: Subject,
        step: &Moved,
    ) -> Result<()> {
        let Self(platform, subjects) = self;
        // Until someone has looked, the flag goes on showing the value that the work rests on.
        let rested_on = new.change.take().map(|it| it.old_value).filter(|value| Some(value) != step.new_value.as_ref());
        new.change = Some(Moved { old_value: rested_on.unwrap_or_else(|| step.old_value.clone()), ..step.clone() });
        (new.title, new.link) = (work.title.unwrap_or(new.title), work.link);
        let last_stated = new.current.as_ref().or(old.and_then(|old| old.current.as_ref())).unwrap_or(&new.fact);
        let (title, link, fact_name) = (new.title.clone(), new.link.clone(), last_stated.name.clone());
        let now = step.new_value.as_deref().unwrap_or("no longer stated");
        let alarm = Alarm {
            headline: format!("{title} relies on a fact that has changed"),
            words: format!(
                "flagged work for re-examination ({title}): “{fact_name}” was {} and is {now}",
                step.old_value
            ),
            difference: Difference {
                name: Some(fact_name.clone()),
                old: Some(step.old_value.clone()),
                new: step.new_value.clone(),
                ..Default::default()
            },
            people: [work.owner, new.created_by],
        };
        let impact =
            Impact { reliance_id: new.id, subject: new.subject.clone(), title, link, fact_name, change: step.clone() };
        let change = platform.change(tenant, "reliance.changed", new.id).save(old, &new).create(&impact);
        subjects.raise(platform, tenant, &new, alarm, change).await
    }

    async fn pass_on(&self, tenant: &Tenant, old: &Reliance, new: &Reliance, key: &str, step: &Moved) -> Result<()> {
        let known = Reliance::kept_in(&self.0, tenant, old.matter_id).await?;
        for (heir, its_own) in self.1.heirs(&self.0, tenant, &old.subject).await? {
            if !known.iter().any(|it| it.subject == heir.id && it.is_on(old.source_id, key)) {
                let (id, subject) = (old.id.derived_for(its_own), heir.id.clone());
                let own = Reliance { id, subject, change: None, created_by: heir.owner, ..new.clone() };
                self.flag(tenant, None, own, heir, step).await?;
            }
        }
        Ok(())
    }

    async fn follow(&self, tenant: &Tenant, id: RelianceId, stated: &Stated) -> Result<()> {
        let platform = &self.0;
        let found = platform.table().find::<Reliance>(tenant, &id).await?;
        let Some(old) = found.filter(|it| it.seen_in.at < stated.revision_id.at) else { return Ok(()) };
        let (key, current) = successor(platform, tenant, &old, stated).await?;
        let new = Reliance { current, seen_in: stated.revision_id, fact_key: Some(key.clone()), ..old.draft() };
        match (&old.current, &new.current) {
            (Some(was), Some(is)) if was.typed.same_as(&is.typed) => {
                return platform.table().replace(tenant, &old, &new).await;
            }
            (None, None) => return platform.table().replace(tenant, &old, &new).await,
            _ => {}
        }
        let step = Moved {
            revision_id: stated.revision_id,
            old_value: old.current.as_ref().map_or("not stated", |it| &it.value).to_owned(),
            new_value: new.current.as_ref().map(|it| it.value.clone()),
            new_quote: new.current.as_ref().map(|it| it.anchor.quote.clone()),
        };
        self.pass_on(tenant, &old, &new, &key, &step).await?;
        self.flag(tenant, Some(&old), new, self.1.get(platform, tenant, &old.subject).await?, &step).await
    }

    async fn follow_all(&self, tenant: &Tenant, Follow { revision_id, paging }: Follow) -> Result<()> {
        let page = Reliance::on_source(&self.0, tenant, revision_id.source).page(&paging).await?;
        if page.items.is_empty() && page.next_cursor.is_none() {
            return Ok(());
        }
        let stated = lookup::stated(&self.0, tenant, revision_id).await?;
        for reliance in &page.items {
            unless_gone(retry_on_conflict(|| self.follow(tenant, reliance.id, &stated)).await)?;
        }
        match paging.after(&page) {
            None => Ok(()),
            Some(paging) => self.0.bookkeeping(tenant).enqueue(&Follow { revision_id, paging }).commit().await,
        }
    }

    /// Only a real change counts: a source that was merely read again in another way has not moved.
    async fn catch_up(&self, tenant: &Tenant, id: RelianceId) -> Result<()> {
        let reliance = self.0.table().get::<Reliance>(tenant, &id).await?;
        for change in lookup::later_changes(&self.0, tenant, reliance.seen_in).await?.iter().rev() {
            let stated = lookup::stated(&self.0, tenant, change.revision_id).await?;
            retry_on_conflict(|| self.follow(tenant, id, &stated)).await?;
        }
        Ok(())
    }
}

/// What has been purged meanwhile needs no flag.
fn unless_gone(outcome: Result<()>) -> Result<()> {
    outcome.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

impl Handles<RevisionChanged> for Follower {
    async fn handle(&self, message: &Envelope, RevisionChanged { revision_id, .. }: RevisionChanged) -> Result<()> {
        self.handle(message, Follow { revision_id, paging: Paging::of(AT_ONCE) }).await
    }
}

impl Handles<Follow> for Follower {
    async fn handle(&self, message: &Envelope, work: Follow) -> Result<()> {
        unless_gone(self.follow_all(&message.tenant, work).await)
    }
}

impl Handles<CatchUp> for Follower {
    async fn handle(&self, message: &Envelope, CatchUp { reliance }: CatchUp) -> Result<()> {
        unless_gone(self.catch_up(&message.tenant, reliance).await)
    }
}

/// Its workers on the notify queue.
pub fn subscribers(platform: &Platform, subjects: &'static dyn Subjects) -> Crew {
    let follower = Follower(platform.clone(), subjects);
    Crew::default().with::<RevisionChanged>(follower.clone()).with::<Follow>(follower.clone()).with::<CatchUp>(follower)
}
