//! Finding what to watch on a site. A search takes a minute or more at the site's pace, so each is a job.

use std::collections::HashMap;

use axum::{extract::State, http::StatusCode};
use lwd_context::Context;
use lwd_crawl::{Crawler, Discovery, Found};
use lwd_document::link_key;
use lwd_platform::{
    Error, JobId, ProjectId, Result,
    access::{Allowed, Caller, EditSources, Tenant},
    http::{Json, Paging, Path},
    jobs::{Job, JobStatus, JobView, Task},
    rules,
    table::Stored,
    validate::one_line,
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    jurisdictions::JurisdictionId,
    limits::admit_sources,
    place::{Address, Place},
    sources::{Origin, Source, address, start_watching},
};

const KIND: &str = "discovery";

#[derive(Serialize, Deserialize)]
pub(crate) struct Discover {
    job: JobId,
    url: Url,
    place: Address,
    prompt: String,
}

impl Work for Discover {
    const KIND: &'static str = "discovery.search";
    const QUEUE: Queue = Queue::Extract;
}

/// Marks the candidates that these sources watch.
fn mark(found: &mut Found, sources: &[Stored<Source>]) {
    let plain = sources.iter().filter(|source| !source.watch_section);
    let watched: HashMap<_, _> = plain.filter_map(|it| Some((link_key(it.origin.url()?.as_str()), it.id))).collect();
    for candidate in &mut found.candidates {
        candidate.source_id = watched.get(&link_key(&candidate.url)).copied();
    }
}

impl Task<Context> for Discover {
    fn job(&self) -> Option<JobId> {
        Some(self.job)
    }

    async fn run(self, app: &Context, tenant: Tenant) -> Result<()> {
        let mut search = Discovery::new(Crawler::new(app, Discovery::BUDGET)?, self.url, self.prompt);
        loop {
            if !app.job_progress(&tenant, self.job, &search.progress()).await? {
                return Ok(());
            }
            if !Box::pin(search.step()).await? {
                break;
            }
        }
        let mut found = search.finish(app.now())?;
        mark(&mut found, &Source::list(app, &tenant, Some(self.place.0)).all().await?);
        app.finish_job(&tenant, self.job, serde_json::to_vec(&(self.place, found))?).await
    }
}

pub(crate) fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new()
        .routes(routes!(create_discovery))
        .routes(routes!(get_discovery))
        .routes(routes!(add_discovered))
}

#[derive(Deserialize, ToSchema)]
struct DiscoveryInput {
    /// A site's home page, or the first page of one of its sections.
    url: String,
    /// Its prompt orders what is found, and the chosen sources join it.
    project_id: ProjectId,
    jurisdiction_id: Option<JurisdictionId>,
}

/// Search a site for feeds, lists, acts and registers to watch.
#[utoipa::path(post, path = "/discoveries", responses((status = 202, body = JobView)))]
async fn create_discovery(
    caller: Allowed<EditSources>,
    State(app): State<Context>,
    Json(input): Json<DiscoveryInput>,
) -> Result<(StatusCode, Json<JobView>)> {
    let (url, place) = (address(app.guard(), &input.url)?, (input.project_id, input.jurisdiction_id));
    let prompt = Place::named(&app, &caller, place, "jurisdiction_id").await?.brief(None).prompt;
    let job = Job::new(&caller, KIND, None, app.now());
    app.bookkeeping(&caller).create(&job).enqueue(&Discover { job: job.id, url, place, prompt }).commit().await?;
    Ok((StatusCode::ACCEPTED, Json(app.job_view(&caller, job).await?)))
}

#[derive(Serialize, ToSchema)]
#[schema(as = Discovery)]
struct DiscoveryView {
    #[serde(flatten)]
    job: JobView,
    /// Null until the job is done.
    result: Option<Found>,
}

/// The job, and if it is done what it found, marked as the project is now.
async fn load(app: &Context, caller: &Caller, id: JobId) -> Result<(JobView, Option<(Address, Found)>)> {
    let job = Some(app.job(caller, id).await?.into_inner()).filter(|job| job.kind == KIND);
    let job = job.ok_or_else(|| Error::not_found(KIND))?;
    if job.status != JobStatus::Done {
        return Ok((app.job_view(caller, job).await?, None));
    }
    let stored = app.scratch(caller)?.find(&Job::result_name(id)).await?.ok_or_else(|| Error::not_found(KIND))?;
    let (place, mut found): (Address, Found) = serde_json::from_slice(&stored)?;
    // The job saw all of the project's sources. Since then some may have gone, and the newest have come.
    let marked = found.candidates.iter().filter_map(|candidate| candidate.source_id).collect();
    let mut sources = Source::list(app, caller, Some(place.0)).newest_first().page(&Paging::largest()).await?.items;
    sources.extend(app.table().find_many::<Source>(caller, marked).await?.into_values());
    mark(&mut found, &sources);
    Ok((app.job_view(caller, job).await?, Some((place, found))))
}

/// Read a search's progress, and at last the sources that it proposes.
#[utoipa::path(get, path = "/discoveries/{id}", responses((status = 200, body = DiscoveryView)))]
async fn get_discovery(
    caller: Allowed<EditSources>,
    State(app): State<Context>,
    Path(id): Path<JobId>,
) -> Result<Json<DiscoveryView>> {
    let (job, result) = load(&app, &caller, id).await?;
    Ok(Json(DiscoveryView { job, result: result.map(|(_, found)| found) }))
}

#[derive(Deserialize, ToSchema)]
struct ChosenCandidates {
    /// Each is a candidate's `url`.
    #[serde(with = "rules::AtMost::<100>")]
    urls: Vec<String>,
}

/// Start watching some of what a search proposes. What is watched already is left as it is.
#[utoipa::path(post, path = "/discoveries/{id}/sources", responses((status = 200, body = DiscoveryView)))]
async fn add_discovered(
    caller: Allowed<EditSources>,
    State(app): State<Context>,
    Path(id): Path<JobId>,
    Json(ChosenCandidates { urls }): Json<ChosenCandidates>,
) -> Result<Json<DiscoveryView>> {
    let (job, result) = load(&app, &caller, id).await?;
    let (place, mut found) = result.ok_or_else(|| Error::conflict("This search has no result to choose from."))?;
    if urls.iter().any(|url| found.candidates.iter().all(|candidate| candidate.url != *url)) {
        return Err(Error::invalid("urls", "Each must be the address of one of this search's candidates."));
    }
    Place::named(&app, &caller, place, "jurisdiction_id").await?;
    let chosen = found.candidates.iter_mut().filter(|it| it.source_id.is_none() && urls.contains(&it.url));
    let chosen: Vec<_> = chosen.collect();
    admit_sources(&app, &caller, chosen.len() as u64).await?;
    for candidate in chosen {
        let bare = Source::new(place.0, Origin::Page { url: address(app.guard(), &candidate.url)? }, app.now());
        let source = Source { jurisdiction_id: place.1, name: Some(one_line(&candidate.title)), ..bare };
        start_watching(&app, &caller, &source).await?;
        candidate.source_id = Some(source.id);
    }
    Ok(Json(DiscoveryView { job, result: Some(found) }))
}
