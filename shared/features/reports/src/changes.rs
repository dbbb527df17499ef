//! Changes over time, by project and by jurisdiction.

use std::cmp::Reverse;

use axum::extract::State;
use lwd_platform::{
    Platform, ProjectId, Result,
    access::{Allowed, ReadReports},
    csv::Csv,
    http::{Json, Query},
};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    download::{ReportFile, offer},
    period::{Counted, Period, Series, Wanted},
};

const MOST_PLACES: usize = 200;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(report_changes)).routes(routes!(report_changes_csv))
}

#[derive(Serialize, ToSchema)]
struct PlaceChanges {
    project_id: ProjectId,
    project_name: String,
    /// From the root down. Empty for a whole project, and for the sources that are in no jurisdiction.
    jurisdiction_path: Vec<String>,
    total: u64,
    counts: Vec<u64>,
}

#[derive(Serialize, ToSchema)]
struct ChangesReport {
    period: Period,
    /// Always true: changes are counted as they are found.
    complete: bool,
    total: u64,
    counts: Vec<u64>,
    /// Each list has the 200 with the most changes, most first. The CSV has all.
    projects: Vec<PlaceChanges>,
    jurisdictions: Vec<PlaceChanges>,
}

fn busiest(places: Vec<Series>) -> Vec<PlaceChanges> {
    let shown = |place: Series| PlaceChanges {
        total: place.total().changes,
        counts: place.steps.iter().map(|step| step.changes).collect(),
        project_id: place.project_id,
        project_name: place.project_name,
        jurisdiction_path: place.jurisdictions,
    };
    let mut places: Vec<_> = places.into_iter().map(shown).filter(|place| place.total > 0).collect();
    places.sort_by_key(|place| Reverse(place.total));
    places.truncate(MOST_PLACES);
    places
}

/// Count the changes that were detected, over time, by project and by jurisdiction.
#[utoipa::path(get, path = "/reports/changes", params(Wanted), responses((status = 200, body = ChangesReport)))]
async fn report_changes(
    caller: Allowed<ReadReports>,
    State(platform): State<Platform>,
    Query(wanted): Query<Wanted>,
) -> Result<Json<ChangesReport>> {
    let counted = Counted::read(&platform, &caller, &wanted).await?;
    let (counts, projects) =
        (Vec::from_iter(counted.steps().iter().map(|step| step.changes)), busiest(counted.projects()));
    let (total, jurisdictions) = (counts.iter().sum(), busiest(counted.places));
    Ok(Json(ChangesReport { period: counted.period, complete: true, total, counts, projects, jurisdictions }))
}

/// Get the report of changes as CSV: a row for each step and jurisdiction that had any.
#[utoipa::path(get, path = "/reports/changes/csv", params(Wanted), responses((status = 200, body = ReportFile)))]
async fn report_changes_csv(
    caller: Allowed<ReadReports>,
    State(platform): State<Platform>,
    Query(wanted): Query<Wanted>,
) -> Result<Json<ReportFile>> {
    let counted = Counted::read(&platform, &caller, &wanted).await?;
    let mut csv = Csv::new(["From", "To", "Project", "Jurisdiction", "Changes"])?;
    for (place, figures) in counted.rows().filter(|(_, figures)| figures.changes > 0) {
        csv.row(place.into_iter().chain([figures.changes.to_string()]))?;
    }
    offer(&platform, &caller, counted.period.file_name("changes"), csv).await
}
