//! The table of facts as CSV. A project can have any number of sources, so this is a job.

use axum::{extract::State, http::StatusCode};
use lwd_context::Context;
use lwd_platform::{
    JobId, ProjectId, Result, Time,
    access::{Allowed, ReadSources, Tenant},
    csv::Csv,
    http::{Json, Paging, Path},
    jobs::{Job, JobView, Task},
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::table::{self, SOURCES_A_PAGE};
use crate::{as_of::AsOf, projects::Project};

const COLUMNS: [&str; 8] = ["Jurisdiction", "Source", "Address", "Fact", "Value", "Quote", "Page", "Read at"];

pub(super) fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(export_facts))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ExportFacts {
    job: JobId,
    project: ProjectId,
    moment: Option<Time>,
}

impl Work for ExportFacts {
    const KIND: &'static str = "facts.export";
    const QUEUE: Queue = Queue::Extract;
}

/// Export a project's facts as CSV. The job's `download_url` is the file.
#[utoipa::path(post, path = "/projects/{id}/facts/exports", responses((status = 202, body = JobView)))]
async fn export_facts(
    caller: Allowed<ReadSources>,
    State(app): State<Context>,
    Path(id): Path<ProjectId>,
    Json(as_of): Json<AsOf>,
) -> Result<(StatusCode, Json<JobView>)> {
    let (project, moment) = (app.table().get::<Project>(&caller, &id).await?, as_of.moment()?);
    let date = as_of.as_of.unwrap_or_else(|| app.now().to_string()).trim().chars().take(10).collect::<String>();
    let job = Job::new(&caller, "facts_export", Some(format!("facts-{date}-{}.csv", project.name)), app.now());
    let work = ExportFacts { job: job.id, project: id, moment };
    app.change(&caller, "project.facts_exported", id).create(&job).enqueue(&work).commit().await?;
    Ok((StatusCode::ACCEPTED, Json(app.job_view(&caller, job).await?)))
}

impl Task<Context> for ExportFacts {
    fn job(&self) -> Option<JobId> {
        Some(self.job)
    }

    async fn run(self, app: &Context, tenant: Tenant) -> Result<()> {
        let (mut rows, mut sources) = (Vec::new(), 0);
        let mut paging = Some(Paging::of(SOURCES_A_PAGE));
        while let Some(current) = paging {
            if !app.job_progress(&tenant, self.job, &format!("{sources} sources read")).await? {
                return Ok(());
            }
            let page = table::page(app, tenant, self.project, self.moment, &current).await?;
            paging = current.after(&page);
            sources += page.items.len();
            for source in page.items {
                rows.extend(source.facts.into_iter().map(|fact| {
                    let (place, address) =
                        (source.jurisdiction_path.join(" > "), source.url.clone().unwrap_or_default());
                    let page = fact.anchor.page.map(|page| page.to_string()).unwrap_or_default();
                    let (name, read_at) = (source.source_name.clone(), source.read_at.to_string());
                    [place, name, address, fact.name, fact.value, fact.anchor.quote, page, read_at]
                }));
            }
        }
        rows.sort_by(|a, b| a[..3].cmp(&b[..3]));
        let mut csv = Csv::new(COLUMNS)?;
        rows.iter().try_for_each(|row| csv.row(row))?;
        app.finish_job(&tenant, self.job, csv.into_bytes()?).await
    }
}
