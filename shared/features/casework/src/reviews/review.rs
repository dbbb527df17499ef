//! A review's own record. What is large lies in blobs, and what people add is in items beside it.

use lwd_analysis::checklist::{self, Requirement};
use lwd_platform::{
    Error, MatterId, Platform, Result, Time, UserId,
    access::{Caller, HasTenant, InWorkspace, Person},
    events::MatterNews,
    table::{Change, Key, Listing, Record, Stored},
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{
    matters::{Activity, Matter, ReviewId},
    reviews::{
        progress::{Determination, Run, RunReview},
        templates::TemplateRef,
    },
};

const REVIEW: &str = "REVIEW#";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Review {
    pub id: ReviewId,
    pub title: String,
    pub(crate) template: Option<TemplateRef>,
    /// Its template's documents and evidence have yet to be copied in.
    pub(crate) awaits_template: bool,
    /// Hashes of blobs: the requirements, people's word on the mappings, the last run's results, and all of it as it
    /// was locked.
    pub(crate) checklist: String,
    pub(crate) decisions: Option<String>,
    pub(crate) results: Option<String>,
    pub(crate) frozen: Option<String>,
    pub(crate) run: Option<Run>,
    /// Why the last run did not finish.
    pub(crate) failure: Option<String>,
    /// The fingerprint of what the last report showed.
    pub(crate) reported: Option<String>,
    pub assignee: Option<Person>,
    pub determination: Option<Determination>,
    pub created_by: Person,
    pub created_at: Time,
}

impl Record for Review {
    const KIND: &'static str = "review";
    type Level = InWorkspace;
    type Id = ReviewId;

    fn id(&self) -> ReviewId {
        self.id
    }

    fn key(id: &ReviewId) -> Key {
        id.key(REVIEW, "")
    }
}

impl Review {
    /// Oldest first.
    pub fn of_matter<'a>(platform: &'a Platform, tenant: &impl HasTenant, matter: MatterId) -> Listing<'a, Self> {
        platform.table().list(tenant, &matter.partition()).starting_with(REVIEW)
    }

    /// A 404 unless the caller may see its matter.
    pub async fn get(platform: &Platform, caller: &Caller, id: ReviewId) -> Result<(Stored<Self>, Stored<Matter>)> {
        futures::try_join!(platform.table().get(caller, &id), Matter::get(platform, caller, id.matter))
    }

    /// The same, for a write. Its change must update the review or rely on it, or it could pass a lock.
    pub async fn unlocked(
        platform: &Platform,
        caller: &Caller,
        id: ReviewId,
    ) -> Result<(Stored<Self>, Stored<Matter>)> {
        let found = Self::get(platform, caller, id).await?;
        found.0.expect_unlocked().map(|()| found)
    }

    /// Begins a change to an item beside it, which loses a race with its lock.
    pub(super) fn change<'a, S: HasTenant>(
        seen: &Stored<Self>,
        platform: &'a Platform,
        who: &'a S,
        action: &str,
    ) -> Change<'a, S> {
        platform.change(who, action, seen.id).naming(&seen.title).rely_on(seen)
    }

    pub(crate) fn expect_unlocked(&self) -> Result<()> {
        self.determination.as_ref().map_or(Ok(()), |_| Err(Error::conflict("This review is complete, and locked.")))
    }

    pub fn link(&self) -> String {
        format!("/reviews/{}", self.id)
    }

    /// Whoever answers for it.
    pub fn owner(&self) -> UserId {
        self.assignee.as_ref().unwrap_or(&self.created_by).id
    }

    pub(crate) fn folder(id: ReviewId) -> String {
        format!("{}/reviews", Matter::folder(id.matter))
    }

    pub(crate) async fn store(
        platform: &Platform,
        tenant: &impl HasTenant,
        id: ReviewId,
        value: &(impl Serialize + Sync),
    ) -> Result<String> {
        platform.blobs(tenant)?.put_json(&Self::folder(id), value).await
    }

    /// What one of its hashes names, or an empty one.
    pub(crate) async fn load<T: DeserializeOwned + Default>(
        &self,
        platform: &Platform,
        tenant: &impl HasTenant,
        hash: Option<&String>,
    ) -> Result<T> {
        let Some(hash) = hash else { return Ok(T::default()) };
        platform.blobs(tenant)?.get_json(&Self::folder(self.id), hash).await
    }

    pub async fn requirements(&self, platform: &Platform, tenant: &impl HasTenant) -> Result<Vec<Requirement>> {
        self.load(platform, tenant, Some(&self.checklist)).await
    }

    /// Refuses a `requirement_id` that is not in its checklist.
    pub(super) async fn expect_requirement(
        &self,
        platform: &Platform,
        caller: &Caller,
        id: Option<&String>,
    ) -> Result<()> {
        match id {
            Some(id) if self.requirements(platform, caller).await?.iter().all(|it| it.id != *id) => {
                Err(Error::invalid("requirement_id", "The checklist has no such requirement."))
            }
            _ => Ok(()),
        }
    }

    /// Queues its run, if it has one to come.
    pub(crate) fn resume<'a, S: HasTenant>(&self, change: Change<'a, S>) -> Change<'a, S> {
        let work = self.run.as_ref().map(|run| RunReview { review: self.id, job: run.job });
        work.iter().fold(change, Change::enqueue)
    }

    pub(crate) fn activity(&self, platform: &Platform, by: &str, did: &str) -> Activity {
        Activity::new(platform, self.id.matter, Some(by), format!("{did} “{}”", self.title)).linking(self.link())
    }

    pub(crate) fn news(
        &self,
        matter: &Matter,
        headline: String,
        people: impl IntoIterator<Item = UserId>,
    ) -> MatterNews {
        MatterNews { link: self.link(), ..matter.news(headline, people) }
    }
}

pub(crate) fn checked(requirements: &[Requirement]) -> Result<Vec<Requirement>> {
    checklist::checked(requirements.to_vec()).map_err(|reason| Error::invalid("requirements", reason))
}
