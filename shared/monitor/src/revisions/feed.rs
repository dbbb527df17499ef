//! The feed of changes, across sources.

use axum::extract::State;
use lwd_analysis::Change;
use lwd_platform::{
    ProjectId, Result,
    access::{Allowed, ReadSources},
    http::{Json, Page, Paging, Query, Search},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Revision, RevisionSummary};
use crate::{Monitor, sources::Watched};

pub(super) fn routes() -> OpenApiRouter<Monitor> {
    OpenApiRouter::new().routes(routes!(list_changes))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    project_id: Option<ProjectId>,
}

#[derive(Serialize, ToSchema)]
struct FeedItem {
    #[serde(flatten)]
    head: RevisionSummary,
    source_name: String,
    source_url: Option<String>,
    project_name: String,
    jurisdiction_path: Vec<String>,
    /// The first three, shortened.
    changes: Vec<Change>,
}

impl FeedItem {
    fn new(revision: &Revision, watched: &Watched) -> Self {
        Self {
            head: revision.head.clone(),
            source_name: watched.name(),
            source_url: watched.url(),
            project_name: watched.place.project.name.clone(),
            jurisdiction_path: watched.place.names(),
            changes: revision.leading.iter().take(3).cloned().collect(),
        }
    }
}

fn matches(search: &Search, revision: &Revision, watched: &Watched) -> bool {
    search.matches(revision.search_texts().chain([&*watched.search_text(), &watched.place.project.name]))
}

/// List the changes that were detected, newest first.
#[utoipa::path(get, path = "/changes", params(Paging, Search, Filter), responses((status = 200, body = Page<FeedItem>)))]
async fn list_changes(
    caller: Allowed<ReadSources>,
    State(app): State<Monitor>,
    Query(paging): Query<Paging>,
    Query(search): Query<Search>,
    Query(filter): Query<Filter>,
) -> Result<Json<Page<FeedItem>>> {
    let (app, caller, search) = (&app, &caller, &search);
    let feed = &Revision::feed(app, caller, filter.project_id).newest_first();
    let read = |paging| async move {
        let page = feed.page(&paging).await?;
        let sources =
            Watched::find_many(app, caller, page.items.iter().map(|found| found.head.source_id).collect()).await?;
        let live = page.items.iter().filter_map(|revision| Some((revision, sources.get(&revision.head.source_id)?)));
        let wanted = live.filter(|(revision, watched)| matches(search, revision, watched));
        Ok(page.with(wanted.map(|(revision, watched)| FeedItem::new(revision, watched)).collect()))
    };
    Ok(Json(paging.past_empty_pages(read).await?.within_budget(|item| Revision::feed_key(item.head.id))))
}
