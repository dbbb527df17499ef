//! Restoring and purging what was deleted.

mod jurisdictions;
mod pins;
mod projects;
mod sources;

use std::str::FromStr;

pub(crate) use jurisdictions::Jurisdictions;
use lwd_platform::{
    Error, Platform, ProjectId, Result,
    access::{InWorkspace, Tenant},
    retention::{Described, Restorable},
    table::{Record, Stored},
};
pub(crate) use projects::Projects;
pub(crate) use sources::Sources;

use crate::{
    checks::{COSMETIC, SCREENSHOTS, SNAPSHOTS},
    projects::Project,
    revisions::{BODIES, DOCUMENTS},
};

/// The folders whose blobs are of no use once no item of the workspace holds their hash.
pub const BLOB_FOLDERS: [&str; 5] = [SNAPSHOTS, SCREENSHOTS, DOCUMENTS, BODIES, COSMETIC];

pub fn restorable(kind: &str) -> Option<&'static dyn Restorable> {
    [&Projects as &'static dyn Restorable, &Jurisdictions, &Sources].into_iter().find(|known| known.kind() == kind)
}

fn parsed<R: Record<Id: FromStr>>(id: &str) -> Result<R::Id> {
    id.parse().map_err(|_| Error::not_found(R::KIND))
}

/// A record that has not been purged, and whether it is deleted.
async fn lingering<R: Record<Level = InWorkspace>>(
    platform: &Platform,
    tenant: &Tenant,
    id: &R::Id,
) -> Result<Option<(Stored<R>, bool)>> {
    Ok(match platform.table().find::<R>(tenant, id).await? {
        Some(live) => Some((live, false)),
        None => platform.table().find_deleted::<R>(tenant, id).await?.map(|deleted| (deleted, true)),
    })
}

async fn deleted<R: Record<Level = InWorkspace>>(
    platform: &Platform,
    tenant: &Tenant,
    id: &R::Id,
) -> Result<Stored<R>> {
    platform.table().find_deleted(tenant, id).await?.ok_or_else(Error::raced)
}

async fn in_project(
    platform: &Platform,
    tenant: &Tenant,
    id: ProjectId,
    name: String,
    deleted: bool,
) -> Result<Described> {
    let project_name = lingering::<Project>(platform, tenant, &id).await?.map(|(project, _)| project.name.clone());
    Ok(Described { name, project_name, within: vec![id.to_string()], deleted })
}

fn comes_first(what: &str, name: &str) -> Error {
    Error::conflict(format!("It belongs to the {what} “{name}”, which is in the trash. Restore that first."))
}

/// The project that something is restored into.
async fn live_project(platform: &Platform, tenant: &Tenant, id: ProjectId) -> Result<Stored<Project>> {
    match lingering::<Project>(platform, tenant, &id).await? {
        Some((project, false)) => Ok(project),
        Some((project, true)) => Err(comes_first("project", &project.name)),
        None => Err(Error::conflict("Its project has been purged.")),
    }
}
