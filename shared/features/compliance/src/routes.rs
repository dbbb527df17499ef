//! Taking a reliance back, and saying that its work has been looked at again.

use axum::{Extension, extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result, RevisionId,
    access::{Allowed, Caller, EditMatters, ReadMatters},
    http::{Json, Page, Paging, Path, Query},
    retry_on_conflict, rules,
    table::Stored,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{Reliance, RelianceId, Subject, Subjects, flag::Reason};

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(list_changed_reliances))
        .routes(routes!(delete_reliance))
        .routes(routes!(record_reexamination))
}

#[derive(Serialize, ToSchema)]
pub(crate) struct ChangedReliance {
    #[serde(flatten)]
    reliance: Reliance,
    /// The matter's reference and title.
    matter_name: String,
}

impl ChangedReliance {
    /// Those that the caller may see, and how many are behind a wall.
    pub(crate) async fn shown(
        platform: &Platform,
        caller: &Caller,
        subjects: &dyn Subjects,
        all: &[Stored<Reliance>],
    ) -> Result<(Vec<Self>, usize)> {
        let work = all.iter().map(|it| (it.id, it.subject.clone())).collect();
        let names = subjects.visible(platform, caller, work).await?;
        let shown =
            |it: &Stored<Reliance>| Some(Self { matter_name: names.get(&it.id)?.clone()?, reliance: it.draft() });
        Ok((all.iter().filter_map(shown).collect(), names.values().filter(|name| name.is_none()).count()))
    }
}

/// List the work that waits to be re-examined, across matters.
#[utoipa::path(get, path = "/reexaminations", params(Paging), responses((status = 200, body = Page<ChangedReliance>)))]
async fn list_changed_reliances(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Extension(subjects): Extension<&'static dyn Subjects>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<ChangedReliance>>> {
    let page = Reliance::moved(&platform, &caller).newest_first().page(&paging).await?;
    Ok(Json(page.with(ChangedReliance::shown(&platform, &caller, subjects, &page.items).await?.0)))
}

/// A 404 for one of work that is in the trash.
async fn live(
    platform: &Platform,
    caller: &Caller,
    subjects: &dyn Subjects,
    id: RelianceId,
) -> Result<(Stored<Reliance>, Subject)> {
    let reliance = platform.table().get::<Reliance>(caller, &id).await?;
    let work = subjects.get(platform, &caller.tenant, &reliance.subject).await?;
    if work.is_deleted { Err(Error::not_found("reliance")) } else { Ok((reliance, work)) }
}

/// Remove a reliance. One of a locked review or an issued opinion stays.
#[utoipa::path(delete, path = "/reliances/{id}", responses((status = 204)))]
async fn delete_reliance(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Extension(subjects): Extension<&'static dyn Subjects>,
    Path(id): Path<RelianceId>,
) -> Result<StatusCode> {
    subjects.admit(&platform, &caller, id).await?;
    retry_on_conflict(|| async {
        let (old, work) = live(&platform, &caller, subjects, id).await?;
        if work.is_final {
            return Err(Error::conflict("This work is final, so what it relied on stays on the record."));
        }
        platform.change(&caller, "reliance.removed", id).remove(&old).commit().await.map(|()| StatusCode::NO_CONTENT)
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct Reexamination {
    /// Of the change that you looked at. If the fact has changed again, the answer is 409.
    revision_id: RevisionId,
    /// Of the flag that you looked at. If it has another by now, the answer is 409.
    reason: Option<Reason>,
    /// What you concluded. It goes on the matter's timeline.
    #[serde(with = "rules::Text::<1_500>")]
    note: String,
}

/// Record that the work was re-examined, which clears its flag. The fact is still followed.
#[utoipa::path(post, path = "/reliances/{id}/reexamination", responses((status = 200, body = Reliance)))]
async fn record_reexamination(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Extension(subjects): Extension<&'static dyn Subjects>,
    Path(id): Path<RelianceId>,
    Json(body): Json<Reexamination>,
) -> Result<Json<Reliance>> {
    subjects.admit(&platform, &caller, id).await?;
    retry_on_conflict(|| async {
        let (old, note) = (live(&platform, &caller, subjects, id).await?.0, &body.note);
        let seen = old.change.as_ref().filter(|it| body.reason.is_none_or(|reason| reason == it.reason));
        if note.is_empty() {
            return Err(Error::invalid("note", "Say what you concluded."));
        } else if seen.is_none_or(|it| it.revision_id != body.revision_id) {
            return Err(Error::conflict("This is not the change that waits to be re-examined."));
        }
        let new = Reliance { change: None, ..old.draft() };
        let words = format!("re-examined work that relies on “{}” ({}): {note}", old.fact.name, old.title);
        let change = platform.change(&*caller, "reliance.reexamined", id).naming(&format!("{}: {note}", old.title));
        subjects.note(&platform, &caller, &old, words, change.update(&old, &new)).await.map(|()| Json(new))
    })
    .await
}
