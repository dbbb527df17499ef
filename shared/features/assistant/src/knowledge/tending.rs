//! When a knowledge base is built: as its draft is edited, as a watched source changes, and by the clock.

use std::time::Duration;

use lwd_context::Context;
use lwd_platform::{
    ErrorKind, JobId, Platform, Result, Time,
    access::Tenant,
    events::RevisionChanged,
    retry_on_conflict,
    work::{Crew, Envelope, Erase, Handles},
};

use crate::knowledge::{
    KnowledgeBase, KnowledgeBaseId,
    base::{Built, Edition, Tend},
    building::Builder,
};

/// It finds a project's new and deleted sources.
pub(crate) const ROUND: Duration = Duration::from_hours(1);
const REREAD_AFTER: Duration = Duration::from_hours(24);

struct Tender(Context);

impl Tender {
    async fn find(&self, tenant: &Tenant, id: KnowledgeBaseId) -> Result<Option<KnowledgeBase>> {
        Ok(self.0.table().find::<KnowledgeBase>(tenant, &id).await?.map(|found| found.into_inner()))
    }

    /// Saves what `edit` makes of it, if that says so.
    async fn save(
        &self,
        tenant: &Tenant,
        id: KnowledgeBaseId,
        edit: impl Fn(&mut KnowledgeBase) -> bool,
    ) -> Result<bool> {
        retry_on_conflict(|| async {
            let Some(old) = self.0.table().find::<KnowledgeBase>(tenant, &id).await? else { return Ok(false) };
            let mut new = old.draft();
            if !edit(&mut new) {
                return Ok(false);
            }
            new.follow_up(&old, self.0.bookkeeping(tenant).update(&old, &new)).commit().await.map(|()| true)
        })
        .await
    }

    /// Erases a new build that has found no place.
    async fn let_go(&self, tenant: &Tenant, base: KnowledgeBaseId, from: &Edition, built: &Built) -> Result<()> {
        let is_new = from.built.as_ref().is_none_or(|earlier| earlier.id != built.id);
        let erase = is_new.then(|| Erase { partition: None, folder: Some(KnowledgeBase::folder(base, built.id)) });
        erase.iter().fold(self.0.bookkeeping(tenant), |change, work| change.enqueue(work)).commit().await
    }

    async fn fail(&self, tenant: &Tenant, base: KnowledgeBaseId, job: JobId, reason: &str) -> Result<()> {
        let fail = |it: &mut KnowledgeBase| {
            it.failure = Some(reason.to_owned());
            it.indexing.take_if(|indexing| indexing.job == job).is_some()
        };
        self.save(tenant, base, fail).await.map(drop)
    }

    async fn index_draft(&self, tenant: &Tenant, base: KnowledgeBaseId, job: JobId) -> Result<()> {
        let Some(KnowledgeBase { working: from, indexing, .. }) = self.find(tenant, base).await? else { return Ok(()) };
        let Some(indexing) = indexing.filter(|indexing| indexing.job == job) else { return Ok(()) };
        let builder = Builder { app: &self.0, tenant, base, job: Some(job), reread_before: indexing.reread_before };
        let built = match Box::pin(builder.build(&from)).await {
            Err(error) if error.kind() == ErrorKind::Conflict => {
                return self.fail(tenant, base, job, error.detail()).await;
            }
            outcome => outcome?,
        };
        let install = |it: &mut KnowledgeBase| {
            it.working.built = Some(built.clone());
            let is_wanted = it.indexing.take().is_some_and(|indexing| indexing.job == job);
            if !it.working.is_built() {
                it.index(indexing.reread_before);
            }
            is_wanted
        };
        if self.save(tenant, base, install).await? { Ok(()) } else { self.let_go(tenant, base, &from, &built).await }
    }

    /// The published version, and the draft unless a job has that in hand.
    async fn refresh(&self, tenant: &Tenant, base: KnowledgeBaseId) -> Result<()> {
        let Some(found) = self.find(tenant, base).await? else { return Ok(()) };
        let mut editions: Vec<_> = found.editions().filter(|edition| edition.is_built()).collect();
        editions.dedup();
        let builder =
            Builder { app: &self.0, tenant, base, job: None, reread_before: Some(self.0.now() - REREAD_AFTER) };
        for from in editions.into_iter().filter(|it| Some(*it) == found.published.as_ref() || found.indexing.is_none())
        {
            let built = match Box::pin(builder.build(from)).await {
                Err(error) if error.kind() == ErrorKind::Conflict => {
                    self.save(tenant, base, |it| it.failure.replace(error.detail().to_owned()).is_none()).await?;
                    continue;
                }
                outcome => outcome?,
            };
            let install = |it: &mut KnowledgeBase| {
                let draft = it.indexing.is_none().then_some(&mut it.working);
                let same = it.published.iter_mut().chain(draft).filter(|edition| **edition == *from);
                same.map(|edition| edition.built = Some(built.clone())).count() > 0
            };
            if !self.save(tenant, base, install).await? {
                // Whoever came between may have read the sources before they changed.
                self.let_go(tenant, base, from, &built).await?;
                return self.0.bookkeeping(tenant).enqueue(&Tend::Refresh { base }).commit().await;
            }
        }
        Ok(())
    }

    async fn round(&self, tenant: &Tenant, base: KnowledgeBaseId, at: Time) -> Result<()> {
        let (change, now) = (self.0.bookkeeping(tenant), self.0.now());
        let Some(old) = self.0.table().find::<KnowledgeBase>(tenant, &base).await? else {
            // An earlier release let drafts expire, and left their files to this.
            let is_gone = KnowledgeBase::is_gone(&self.0, tenant, base).await?;
            return if is_gone { change.enqueue(&KnowledgeBase::remains(base)).commit().await } else { Ok(()) };
        };
        if old.next_round != at {
            return Ok(());
        }
        let follows_projects = old.editions().any(|edition| edition.definition.projects().next().is_some());
        let next_round = now + if follows_projects { ROUND } else { REREAD_AFTER / 4 };
        let change = change.update(&old, &KnowledgeBase { next_round, ..old.draft() }).enqueue(&Tend::Refresh { base });
        change.enqueue_at(&Tend::Round { base, at: next_round }, next_round).commit().await
    }
}

impl Handles<Tend> for Tender {
    async fn handle(&self, message: &Envelope, work: Tend) -> Result<()> {
        let tenant = &message.tenant;
        retry_on_conflict(|| async {
            match work {
                Tend::Draft { base, job } => self.index_draft(tenant, base, job).await,
                Tend::Refresh { base } => self.refresh(tenant, base).await,
                Tend::Round { base, at } => self.round(tenant, base, at).await,
            }
        })
        .await
    }

    async fn abandon(&self, message: &Envelope, work: Tend) -> Result<()> {
        let Tend::Draft { base, job } = work else { return Ok(()) };
        self.fail(&message.tenant, base, job, "Indexing failed several times. Try again later.").await
    }
}

/// Refreshes the knowledge bases that follow a project in which something has changed.
struct Follower(Platform);

impl Handles<RevisionChanged> for Follower {
    async fn handle(&self, message: &Envelope, RevisionChanged { source, .. }: RevisionChanged) -> Result<()> {
        let mut change = self.0.bookkeeping(&message.tenant);
        for base in KnowledgeBase::all(&self.0, &message.tenant).all().await? {
            if base.editions().flat_map(|edition| edition.definition.projects()).any(|id| id == source.project_id) {
                change = change.enqueue(&Tend::Refresh { base: base.id });
            }
        }
        change.commit().await
    }
}

/// Its workers for events, and on the notify queue.
pub fn subscribers(platform: &Platform) -> Crew {
    Crew::default().with::<RevisionChanged>(Follower(platform.clone()))
}

/// Its workers on the documents queue.
pub fn document_workers(app: &Context) -> Crew {
    Crew::default().with::<Tend>(Tender(app.clone()))
}
