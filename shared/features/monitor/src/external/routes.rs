//! The routes under `/external`. All are read-only, and answer with an ETag.

use axum::{extract::State, response::Response};
use lwd_platform::{
    Platform, ProjectId, Result, SourceId,
    http::{KnownTags, Page, Paging, Path, Query},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{
    holder::Holder,
    log::Entry,
    reach::{ExternalRevision, ExternalSource},
};

/// Each needs a blob read.
const MOST_REVISIONS: usize = 25;

pub fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(list_external_sources))
        .routes(routes!(get_external_source))
        .routes(routes!(get_latest_revision))
        .routes(routes!(list_external_revisions))
        .routes(routes!(list_external_changes))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    project_id: Option<ProjectId>,
}

/// List the sources that the key can read, oldest first.
#[utoipa::path(get, path = "/external/sources", params(Paging, Filter), security(("api_key" = [])), responses((status = 200, body = Page<ExternalSource>), (status = 304)))]
async fn list_external_sources(
    Holder { reach, .. }: Holder,
    State(platform): State<Platform>,
    known: KnownTags,
    Query(paging): Query<Paging>,
    Query(filter): Query<Filter>,
) -> Result<Response> {
    known.answer(&reach.sources(&platform, filter.project_id, paging).await?)
}

/// Read a source, with its health.
#[utoipa::path(get, path = "/external/sources/{id}", security(("api_key" = [])), responses((status = 200, body = ExternalSource), (status = 304)))]
async fn get_external_source(
    Holder { reach, .. }: Holder,
    State(platform): State<Platform>,
    known: KnownTags,
    Path(id): Path<SourceId>,
) -> Result<Response> {
    known.answer(&reach.source(&platform, id).await?)
}

/// Read a source's latest revision: the facts as they stand.
#[utoipa::path(get, path = "/external/sources/{id}/latest", security(("api_key" = [])), responses((status = 200, body = ExternalRevision), (status = 304)))]
async fn get_latest_revision(
    Holder { reach, .. }: Holder,
    State(platform): State<Platform>,
    known: KnownTags,
    Path(id): Path<SourceId>,
) -> Result<Response> {
    known.answer(&reach.latest(&platform, id).await?)
}

/// List a source's revisions, newest first, at most 25 a page.
#[utoipa::path(get, path = "/external/sources/{id}/revisions", params(Paging), security(("api_key" = [])), responses((status = 200, body = Page<ExternalRevision>), (status = 304)))]
async fn list_external_revisions(
    Holder { reach, .. }: Holder,
    State(platform): State<Platform>,
    known: KnownTags,
    Path(id): Path<SourceId>,
    Query(paging): Query<Paging>,
) -> Result<Response> {
    known.answer(&reach.history(&platform, id, &paging.at_most(MOST_REVISIONS)).await?)
}

#[derive(Serialize, ToSchema)]
struct ChangesSince {
    #[serde(flatten)]
    page: Page<ExternalRevision>,
    /// Keep this, and give it as `cursor` next time to get only what has come since.
    resume_cursor: String,
}

/// List the changes since a cursor, in the order in which they became known, at most 25 a page.
#[utoipa::path(get, path = "/external/changes", params(Paging), security(("api_key" = [])), responses((status = 200, body = ChangesSince), (status = 304)))]
async fn list_external_changes(
    Holder { reach, .. }: Holder,
    State(platform): State<Platform>,
    known: KnownTags,
    Query(paging): Query<Paging>,
) -> Result<Response> {
    let paging = paging.at_most(MOST_REVISIONS);
    let entries = Entry::all(&platform, &reach.tenant).page_where(&paging, |entry| reach.covers(entry.project)).await?;
    let revisions = reach.revisions(&platform, entries.items.iter().map(|entry| entry.revision).collect()).await?;
    let page = entries.with(revisions).within_budget(|revision| {
        let entry = entries.items.iter().find(|entry| entry.revision == revision.id());
        Entry::position(entry.map_or(0, |entry| entry.number))
    });
    let last = entries.items.last().map(|entry| Entry::position(entry.number));
    let reached = last.or(paging.position()?).unwrap_or_else(|| Entry::position(0));
    let resume_cursor = page.next_cursor.clone().unwrap_or_else(|| Paging::cursor_at(&reached));
    known.answer(&ChangesSince { page, resume_cursor })
}
