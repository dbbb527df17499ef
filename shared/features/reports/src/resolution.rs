//! The time from a change's detection to its ticket's resolution.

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
    tally::{BAND_ENDS, Figures},
};

const BAND_NAMES: [&str; BAND_ENDS.len() + 1] =
    ["Within a day", "1 to 3 days", "3 to 7 days", "7 to 30 days", "Over 30 days"];

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(report_resolution)).routes(routes!(report_resolution_csv))
}

#[derive(Serialize, ToSchema)]
struct TicketFigures {
    opened: u64,
    /// A ticket counts once, on the day of its last resolution, and not while it is reopened.
    resolved: u64,
    /// From detection to resolution. Null if none was resolved.
    mean_seconds: Option<u64>,
}

impl From<Figures> for TicketFigures {
    fn from(figures: Figures) -> Self {
        Self { opened: figures.opened, resolved: figures.resolved_count(), mean_seconds: figures.mean_seconds() }
    }
}

#[derive(Serialize, ToSchema)]
struct ResolutionBand {
    name: &'static str,
    resolved: u64,
}

#[derive(Serialize, ToSchema)]
struct ProjectTickets {
    project_id: ProjectId,
    project_name: String,
    total: TicketFigures,
}

#[derive(Serialize, ToSchema)]
struct ResolutionReport {
    period: Period,
    total: TicketFigures,
    steps: Vec<TicketFigures>,
    /// How many were resolved how quickly, quickest first.
    bands: Vec<ResolutionBand>,
    projects: Vec<ProjectTickets>,
}

fn has_tickets(figures: Figures) -> bool {
    figures.opened + figures.resolved_count() > 0
}

/// Report the time from the detection of a change to the resolution of its ticket.
#[utoipa::path(get, path = "/reports/resolution", params(Wanted), responses((status = 200, body = ResolutionReport)))]
async fn report_resolution(
    caller: Allowed<ReadReports>,
    State(platform): State<Platform>,
    Query(wanted): Query<Wanted>,
) -> Result<Json<ResolutionReport>> {
    let counted = Counted::read(&platform, &caller, &wanted).await?;
    let (steps, total) = (counted.steps(), Figures::sum(counted.places.iter().map(Series::total)));
    let project = |it: Series| ProjectTickets {
        total: it.total().into(),
        project_id: it.project_id,
        project_name: it.project_name,
    };
    Ok(Json(ResolutionReport {
        total: total.into(),
        steps: steps.into_iter().map(Into::into).collect(),
        bands: BAND_NAMES
            .into_iter()
            .zip(total.resolved)
            .map(|(name, resolved)| ResolutionBand { name, resolved })
            .collect(),
        projects: counted.projects().into_iter().filter(|it| has_tickets(it.total())).map(project).collect(),
        period: counted.period,
    }))
}

/// Get the report of resolutions as CSV: a row for each step and jurisdiction that had tickets.
#[utoipa::path(get, path = "/reports/resolution/csv", params(Wanted), responses((status = 200, body = ReportFile)))]
async fn report_resolution_csv(
    caller: Allowed<ReadReports>,
    State(platform): State<Platform>,
    Query(wanted): Query<Wanted>,
) -> Result<Json<ReportFile>> {
    let counted = Counted::read(&platform, &caller, &wanted).await?;
    let columns = ["From", "To", "Project", "Jurisdiction", "Opened", "Resolved", "Average hours to resolution"];
    let mut csv = Csv::new(columns.into_iter().chain(BAND_NAMES))?;
    for (place, figures) in counted.rows().filter(|(_, figures)| has_tickets(*figures)) {
        let hours = figures.mean_seconds().map(|seconds| format!("{:.1}", seconds as f64 / 3600.0)).unwrap_or_default();
        let counts = [figures.opened.to_string(), figures.resolved_count().to_string(), hours];
        csv.row(place.into_iter().chain(counts).chain(figures.resolved.map(|count| count.to_string())))?;
    }
    offer(&platform, &caller, counted.period.file_name("resolution"), csv).await
}
