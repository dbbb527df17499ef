//! Asking for the organisation's deletion, and following it. Its people are locked out from the first moment, so the
//! job is found by a receipt that needs no sign-in.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result, Time,
    access::{Allowed, Deployment, OwnOrganisation},
    http::{Json, Path},
    jobs::JobStatus,
    organisation::{Organisation, OrganisationStatus},
    retry_on_conflict,
    validate::one_line,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::erasure::{Erase, Erasure, ErasureId};
use crate::holds::without_holds;

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(delete_organisation)).routes(routes!(get_organisation_deletion))
}

#[derive(Deserialize, ToSchema)]
struct NewOrganisationDeletion {
    /// The organisation's name, typed out.
    name: String,
    /// Yours. It is not asked of someone who signed in through the organisation's provider.
    password: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct OrganisationDeletion {
    /// Random. Whoever has it can read this.
    id: ErasureId,
    /// `running`, and then `done`.
    status: JobStatus,
    requested_at: Time,
    finished_at: Option<Time>,
    /// Some snapshots are under S3 Object Lock. They are removed when it ends.
    files_locked: bool,
}

impl From<&Erasure> for OrganisationDeletion {
    fn from(&Erasure { id, requested_at, finished_at, files_locked, .. }: &Erasure) -> Self {
        let status = if finished_at.is_some() { JobStatus::Done } else { JobStatus::Running };
        Self { id, status, requested_at, finished_at, files_locked }
    }
}

/// Delete the organisation with all of its records, files and audit trail. It cannot be undone, and any legal hold
/// prevents it.
#[utoipa::path(post, path = "/organisation-deletions", responses((status = 202, body = OrganisationDeletion)))]
async fn delete_organisation(
    caller: Allowed<OwnOrganisation>,
    State(platform): State<Platform>,
    Json(body): Json<NewOrganisationDeletion>,
) -> Result<(StatusCode, Json<OrganisationDeletion>)> {
    if one_line(&body.name) != platform.organisation(&caller).await?.name {
        return Err(Error::invalid("name", "This is not the organisation's name."));
    }
    lwd_accounts::confirm_password(&platform, &caller, &body.password.unwrap_or_default()).await?;
    let erasure = Erasure::new(platform.now());
    retry_on_conflict(|| async {
        let old = platform.organisation(&caller).await?;
        old.admit()?;
        let closing = Organisation { status: OrganisationStatus::Closing, ..old.draft() };
        let change = platform.change(&*caller, "organisation.deletion_requested", old.id).update(&old, &closing);
        let change = without_holds(&platform, &caller, change).await?;
        change.create(&erasure).enqueue(&Erase { erasure: erasure.id }).commit().await
    })
    .await?;
    // The audit trail goes with the organisation, and the operator's log stays.
    tracing::warn!(owner = %caller.member.user, "an owner is deleting their organisation");
    Ok((StatusCode::ACCEPTED, Json((&erasure).into())))
}

/// Follow the deletion of an organisation, for up to 90 days after it.
#[utoipa::path(get, path = "/organisation-deletions/{id}", security(()), responses((status = 200, body = OrganisationDeletion)))]
async fn get_organisation_deletion(
    State(platform): State<Platform>,
    Path(id): Path<ErasureId>,
) -> Result<Json<OrganisationDeletion>> {
    Ok(Json((&*platform.table().get::<Erasure>(&Deployment, &id).await?).into()))
}
