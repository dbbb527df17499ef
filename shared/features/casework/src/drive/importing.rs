//! Choosing what a matter takes from Drive, and starting the job that fetches it.

use axum::{extract::State, http::StatusCode};
use lwd_context::Context;
use lwd_platform::{
    Error, MatterId, Result,
    access::{Allowed, Caller, EditDocuments, HasTenant, ReadMatters},
    http::{Json, Path},
    jobs::{Job, JobView},
    retry_on_conflict,
    table::Stored,
    validate,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    drive::{
        connection::drive_of,
        google::checked_id,
        linked::{Choice, Linked, Tally},
        worker::{Import, Step},
    },
    matters::{
        Matter,
        catalogue::{self, Catalogue},
    },
};

const MOST_CHOSEN: usize = 500;

async fn linked(app: &Context, caller: &Caller, matter_id: MatterId) -> Result<(Option<Stored<Linked>>, Linked)> {
    Matter::get(app, caller, matter_id).await?;
    let stored = app.table().find::<Linked>(caller, &matter_id).await?;
    let none = || Linked { matter_id, chosen: Vec::new(), job_id: None, tally: Tally::default() };
    let linked = stored.as_ref().map_or_else(none, Stored::draft);
    Ok((stored, linked))
}

/// Without `added`, it fetches all that was ever chosen.
async fn start(
    app: &Context,
    caller: &Caller,
    id: MatterId,
    added: Option<Vec<Choice>>,
) -> Result<(StatusCode, Json<JobView>)> {
    let job = Job::new(caller, "drive_import", None, app.now());
    retry_on_conflict(|| async {
        let (old, mut new) = linked(app, caller, id).await?;
        let wanted = added.clone().unwrap_or_else(|| new.chosen.clone());
        if wanted.is_empty() {
            return Err(Error::conflict("Nothing has been chosen from Google Drive for this matter."));
        }
        new.chosen.retain(|known| wanted.iter().all(|choice| choice.id != known.id));
        new.chosen.extend(wanted.clone());
        validate::count("file_ids", new.chosen.len(), MOST_CHOSEN)?;
        drive_of(app, caller, caller.member.user).await?;
        (new.job_id, new.tally) = (Some(job.id), Tally::default());
        let import = Import::new(job.id, id, (&caller.member).into(), caller.actor(), wanted);
        let change = app.change(caller, "matter.drive_import_started", id).save(old.as_ref(), &new);
        change.create(&job).create(&import).enqueue(&Step { job: job.id }).commit().await
    })
    .await?;
    Ok((StatusCode::ACCEPTED, Json(app.job_view(caller, job).await?)))
}

pub(crate) fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(get_matter_drive, import_from_drive)).routes(routes!(refresh_from_drive))
}

/// See what a matter takes from Google Drive, and how its latest import went.
#[utoipa::path(get, path = "/matters/{id}/drive", responses((status = 200, body = Linked)))]
async fn get_matter_drive(
    caller: Allowed<ReadMatters>,
    State(app): State<Context>,
    Path(id): Path<MatterId>,
) -> Result<Json<Linked>> {
    Ok(Json(linked(&app, &caller, id).await?.1))
}

#[derive(Deserialize, ToSchema)]
struct DriveImport {
    /// Files, folders and shared drives. A folder comes with all that is under it.
    file_ids: Vec<String>,
    category: Option<String>,
}

/// Import files and folders from your Drive, as a job.
#[utoipa::path(post, path = "/matters/{id}/drive", responses((status = 202, body = JobView)))]
async fn import_from_drive(
    caller: Allowed<EditDocuments>,
    State(app): State<Context>,
    Path(id): Path<MatterId>,
    Json(body): Json<DriveImport>,
) -> Result<(StatusCode, Json<JobView>)> {
    let categories = Catalogue::of(&app, &caller).await?.categories;
    let category = body
        .category
        .map(|key| catalogue::named(&categories, "category", &key).map(|it| it.key.clone()))
        .transpose()?;
    let choice = |id: &String| Ok(Choice { id: checked_id("file_ids", id)?.to_owned(), category: category.clone() });
    start(&app, &caller, id, Some(body.file_ids.iter().map(choice).collect::<Result<_>>()?)).await
}

/// Fetch again, as a job and with your own Drive, all that was chosen. A changed file gets a new version, a new file
/// in a chosen folder is added, and nothing is removed.
#[utoipa::path(post, path = "/matters/{id}/drive/refresh", responses((status = 202, body = JobView)))]
async fn refresh_from_drive(
    caller: Allowed<EditDocuments>,
    State(app): State<Context>,
    Path(id): Path<MatterId>,
) -> Result<(StatusCode, Json<JobView>)> {
    start(&app, &caller, id, None).await
}
