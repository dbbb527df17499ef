//! Two revisions of a page as the browser showed them, with the words that changed marked.

use axum::extract::State;
use lwd_browser::{Mark, Word, marks};
use lwd_compare::{DiffRow, DiffSpan, side_by_side};
use lwd_context::Context;
use lwd_platform::{
    Result, RevisionId,
    access::{Allowed, ReadSources},
    blocking,
    downloads::{Ground, Leave},
    http::{Json, Path, Query},
    ports::{Blobs, Download},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{
    Revision,
    diff::{documents, earlier_than},
};
use crate::checks::{SCREENSHOTS, Snapshot};

pub(super) fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(get_screenshots))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Choice {
    /// Another revision of the same source. By default, the one before.
    from: Option<RevisionId>,
}

#[derive(Serialize, ToSchema)]
struct MarkedScreenshot {
    /// A PNG. A download address, good for 15 minutes while you have access.
    url: String,
    /// Around the changed words that it shows. Null for a picture that was kept without the places of its words.
    marks: Option<Vec<Mark>>,
}

/// Each is null if that revision was not read in a browser.
#[derive(Default, Serialize, ToSchema)]
struct Screenshots {
    before: Option<MarkedScreenshot>,
    after: Option<MarkedScreenshot>,
}

async fn marked(
    blobs: &Blobs<'_>,
    leave: &Leave,
    snapshot: &Snapshot,
    text: Vec<DiffSpan>,
) -> Result<Option<MarkedScreenshot>> {
    let Some(png) = &snapshot.screenshot else { return Ok(None) };
    let url = blobs.download_url(&format!("{SCREENSHOTS}/{png}"), &Download::Png, leave).await?;
    let Some(words) = &snapshot.words else { return Ok(Some(MarkedScreenshot { url, marks: None })) };
    let words: Vec<Word> = blobs.get_json(SCREENSHOTS, words).await?;
    let found = blocking(move || Ok(marks(&words, text.iter().map(|span| (span.text.as_str(), span.changed)))));
    Ok(Some(MarkedScreenshot { url, marks: Some(found.await?) }))
}

/// Get the screenshots of a revision and of an earlier one, with the places of the words that differ.
#[utoipa::path(get, path = "/revisions/{id}/screenshots", params(Choice), responses((status = 200, body = Screenshots)))]
async fn get_screenshots(
    caller: Allowed<ReadSources>,
    State(app): State<Context>,
    Path(id): Path<RevisionId>,
    Query(choice): Query<Choice>,
) -> Result<Json<Screenshots>> {
    let (to, watched) = Revision::live(&app, &caller, id).await?;
    let from = earlier_than(&app, &caller, &to, choice.from).await?;
    let earlier = from.as_ref().unwrap_or(&to);
    let (old, new) = futures::try_join!(earlier.body(&app, &caller), to.body(&app, &caller))?;
    if old.snapshot.screenshot.is_none() && new.snapshot.screenshot.is_none() {
        return Ok(Json(Screenshots::default()));
    }
    let (before, after) = documents(&app, &caller, &watched, [(earlier, &old), (&to, &new)], false).await?;
    let rows = blocking(move || Ok(side_by_side(&before, &after))).await?;
    let (before, after): (Vec<_>, Vec<_>) =
        rows.into_iter().map(|DiffRow { before, after, .. }| (before, after)).unzip();
    let (blobs, leave) = (app.blobs(&caller)?, caller.leave(Ground::Source(id.source)));
    let (before, after) = futures::try_join!(
        marked(&blobs, &leave, &old.snapshot, before.concat()),
        marked(&blobs, &leave, &new.snapshot, after.concat())
    )?;
    Ok(Json(Screenshots { before: before.filter(|_| from.is_some()), after }))
}
