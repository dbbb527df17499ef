//! The routes for a matter itself.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    MatterId, Platform, Result,
    access::{Allowed, EditMatters, ReadMatters},
    http::{Json, Path},
    retry_on_conflict,
    table::Stored,
};
use lwd_tickets::Ticket;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Matter, input::MatterInput, tickets::link, view::MatterView};
use crate::matters::retention::Matters;

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(create_matter)).routes(routes!(get_matter, update_matter, delete_matter))
}

/// Open a matter.
#[utoipa::path(post, path = "/matters", responses((status = 201, body = MatterView)))]
async fn create_matter(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Json(input): Json<MatterInput>,
) -> Result<(StatusCode, Json<MatterView>)> {
    let matter = retry_on_conflict(|| async {
        let (matter, mut change) = Matter::open(&platform, &caller, &input).await?;
        if let Some(ticket) = &input.ticket_id {
            change =
                link(&platform, &caller, change, matter.id, &*platform.table().get::<Ticket>(&caller, ticket).await?);
        }
        change.commit().await.map(|()| Stored::first(matter))
    });
    Ok((StatusCode::CREATED, Json(MatterView::one(&platform, &caller, matter.await?).await?)))
}

/// Read a matter.
#[utoipa::path(get, path = "/matters/{id}", responses((status = 200, body = MatterView)))]
async fn get_matter(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Path(id): Path<MatterId>,
) -> Result<Json<MatterView>> {
    MatterView::one(&platform, &caller, Matter::get(&platform, &caller, id).await?).await.map(Json)
}

/// Edit, assign, restrict or close a matter.
#[utoipa::path(patch, path = "/matters/{id}", responses((status = 200, body = MatterView)))]
async fn update_matter(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<MatterId>,
    Json(input): Json<MatterInput>,
) -> Result<Json<MatterView>> {
    let matter = retry_on_conflict(|| Matter::edit(&platform, &caller, id, &input)).await?;
    MatterView::one(&platform, &caller, matter).await.map(Json)
}

/// Put a matter in the trash, with all that it holds.
#[utoipa::path(delete, path = "/matters/{id}", responses((status = 204)))]
async fn delete_matter(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<MatterId>,
) -> Result<StatusCode> {
    retry_on_conflict(|| async {
        let matter = Matter::get(&platform, &caller, id).await?;
        platform.deleting(&caller, &Matters, id).await?.soft_delete(&matter).commit().await
    })
    .await?;
    Ok(StatusCode::NO_CONTENT)
}
