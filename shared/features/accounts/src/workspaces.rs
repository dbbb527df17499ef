//! Workspaces, and who has which role in each.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, ErrorKind, Platform, Result, Time, UserId, WorkspaceId,
    access::{Allowed, Caller, EditWorkspaces, ManageWorkspace, Member, OrganisationRole, Permission, WorkspaceRole},
    http::{Json, Page, Paging, Path, Query},
    organisation::Workspace,
    rules,
    table::Stored,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::members::alter;

const MOST_WORKSPACES: usize = 200;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(list_workspaces, create_workspace))
        .routes(routes!(rename_workspace))
        .routes(routes!(set_workspace_role, remove_workspace_role))
}

pub(crate) async fn open_to(platform: &Platform, caller: &Caller) -> Result<Vec<Workspace>> {
    let all = platform.workspaces(caller).await?.into_iter().map(Stored::into_inner);
    Ok(all.filter(|workspace| caller.member.standing(workspace.id).is_some()).collect())
}

/// A workspace that the caller manages. Managing the session's says nothing of any other.
async fn managed(platform: &Platform, caller: &Caller, id: WorkspaceId) -> Result<Stored<Workspace>> {
    let workspace = platform.table().get::<Workspace>(caller, &id).await?;
    match caller.member.standing(id) {
        None => Err(Error::not_found("workspace")),
        Some(standing) if standing >= ManageWorkspace::LEAST => Ok(workspace),
        Some(_) => Err(Error::new(ErrorKind::Forbidden, "You do not manage that workspace.")),
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Workspace)]
struct WorkspaceView {
    id: WorkspaceId,
    name: String,
    created_at: Time,
}

impl From<Workspace> for WorkspaceView {
    fn from(Workspace { id, name, created_at }: Workspace) -> Self {
        Self { id, name, created_at }
    }
}

#[derive(Deserialize, ToSchema)]
struct WorkspaceName {
    #[serde(with = "rules::Name")]
    name: String,
}

impl WorkspaceName {
    fn for_one_of(self, all: &[Stored<Workspace>], id: WorkspaceId) -> Result<String> {
        if all.iter().any(|other| other.id != id && other.name.to_lowercase() == self.name.to_lowercase()) {
            return Err(Error::invalid("name", "Another workspace has this name."));
        }
        Ok(self.name)
    }
}

/// List the workspaces that are open to you, oldest first.
#[utoipa::path(get, path = "/workspaces", params(Paging), responses((status = 200, body = Page<WorkspaceView>)))]
async fn list_workspaces(
    caller: Caller,
    State(platform): State<Platform>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<WorkspaceView>>> {
    Ok(Json(paging.cut(open_to(&platform, &caller).await?)?.map(WorkspaceView::from)))
}

/// Create a workspace. Until members are given roles in it, only owners and admins reach it.
#[utoipa::path(post, path = "/workspaces", responses((status = 201, body = WorkspaceView)))]
async fn create_workspace(
    caller: Allowed<EditWorkspaces>,
    State(platform): State<Platform>,
    Json(body): Json<WorkspaceName>,
) -> Result<(StatusCode, Json<WorkspaceView>)> {
    let (all, id) = (platform.workspaces(&caller).await?, WorkspaceId::generate());
    if all.len() >= MOST_WORKSPACES {
        return Err(Error::conflict(format!("An organisation can have {MOST_WORKSPACES} workspaces.")));
    }
    let workspace = Workspace { id, name: body.for_one_of(&all, id)?, created_at: platform.now() };
    platform.change(&caller, "workspace.created", id).create(&workspace).commit().await?;
    Ok((StatusCode::CREATED, Json(workspace.into())))
}

/// Rename a workspace.
#[utoipa::path(patch, path = "/workspaces/{id}", responses((status = 200, body = WorkspaceView)))]
async fn rename_workspace(
    caller: Allowed<ManageWorkspace>,
    State(platform): State<Platform>,
    Path(id): Path<WorkspaceId>,
    Json(body): Json<WorkspaceName>,
) -> Result<Json<WorkspaceView>> {
    let old = managed(&platform, &caller, id).await?;
    let workspace = Workspace { name: body.for_one_of(&platform.workspaces(&caller).await?, id)?, ..old.draft() };
    platform.change(&caller, "workspace.renamed", id).update(&old, &workspace).commit().await?;
    Ok(Json(workspace.into()))
}

async fn set_role(
    platform: &Platform,
    caller: &Caller,
    (workspace, user): (WorkspaceId, UserId),
    role: Option<WorkspaceRole>,
) -> Result<StatusCode> {
    managed(platform, caller, workspace).await?;
    let edit = |mut member: Member| {
        if member.role != OrganisationRole::Member || member.deactivated {
            return Err(Error::conflict(
                "Only active members have such roles. Owners and admins reach every workspace.",
            ));
        }
        member.workspaces.remove(&workspace);
        member.workspaces.extend(role.map(|role| (workspace, role)));
        Ok(member)
    };
    alter(platform, caller, user, "member.workspace_role_set", edit).await.map(|_| StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
struct RoleInWorkspace {
    role: WorkspaceRole,
}

/// Give a member a role in a workspace that you manage.
#[utoipa::path(put, path = "/workspaces/{id}/members/{user_id}", responses((status = 204)))]
async fn set_workspace_role(
    caller: Allowed<ManageWorkspace>,
    State(platform): State<Platform>,
    Path(ids): Path<(WorkspaceId, UserId)>,
    Json(body): Json<RoleInWorkspace>,
) -> Result<StatusCode> {
    set_role(&platform, &caller, ids, Some(body.role)).await
}

/// Take a member out of a workspace that you manage, unless it is their only one.
#[utoipa::path(delete, path = "/workspaces/{id}/members/{user_id}", responses((status = 204)))]
async fn remove_workspace_role(
    caller: Allowed<ManageWorkspace>,
    State(platform): State<Platform>,
    Path(ids): Path<(WorkspaceId, UserId)>,
) -> Result<StatusCode> {
    set_role(&platform, &caller, ids, None).await
}
