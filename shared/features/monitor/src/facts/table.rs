//! A project's facts, by jurisdiction and source, as they stood on any date.

use axum::extract::State;
use futures::future::try_join_all;
use lwd_context::Context;
use lwd_facts::Fact;
use lwd_platform::{
    ProjectId, Result, RevisionId, SourceId, Time,
    access::{Allowed, HasTenant, ReadSources, Tenant},
    http::{Json, Page, Paging, Path, Query, Search},
};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    as_of::AsOf,
    jurisdictions::JurisdictionId,
    projects::Project,
    revisions::Revision,
    sources::{Source, Watched},
};

/// Each needs a query and a blob read.
pub(super) const SOURCES_A_PAGE: usize = 25;

pub(super) fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(list_facts))
}

#[derive(Serialize, ToSchema)]
pub(super) struct SourceFacts {
    pub source_id: SourceId,
    pub source_name: String,
    pub url: Option<String>,
    pub jurisdiction_id: Option<JurisdictionId>,
    pub jurisdiction_path: Vec<String>,
    pub revision_id: RevisionId,
    pub read_at: Time,
    pub facts: Vec<Fact>,
}

/// `None` if the source had not been read by then.
async fn facts_of(
    app: &Context,
    tenant: Tenant,
    watched: Watched,
    moment: Option<Time>,
) -> Result<Option<SourceFacts>> {
    if watched.source.retired_at().is_some_and(|since| moment.is_none_or(|at| since <= at)) {
        return Ok(None);
    }
    let source = watched.source.id;
    let mut history = Revision::history(app, &tenant, source);
    if let Some(at) = moment {
        history = history.up_to(&Revision::sort_key(RevisionId { source, at }));
    }
    let Some(revision) = history.first().await? else { return Ok(None) };
    Ok(Some(SourceFacts {
        source_id: source,
        source_name: watched.name(),
        url: watched.url(),
        jurisdiction_id: watched.place.jurisdiction(),
        jurisdiction_path: watched.place.names(),
        revision_id: revision.head.id,
        read_at: revision.head.created_at,
        facts: revision.body(app, &tenant).await?.reading.facts,
    }))
}

pub(super) async fn page(
    app: &Context,
    tenant: Tenant,
    project: ProjectId,
    moment: Option<Time>,
    paging: &Paging,
) -> Result<Page<SourceFacts>> {
    let sources = Source::list(app, &tenant, Some(project)).page(paging).await?;
    let all = Watched::all_of(app, &tenant, &sources.items).await?;
    let reads: Vec<_> = all.into_iter().map(|watched| facts_of(app, tenant, watched, moment)).collect();
    Ok(sources.with(try_join_all(reads).await?.into_iter().flatten().collect()))
}

/// List the facts of a project's sources, at most 25 sources a page.
#[utoipa::path(get, path = "/projects/{id}/facts", params(AsOf, Paging, Search), responses((status = 200, body = Page<SourceFacts>)))]
async fn list_facts(
    caller: Allowed<ReadSources>,
    State(app): State<Context>,
    Path(id): Path<ProjectId>,
    Query(as_of): Query<AsOf>,
    Query(paging): Query<Paging>,
    Query(search): Query<Search>,
) -> Result<Json<Page<SourceFacts>>> {
    app.table().get::<Project>(&caller, &id).await?;
    let (app, tenant, moment, search) = (&app, caller.tenant(), as_of.moment()?, &search);
    let read = |paging| async move {
        let mut page = page(app, tenant, id, moment, &paging).await?;
        page.items.retain_mut(|source| {
            let (had_none, about) =
                (source.facts.is_empty(), format!("{} {}", source.source_name, source.jurisdiction_path.join(" ")));
            source.facts.retain(|fact| search.matches([&*about, &fact.name, &fact.value, &fact.anchor.quote]));
            !source.facts.is_empty() || (had_none && search.matches([&*about]))
        });
        Ok(page)
    };
    Ok(Json(
        paging
            .at_most(SOURCES_A_PAGE)
            .past_empty_pages(read)
            .await?
            .within_budget(|source| source.source_id.to_string()),
    ))
}
