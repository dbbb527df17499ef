//! Members' routes for inviting the submitting party, and revoking their access.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    MatterId, Platform, Result, UserId,
    access::{Allowed, EditMatters, ReadMatters},
    guests::{Invitation, invite, revoke},
    http::{Json, Page, Paging, Path, Query},
    rules,
    table::Stored,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::MatterGuest;
use crate::matters::Matter;

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(list_matter_guests, invite_matter_guest)).routes(routes!(revoke_matter_guest))
}

/// List those who were invited to a matter as its submitting party, oldest first.
#[utoipa::path(get, path = "/matters/{id}/guests", params(Paging), responses((status = 200, body = Page<MatterGuest>)))]
async fn list_matter_guests(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Path(id): Path<MatterId>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<MatterGuest>>> {
    Matter::get(&platform, &caller, id).await?;
    Ok(Json(MatterGuest::list(&platform, &caller, id).page(&paging).await?.map(Stored::into_inner)))
}

#[derive(Deserialize, ToSchema)]
struct NewMatterGuest {
    #[serde(with = "rules::Email")]
    email: String,
    name: Option<String>,
}

/// Invite any address to this one matter. Inviting a guest again mails them another link.
#[utoipa::path(post, path = "/matters/{id}/guests", responses((status = 201, body = MatterGuest)))]
async fn invite_matter_guest(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(matter_id): Path<MatterId>,
    Json(body): Json<NewMatterGuest>,
) -> Result<(StatusCode, Json<MatterGuest>)> {
    let matter = Matter::get(&platform, &caller, matter_id).await?;
    let subject = format!("{} invites you", platform.organisation(&caller).await?.name);
    let words = "You can upload documents, follow the review and answer what is asked of you. You need no account.";
    let news = MatterGuest::news(&matter, &subject, words);
    let guest = invite(&platform, &caller, matter_id, (&body.email, body.name.as_deref()), &news).await?;
    Ok((StatusCode::CREATED, Json(guest)))
}

/// Revoke a guest's access. Their links and sessions stop at once, and their uploads and answers stay.
#[utoipa::path(delete, path = "/matters/{id}/guests/{guest_id}", responses((status = 204)))]
async fn revoke_matter_guest(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<(MatterId, UserId)>,
) -> Result<StatusCode> {
    Matter::get(&platform, &caller, id.0).await?;
    revoke::<MatterGuest>(&platform, &caller, id).await.map(|()| StatusCode::NO_CONTENT)
}
