//! Starting and stopping a run: the stages that the product does by itself.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result,
    access::{Allowed, EditMatters},
    http::{Json, Path},
    retry_on_conflict,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    matters::ReviewId,
    reviews::{Review, progress::Run, view::ReviewView},
};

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
