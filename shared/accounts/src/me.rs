//! Who the caller is.

use axum::extract::State;
use lwd_platform::{
    Platform, Result, UserId,
    access::{Caller, OrganisationRole},
    http::Json,
    organisation::{Organisation, Workspace},
};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(get_me))
}

#[derive(Serialize, ToSchema)]
struct Named {
    id: String,
    name: String,
}

#[derive(Serialize, ToSchema)]
struct Me {
    id: UserId,
    email: String,
    name: String,
    role: OrganisationRole,
    organisation: Named,
    workspace: Named,
    /// What you may do in this workspace, as `resource:action`.
    permissions: Vec<&'static str>,
}

/// Read who you are, where you are signed in, and what you may do.
#[utoipa::path(get, path = "/me", responses((status = 200, body = Me)))]
async fn get_me(caller: Caller, State(platform): State<Platform>) -> Result<Json<Me>> {
    let organisation = platform.table().get::<Organisation>(&caller, &()).await?.into_inner();
    let workspace = platform.table().get::<Workspace>(&caller, &caller.tenant.workspace).await?.into_inner();
    Ok(Json(Me {
        id: caller.member.user,
        email: caller.member.email,
        name: caller.member.name,
        role: caller.member.role,
        organisation: Named { id: organisation.id.to_string(), name: organisation.name },
        workspace: Named { id: workspace.id.to_string(), name: workspace.name },
        permissions: caller.standing.permissions(),
    }))
}
