//! Any two revisions of a source, side by side.

use axum::extract::State;
use lwd_analysis::{Analyst, Change};
use lwd_compare::{Churn, DiffRow, side_by_side};
use lwd_document::Document;
use lwd_platform::{
    Error, Result, RevisionId,
    access::{Allowed, ReadSources},
    http::{Json, Page, Paging, Path, Query},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Revision, RevisionSummary, routes::shown};
use crate::{Monitor, sources::Watched};

/// The unchanged rows that are shown on each side of a changed one.
const CONTEXT: usize = 2;
const ROWS_A_PAGE: usize = 1_000;

pub(super) fn routes() -> OpenApiRouter<Monitor> {
    OpenApiRouter::new().routes(routes!(get_diff))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Choice {
    /// Another revision of the same source. By default, the one before.
    from: Option<RevisionId>,
    /// Give every row, and not only the changed ones with their neighbours.
    full: Option<bool>,
}

#[derive(Serialize, ToSchema)]
struct DiffItem {
    #[serde(flatten)]
    row: DiffRow,
    /// The unchanged rows that are left out just before this one.
    skipped: usize,
    #[serde(skip)]
    index: usize,
}

#[derive(Serialize, ToSchema)]
struct Diff {
    /// Null for a first revision, whose rows are then all unchanged.
    from: Option<RevisionSummary>,
    to: RevisionSummary,
    /// On the first page only.
    changes: Vec<Change>,
    items: Vec<DiffItem>,
    #[schema(required)]
    next_cursor: Option<String>,
}

fn items(rows: Vec<DiffRow>, full: bool) -> Vec<DiffItem> {
    let near_change = |index: usize| {
        rows.iter().skip(index.saturating_sub(CONTEXT)).take(index.min(CONTEXT) + 1 + CONTEXT).any(|row| row.changed)
    };
    let wanted: Vec<bool> = (0..rows.len()).map(|index| full || near_change(index)).collect();
    let mut next_unseen = 0;
    let kept = rows.into_iter().enumerate().filter(|(index, _)| wanted[*index]);
    kept.map(|(index, row)| DiffItem { row, index, skipped: index - std::mem::replace(&mut next_unseen, index + 1) })
        .collect()
}

fn page(mut items: Vec<DiffItem>, after: Option<usize>) -> Page<DiffItem> {
    items.retain(|item| after.is_none_or(|after| item.index > after));
    let last = items.get(ROWS_A_PAGE).map(|_| items[ROWS_A_PAGE - 1].index.to_string());
    items.truncate(ROWS_A_PAGE);
    Page::new(items, last.as_deref()).within_budget(|item| item.index.to_string())
}

/// Revisions that are not neighbours were never compared, so the built-in comparison does that now.
async fn changes_between(watched: &Watched, before: &Document, after: &Document) -> Vec<Change> {
    let (analyst, brief) = (Analyst::new(Vec::new()), watched.brief());
    let earlier = analyst.facts(before, &brief, &[]).await;
    analyst.assess(before, &earlier, after, &brief, &Churn::default()).await.verdict.changes
}

/// Compare a revision with another: the changed facts, then the text word by word, 1,000 rows a page.
#[utoipa::path(get, path = "/revisions/{id}/diff", params(Choice, Paging), responses((status = 200, body = Diff)))]
async fn get_diff(
    caller: Allowed<ReadSources>,
    State(app): State<Monitor>,
    Path(id): Path<RevisionId>,
    Query(choice): Query<Choice>,
    Query(paging): Query<Paging>,
) -> Result<Json<Diff>> {
    let (to, watched) = Revision::live(&app, &caller, id).await?;
    let position = paging.position()?.map(|position| position.parse()).transpose();
    let position = position.map_err(|_| Error::invalid("cursor", "This cursor belongs to another list."))?;
    let from = match choice.from.or(to.head.previous_id) {
        Some(from) if from.source != id.source => {
            return Err(Error::invalid("from", "This is a revision of another source."));
        }
        Some(from) => Some(app.table().get::<Revision>(&caller, &from).await?),
        None => None,
    };
    let (before, after) =
        futures::try_join!(from.as_ref().unwrap_or(&to).document(&app, &caller), to.document(&app, &caller))?;
    let changes = match from.as_ref().map(|from| from.head.id) {
        _ if position.is_some() => Vec::new(),
        from if from == to.head.previous_id => to.body(&app, &caller).await?.changes,
        _ => changes_between(&watched, &before, &after).await,
    };
    let rows = tokio::task::spawn_blocking(move || side_by_side(&before, &after)).await.map_err(Error::internal)?;
    let Page { items, next_cursor } = page(items(rows, choice.full.unwrap_or(false)), position);
    let from = from.map(|from| from.into_inner().head);
    Ok(Json(Diff { from, to: to.into_inner().head, changes: shown(&changes), items, next_cursor }))
}
