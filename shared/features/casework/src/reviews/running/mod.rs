//! A run: the stages that the product does by itself, and what they leave behind.

mod worker;

use std::collections::BTreeMap;

use crate::matters::{
    ReviewId,
    documents::{Citation, Document},
};
use axum::{extract::State, http::StatusCode};
use lwd_analysis::checklist::{Requirement, Status};
use lwd_platform::{
    DocumentId, Error, JobId, Platform, Result,
    access::{Allowed, EditMatters, HasTenant},
    crypto::sha256,
    http::{Json, Path},
    retry_on_conflict,
    table::Change,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};
pub(crate) use worker::crew;

use crate::reviews::{Comparison, Review, review::ReviewView, stages::Stage};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Run {
    job: JobId,
    /// The other requirements keep what was found for them.
    only: Option<Vec<String>>,
    pub stage: Stage,
    pub progress: String,
}

impl Run {
    pub(crate) fn new(only: Option<Vec<String>>) -> Self {
        Self { job: JobId::generate(), only, stage: Stage::DiscoverDocuments, progress: "Waiting to start".to_owned() }
    }
}

/// Documents, each with the edition that was seen.
pub(crate) type Editions = BTreeMap<DocumentId, u64>;

pub(crate) fn editions<'a>(documents: impl IntoIterator<Item = &'a Document>) -> Editions {
    documents.into_iter().map(|document| (document.id, document.edition)).collect()
}

/// What a finding or a person's judgement was derived from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Basis {
    wording: String,
    documents: Editions,
}

impl Basis {
    pub(crate) fn new(requirement: &Requirement, documents: Editions) -> Self {
        Self { wording: sha256(requirement.query())[..16].to_owned(), documents }
    }

    /// Why what was derived from this no longer stands.
    pub(crate) fn outdated_by(&self, now: &Self) -> Option<&'static str> {
        if self.wording != now.wording {
            Some("The requirement has been reworded.")
        } else if !self.documents.keys().eq(now.documents.keys()) {
            Some("Other documents bear on it now.")
        } else {
            (self.documents != now.documents).then_some("One of its documents has changed.")
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Found {
    pub proposed: Vec<DocumentId>,
    pub basis: Basis,
    /// Names all that the matter held.
    pub shelf: String,
    pub status: Status,
    pub confidence: Option<f32>,
    pub reason: String,
    pub evidence: Vec<Citation>,
    pub model: Option<String>,
}

pub(crate) fn shelf_tag(editions: &Editions) -> String {
    sha256(format!("{editions:?}"))[..16].to_owned()
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Results {
    pub documents: Editions,
    /// By requirement.
    pub lines: BTreeMap<String, Found>,
    pub checks: Vec<Comparison>,
}

impl Review {
    /// Queues its run, if it has one to come.
    pub(crate) fn resume<'a, S: HasTenant>(&self, change: Change<'a, S>) -> Change<'a, S> {
        let work = self.run.as_ref().map(|run| worker::RunReview { review: self.id, job: run.job });
        work.iter().fold(change, Change::enqueue)
    }
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(run_review)).routes(routes!(cancel_review_run))
}

#[derive(Deserialize, ToSchema)]
struct NewRun {
    /// Without it, every requirement.
    requirement_ids: Option<Vec<String>>,
}

/// Regenerate the proposed mappings, the machine's evidence and the cross-checks. What people did is kept.
#[utoipa::path(post, path = "/reviews/{id}/runs", responses((status = 202, body = ReviewView)))]
async fn run_review(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<ReviewId>,
    Json(body): Json<NewRun>,
) -> Result<(StatusCode, Json<ReviewView>)> {
    retry_on_conflict(|| async {
        let (old, _) = Review::unlocked(&platform, &caller, id).await?;
        let known = old.requirements(&platform, &caller).await?;
        let named =
            |wanted: &Vec<String>| known.iter().map(|it| it.id.clone()).filter(|id| wanted.contains(id)).collect();
        if body.requirement_ids.iter().flatten().any(|id| known.iter().all(|it| it.id != *id)) {
            return Err(Error::invalid("requirement_ids", "The checklist has no such requirement."));
        }
        // It takes the place of a run that is under way, and so must do that one's work too.
        let only = body.requirement_ids.as_ref().filter(|_| old.run.is_none()).map(named);
        let new = Review { run: Some(Run::new(only)), failure: None, ..old.draft() };
        new.resume(platform.change(&caller, "review.run_started", id).update(&old, &new)).commit().await?;
        Ok((StatusCode::ACCEPTED, Json(new.into())))
    })
    .await
}

/// Stop a run. What the run before it found stays.
#[utoipa::path(post, path = "/reviews/{id}/cancel", responses((status = 200, body = ReviewView)))]
async fn cancel_review_run(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<ReviewId>,
) -> Result<Json<ReviewView>> {
    retry_on_conflict(|| async {
        let (old, _) = Review::unlocked(&platform, &caller, id).await?;
        let new = Review { run: None, ..old.draft() };
        if old.run.is_some() {
            platform.change(&caller, "review.run_cancelled", id).update(&old, &new).commit().await?;
        }
        Ok(Json(new.into()))
    })
    .await
}
