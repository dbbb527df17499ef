//! Saying that work relies on a fact, and that it has been looked at again.

use axum::{extract::State, http::StatusCode};
use lwd_casework::matters::{
    Activity, Matter, RelianceId,
    reliance::{Reliance, Subject},
};
use lwd_monitor::lookup::{self, Stated};
use lwd_platform::{
    Error, Platform, Result, RevisionId, SourceId,
    access::{Allowed, Caller, EditMatters, ReadMatters},
    http::{Json, Page, Paging, Path, Query},
    retry_on_conflict,
    table::Stored,
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    following::{CatchUp, INDEX_LAG},
    work::{Work, matter_of},
};

const MOST_IN_A_MATTER: usize = 200;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(create_reliance))
        .routes(routes!(list_changed_reliances))
        .routes(routes!(delete_reliance))
        .routes(routes!(record_reexamination))
}

#[derive(Deserialize, ToSchema)]
struct NewReliance {
    subject: Subject,
    source_id: SourceId,
    /// Of a fact in the source's latest revision.
    fact_name: String,
}

/// Say that a requirement, a finding or an opinion relies on a watched fact. Work that is final can be given one too.
#[utoipa::path(post, path = "/reliances", responses((status = 201, body = Reliance)))]
async fn create_reliance(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Json(body): Json<NewReliance>,
) -> Result<(StatusCode, Json<Reliance>)> {
    let matter = Matter::get(&platform, &caller, matter_of(&body.subject)).await?;
    let work = Work::of(&platform, &caller, &body.subject).await?;
    let title = work.title.ok_or_else(|| Error::invalid("subject", "The checklist has no such requirement."))?;
    let (source, latest) = lookup::latest(&platform, &caller.tenant, body.source_id).await?;
    let seen_in = latest.ok_or_else(|| Error::conflict("This source has not been read yet."))?;
    let Stated { facts, keys, .. } = lookup::stated(&platform, &caller.tenant, seen_in).await?;
    let (fact, key) = (facts.into_iter().find(|it| it.name == body.fact_name), keys.of(&body.fact_name));
    let fact = fact.ok_or_else(|| Error::invalid("fact_name", "The source's latest revision has no such fact."))?;
    let known = Reliance::matching(&platform, &caller, matter.id, |_| true).await?;
    if known.iter().any(|it| it.subject == body.subject && it.is_on(source.id, key)) {
        return Err(Error::conflict("It relies on this fact already."));
    } else if known.len() >= MOST_IN_A_MATTER {
        return Err(Error::conflict(format!("A matter's work can rely on at most {MOST_IN_A_MATTER} facts.")));
    }
    let reliance = Reliance {
        id: RelianceId::generate(matter.id),
        matter_id: matter.id,
        subject: body.subject,
        title,
        link: work.link,
        source_id: source.id,
        source_name: source.name,
        current: Some(fact.clone()),
        fact,
        seen_in,
        fact_key: Some(key.to_owned()),
        change: None,
        created_by: caller.member.user,
        created_at: platform.now(),
    };
    let change = platform.change(&caller, "reliance.added", reliance.id).create(&reliance);
    change.enqueue_after(&CatchUp { reliance: reliance.id }, INDEX_LAG).commit().await?;
    Ok((StatusCode::CREATED, Json(reliance)))
}

#[derive(Serialize, ToSchema)]
struct ChangedReliance {
    #[serde(flatten)]
    reliance: Reliance,
    /// The matter's reference and title.
    matter_name: String,
}

/// List the work that waits to be re-examined, across matters.
#[utoipa::path(get, path = "/reexaminations", params(Paging), responses((status = 200, body = Page<ChangedReliance>)))]
async fn list_changed_reliances(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<ChangedReliance>>> {
    let page = Reliance::moved(&platform, &caller).newest_first().page(&paging).await?;
    let matters = Matter::visible(&platform, &caller, page.items.iter().map(|it| it.matter_id).collect()).await?;
    let shown = |it: &Stored<Reliance>| {
        matters.get(&it.matter_id).map(|matter| ChangedReliance { reliance: it.draft(), matter_name: matter.name() })
    };
    Ok(Json(page.with(page.items.iter().filter_map(shown).collect())))
}

async fn get(platform: &Platform, caller: &Caller, id: RelianceId) -> Result<Stored<Reliance>> {
    Matter::get(platform, caller, id.matter).await?;
    platform.table().get(caller, &id).await
}

/// Remove a reliance. One of a locked review or an issued opinion stays.
#[utoipa::path(delete, path = "/reliances/{id}", responses((status = 204)))]
async fn delete_reliance(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<RelianceId>,
) -> Result<StatusCode> {
    retry_on_conflict(|| async {
        let old = get(&platform, &caller, id).await?;
        if Work::of(&platform, &caller, &old.subject).await?.is_final {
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
    /// What you concluded. It goes on the matter's timeline.
    note: String,
}

/// Record that the work was re-examined, which clears its flag. The fact is still followed.
#[utoipa::path(post, path = "/reliances/{id}/reexamination", responses((status = 200, body = Reliance)))]
async fn record_reexamination(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<RelianceId>,
    Json(body): Json<Reexamination>,
) -> Result<Json<Reliance>> {
    retry_on_conflict(|| async {
        let (old, note) = (get(&platform, &caller, id).await?, validate::text("note", &body.note, 1_500)?);
        if note.is_empty() {
            return Err(Error::invalid("note", "Say what you concluded."));
        } else if old.change.as_ref().is_none_or(|it| it.revision_id != body.revision_id) {
            return Err(Error::conflict("This is not the change that waits to be re-examined."));
        }
        let new = Reliance { change: None, ..old.draft() };
        let words = format!("re-examined work that relies on “{}” ({}): {note}", old.fact.name, old.title);
        let told = Activity::new(&platform, id.matter, Some(&caller.member.name), words).linking(old.link.clone());
        let change = platform.change(&caller, "reliance.reexamined", id).naming(&format!("{}: {note}", old.title));
        change.update(&old, &new).create(&told).commit().await.map(|()| Json(new))
    })
    .await
}
