//! A review's own record. What is large lies in blobs, and what people add is in items beside it.

use crate::matters::{Activity, Matter, ReviewId};
use axum::{extract::State, http::StatusCode};
use lwd_analysis::checklist::{self, Requirement};
use lwd_platform::access::Person;
use lwd_platform::{
    Error, MatterId, Platform, Result, Time, UserId,
    access::{Allowed, Caller, EditMatters, HasTenant, InWorkspace, ReadMatters},
    events::{MatterNews, ReviewAssigned},
    http::{Json, Page, Paging, Path, Query},
    retry_on_conflict,
    table::{Change, Key, Listing, Record, Stored},
    validate::{self, nullable},
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::reviews::{
    Determination,
    remarks::Remark,
    running::Run,
    templates::{TemplateId, TemplateRef, Version},
};

const REVIEW: &str = "REVIEW#";
const MOST_IN_A_MATTER: usize = 50;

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
        platform.table().list(tenant, &Matter::partition(matter)).starting_with(REVIEW)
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

    fn folder(id: ReviewId) -> String {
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

    /// The one that a request names in `requirement_id`.
    pub async fn requirement(&self, platform: &Platform, tenant: &impl HasTenant, id: &str) -> Result<Requirement> {
        let found = self.requirements(platform, tenant).await?.into_iter().find(|it| it.id == id);
        found.ok_or_else(|| Error::invalid("requirement_id", "The checklist has no such requirement."))
    }

    /// A new requirement never gets the number of one that was removed, or it would inherit what was said of that.
    async fn numbered(&self, platform: &Platform, caller: &Caller, given: &[Requirement]) -> Result<Vec<Requirement>> {
        let (before, remarks) =
            (self.requirements(platform, caller).await?, Remark::list(platform, caller, self.id).all().await?);
        let used = before
            .iter()
            .chain(given)
            .map(|it| &it.id)
            .chain(remarks.iter().filter_map(|it| it.requirement_id.as_ref()));
        let last = used.filter_map(|id| id.trim().parse::<u32>().ok()).max().map_or(0, u64::from);
        let mut all = given.to_vec();
        all.iter_mut()
            .filter(|it| it.id.trim().is_empty())
            .zip(last + 1..)
            .for_each(|(it, number)| it.id = number.to_string());
        Ok(all)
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

    async fn assign<'a>(
        &mut self,
        platform: &Platform,
        change: Change<'a, Caller>,
        (caller, matter): (&Caller, &Matter),
        to: Option<UserId>,
    ) -> Result<Change<'a, Caller>> {
        if to == self.assignee.as_ref().map(|known| known.id) {
            return Ok(change);
        } else if to.is_some_and(|user| !matter.admits(user)) {
            return Err(Error::invalid("assignee_id", "The matter is restricted to other people."));
        }
        self.assignee = Person::assignee(platform, caller, to).await?;
        let headline = format!("{} assigned you the review “{}”", caller.member.name, self.title);
        Ok(match to.filter(|user| *user != caller.member.user) {
            Some(user) => change.enqueue(&ReviewAssigned(self.news(matter, headline, [user]))),
            None => change,
        })
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Review)]
pub(crate) struct ReviewView {
    id: ReviewId,
    matter_id: MatterId,
    title: String,
    template: Option<TemplateRef>,
    /// What its run is doing, in words, while one is under way.
    progress: Option<String>,
    /// Why the last run did not finish.
    failure: Option<String>,
    assignee: Option<Person>,
    /// Once this is set, the review is locked.
    determination: Option<Determination>,
    /// Names the checklist as it stands.
    checklist_tag: String,
    created_by: Person,
    created_at: Time,
}

impl From<Review> for ReviewView {
    fn from(review: Review) -> Self {
        let Review {
            id,
            title,
            template,
            checklist,
            run,
            failure,
            assignee,
            determination,
            created_by,
            created_at,
            ..
        } = review;
        let (matter_id, progress, checklist_tag) = (id.matter, run.map(|run| run.progress), checklist);
        Self {
            id,
            matter_id,
            title,
            template,
            progress,
            failure,
            assignee,
            determination,
            checklist_tag,
            created_by,
            created_at,
        }
    }
}

pub(crate) fn checked(requirements: &[Requirement]) -> Result<Vec<Requirement>> {
    checklist::checked(requirements.to_vec()).map_err(|reason| Error::invalid("requirements", reason))
}

/// It needs either a template or requirements.
#[derive(Default, Deserialize, ToSchema)]
pub(crate) struct NewReview {
    /// The template's name, unless given.
    pub title: Option<String>,
    pub template_id: Option<TemplateId>,
    /// The latest, unless given.
    pub template_version: Option<u32>,
    pub requirements: Option<Vec<Requirement>>,
    pub assignee_id: Option<UserId>,
}

impl NewReview {
    /// Adds the review, and its first run, to a change.
    pub(crate) async fn start<'a>(
        &self,
        platform: &Platform,
        change: Change<'a, Caller>,
        (caller, matter): (&Caller, &Matter),
        id: ReviewId,
    ) -> Result<(Review, Change<'a, Caller>)> {
        let (template, requirements) = match (self.template_id, &self.requirements) {
            (Some(template), None) => {
                let (named, version) = Version::get(platform, caller, template, self.template_version).await?;
                (Some(named), version.requirements)
            }
            (None, Some(given)) => (None, checked(given)?),
            _ => return Err(Error::invalid("requirements", "Give either these or a template_id.")),
        };
        let title = self.title.as_deref().or(template.as_ref().map(|it| it.name.as_str())).unwrap_or("Review");
        let (decisions, results, frozen, failure, reported, assignee, determination) = Default::default();
        let mut review = Review {
            id,
            title: validate::name("title", title)?,
            awaits_template: template.is_some(),
            template,
            checklist: Review::store(platform, caller, id, &requirements).await?,
            decisions,
            results,
            frozen,
            run: Some(Run::new(None)),
            failure,
            reported,
            assignee,
            determination,
            created_by: Person::from(&caller.member),
            created_at: platform.now(),
        };
        let change = review.assign(platform, change, (caller, matter), self.assignee_id).await?;
        let started = review.activity(platform, &caller.member.name, "started the review");
        let change = review.resume(change.create(&review).create(&started));
        Ok((review, change))
    }
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(list_reviews, create_review)).routes(routes!(get_review, update_review))
}

/// List a matter's reviews, newest first.
#[utoipa::path(get, path = "/matters/{id}/reviews", params(Paging), responses((status = 200, body = Page<ReviewView>)))]
async fn list_reviews(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Path(id): Path<MatterId>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<ReviewView>>> {
    Matter::get(&platform, &caller, id).await?;
    let page = Review::of_matter(&platform, &caller, id).newest_first().page(&paging).await?;
    Ok(Json(page.map(|review| review.into_inner().into())))
}

/// Start a review. Its first run begins at once.
#[utoipa::path(post, path = "/matters/{id}/reviews", responses((status = 201, body = ReviewView)))]
async fn create_review(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<MatterId>,
    Json(body): Json<NewReview>,
) -> Result<(StatusCode, Json<ReviewView>)> {
    let matter = Matter::get(&platform, &caller, id).await?;
    if Review::of_matter(&platform, &caller, id).all().await?.len() >= MOST_IN_A_MATTER {
        return Err(Error::conflict(format!("A matter can have at most {MOST_IN_A_MATTER} reviews.")));
    }
    let id = ReviewId::generate(id);
    let (review, change) =
        body.start(&platform, platform.change(&*caller, "review.started", id), (&caller, &matter), id).await?;
    change.commit().await?;
    Ok((StatusCode::CREATED, Json(review.into())))
}

/// Read a review, without its findings.
#[utoipa::path(get, path = "/reviews/{id}", responses((status = 200, body = ReviewView)))]
async fn get_review(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Path(id): Path<ReviewId>,
) -> Result<Json<ReviewView>> {
    Ok(Json(Review::get(&platform, &caller, id).await?.0.into_inner().into()))
}

#[derive(Deserialize, ToSchema)]
struct ReviewEdit {
    title: Option<String>,
    #[serde(default, deserialize_with = "nullable")]
    #[schema(value_type = Option<String>)]
    assignee_id: Option<Option<UserId>>,
    /// All of them. Evidence and notes on one that is left out go to the scratchpad.
    requirements: Option<Vec<Requirement>>,
    /// Of the checklist that you edited. If it is no longer the latest, the answer is 409.
    checklist_tag: Option<String>,
}

/// Change a review's title, assignee or checklist.
#[utoipa::path(patch, path = "/reviews/{id}", responses((status = 200, body = ReviewView)))]
async fn update_review(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<ReviewId>,
    Json(body): Json<ReviewEdit>,
) -> Result<Json<ReviewView>> {
    retry_on_conflict(|| async {
        let (old, matter) = Review::unlocked(&platform, &caller, id).await?;
        if body.checklist_tag.as_ref().is_some_and(|seen| *seen != old.checklist) {
            return Err(Error::conflict("Someone else has changed the checklist. Load it again."));
        }
        let mut new =
            Review { title: validate::name("title", body.title.as_ref().unwrap_or(&old.title))?, ..old.draft() };
        if let Some(given) = &body.requirements {
            new.checklist =
                Review::store(&platform, &caller, id, &checked(&old.numbered(&platform, &caller, given).await?)?)
                    .await?;
        }
        let mut change = platform.change(&*caller, "review.updated", id);
        if let Some(to) = body.assignee_id {
            change = new.assign(&platform, change, (&caller, &matter), to).await?;
        }
        change.update(&old, &new).commit().await.map(|()| Json(new.into()))
    })
    .await
}
