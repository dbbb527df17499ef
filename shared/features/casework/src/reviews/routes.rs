//! The routes for a review itself.

use axum::{extract::State, http::StatusCode};
use lwd_analysis::checklist::Requirement;
use lwd_platform::{
    Error, MatterId, Platform, Result, UserId,
    access::{Allowed, Caller, EditMatters, ReadMatters},
    http::{Json, Page, Paging, Path, Query},
    retry_on_conflict, rules,
    validate::nullable,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    matters::{Matter, ReviewId},
    reviews::{Review, remark::Remark, review::checked, starting::NewReview, view::ReviewView},
};

pub(crate) const MOST_IN_A_MATTER: usize = 50;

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
    #[serde(default, with = "rules::Name")]
    title: Option<String>,
    #[serde(default, deserialize_with = "nullable")]
    #[schema(value_type = Option<String>)]
    assignee_id: Option<Option<UserId>>,
    /// All of them. Evidence and notes on one that is left out go to the scratchpad.
    requirements: Option<Vec<Requirement>>,
    /// Of the checklist that you edited. If it is no longer the latest, the answer is 409.
    checklist_tag: Option<String>,
}

impl Review {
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
        let mut new = Review { title: body.title.as_ref().unwrap_or(&old.title).clone(), ..old.draft() };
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
