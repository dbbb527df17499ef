//! Members' routes for inviting the submitting party, and revoking their access.

use crate::matters::{Activity, Matter};
use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, MatterId, Platform, Result, UserId,
    access::{Allowed, EditMatters, ReadMatters},
    http::{Json, Page, Paging, Path, Query},
    retry_on_conflict,
    table::Stored,
    validate,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{MatterGuest, letters};

/// A request's transaction holds a letter for each.
const MOST_WITH_ACCESS: usize = 25;
const MOST_INVITATIONS: u32 = 200;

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
    retry_on_conflict(|| async {
        let (matter, email) =
            (Matter::get(&platform, &caller, matter_id).await?, validate::email("email", &body.email)?);
        let name = body
            .name
            .as_deref()
            .filter(|name| !name.trim().is_empty())
            .map(|name| validate::name("name", name))
            .transpose()?;
        let all = MatterGuest::list(&platform, &caller, matter_id).all().await?;
        let present = || all.iter().filter(|guest| guest.revoked_at.is_none());
        let old = present().find(|guest| guest.email == email);
        if all.iter().map(|guest| guest.invitations).sum::<u32>() >= MOST_INVITATIONS
            || (old.is_none() && present().count() >= MOST_WITH_ACCESS)
        {
            return Err(Error::conflict(format!(
                "A matter can have {MOST_WITH_ACCESS} guests, and send {MOST_INVITATIONS} invitations."
            )));
        }
        let first = || MatterGuest {
            id: UserId::generate(),
            matter_id,
            email,
            name: None,
            invitations: 0,
            last_entered_at: None,
            revoked_at: None,
        };
        let mut guest = old.map_or_else(first, Stored::draft);
        (guest.name, guest.invitations) = (name.or(guest.name), guest.invitations + 1);
        let subject = format!("{} invites you", platform.organisation(&caller).await?.name);
        let words = "You can upload documents, follow the review and answer what is asked of you. You need no account.";
        let letter = letters::to_one(&platform, &caller, &matter, &guest, &subject, words).await?;
        let invited =
            Activity::new(&platform, matter_id, Some(&caller.member.name), format!("invited {}", guest.email));
        let change = platform.change(&caller, "matter.guest_invited", matter_id).save(old, &guest).create(&invited);
        change.enqueue(&letter).commit().await.map(|()| (StatusCode::CREATED, Json(guest)))
    })
    .await
}

/// Revoke a guest's access. Their links and sessions stop at once, and their uploads and answers stay.
#[utoipa::path(delete, path = "/matters/{id}/guests/{guest_id}", responses((status = 204)))]
async fn revoke_matter_guest(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<(MatterId, UserId)>,
) -> Result<StatusCode> {
    Matter::get(&platform, &caller, id.0).await?;
    retry_on_conflict(|| async {
        let old = platform.table().get::<MatterGuest>(&caller, &id).await?;
        if old.revoked_at.is_none() {
            let told = Activity::new(
                &platform,
                id.0,
                Some(&caller.member.name),
                format!("revoked the access of {}", old.email),
            );
            let new = MatterGuest { revoked_at: Some(platform.now()), ..old.draft() };
            platform.change(&caller, "matter.guest_revoked", id.0).update(&old, &new).create(&told).commit().await?;
        }
        Ok(StatusCode::NO_CONTENT)
    })
    .await
}
