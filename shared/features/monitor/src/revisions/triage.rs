//! What was decided about a change. It is a record of its own, so that the undecided ones have an index to themselves.

use std::collections::HashMap;

use axum::extract::State;
use lwd_context::Context;
use lwd_platform::{
    Error, Platform, ProjectId, Result, RevisionId, TicketId, Time,
    access::{Allowed, Caller, EditTickets, HasTenant, InWorkspace, ReadSources},
    http::{Json, Path},
    retry_on_conflict, rules,
    table::{Index, Key, Listing, Record, Stored},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::Revision;
use crate::sources::{Source, Watched};

const UNTRIAGED: &str = "UNTRIAGED";
const MOST_AT_ONCE: usize = 100;
const LONGEST_REASON: usize = 1_000;

pub(super) fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(get_triage)).routes(routes!(dismiss_changes)).routes(routes!(undismiss_changes))
}

/// A ticket that was made from a change.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct TicketLink {
    pub id: TicketId,
    pub number: u64,
    /// The title that it was made with.
    pub title: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Dismissal {
    pub reason: String,
    /// A name.
    pub by: String,
    pub at: Time,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TriageState {
    Needed,
    Ticketed,
    Dismissed,
    Noise,
    /// The revision was not reported as a change, so there is nothing to decide.
    NotAChange,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Triage {
    pub revision_id: RevisionId,
    project_id: ProjectId,
    is_change: bool,
    pub tickets: Vec<TicketLink>,
    pub dismissal: Option<Dismissal>,
    pub noise: bool,
}

impl Triage {
    /// That of a revision about which nothing has been decided.
    pub(crate) fn of(Revision { head, .. }: &Revision) -> Self {
        Self {
            revision_id: head.id,
            project_id: head.project_id,
            is_change: head.was_change_detected,
            tickets: Vec::new(),
            dismissal: None,
            noise: head.noise,
        }
    }

    /// What is stored, and a copy to change and save.
    pub(crate) async fn load(
        platform: &Platform,
        tenant: &impl HasTenant,
        revision: &Revision,
    ) -> Result<(Option<Stored<Self>>, Self)> {
        let stored = platform.table().find::<Self>(tenant, &revision.head.id).await?;
        let draft = stored.as_ref().map_or_else(|| Self::of(revision), Stored::draft);
        Ok((stored, draft))
    }

    /// The changes of one project, or of the whole workspace, that wait for a decision, oldest first.
    pub(super) fn needed<'a>(
        platform: &'a Platform,
        tenant: &impl HasTenant,
        project: Option<ProjectId>,
    ) -> Listing<'a, Self> {
        match project {
            Some(project) => platform.table().list_index(tenant, Index::Second, &format!("{UNTRIAGED}#{project}")),
            None => platform.table().list_index(tenant, Index::First, UNTRIAGED),
        }
    }

    pub(crate) fn state(&self) -> TriageState {
        match self {
            Self { tickets, .. } if !tickets.is_empty() => TriageState::Ticketed,
            Self { dismissal: Some(_), .. } => TriageState::Dismissed,
            Self { noise: true, .. } => TriageState::Noise,
            Self { is_change: true, .. } => TriageState::Needed,
            Self { .. } => TriageState::NotAChange,
        }
    }
}

impl Record for Triage {
    const KIND: &'static str = "triage";
    type Level = InWorkspace;
    type Id = RevisionId;

    fn id(&self) -> RevisionId {
        self.revision_id
    }

    fn key(id: &RevisionId) -> Key {
        Key::new(Source::partition(id.source), format!("TRIAGE#{}", id.at))
    }

    fn indexes(&self) -> [Option<Key>; 2] {
        let lists = [UNTRIAGED.to_owned(), format!("{UNTRIAGED}#{}", self.project_id)];
        let needed = self.state() == TriageState::Needed;
        lists.map(|list| needed.then(|| Key::new(list, Revision::feed_key(self.revision_id))))
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Triage)]
pub(super) struct TriageView {
    revision_id: RevisionId,
    pub state: TriageState,
    tickets: Vec<TicketLink>,
    dismissal: Option<Dismissal>,
}

impl From<Triage> for TriageView {
    fn from(triage: Triage) -> Self {
        let state = triage.state();
        Self { revision_id: triage.revision_id, state, tickets: triage.tickets, dismissal: triage.dismissal }
    }
}

/// Read what was decided about a change.
#[utoipa::path(get, path = "/revisions/{id}/triage", responses((status = 200, body = TriageView)))]
async fn get_triage(
    caller: Allowed<ReadSources>,
    State(app): State<Context>,
    Path(id): Path<RevisionId>,
) -> Result<Json<TriageView>> {
    let (revision, _) = Revision::live(&app, &caller, id).await?;
    Ok(Json(Triage::load(&app, &caller, &revision).await?.1.into()))
}

#[derive(Deserialize, ToSchema)]
struct ChangesToDismiss {
    /// At most 100.
    #[serde(with = "rules::AtMost::<MOST_AT_ONCE>")]
    revision_ids: Vec<RevisionId>,
    /// Why they need no action, in at most 1,000 characters.
    #[serde(with = "rules::Text::<LONGEST_REASON>")]
    reason: String,
}

#[derive(Deserialize, ToSchema)]
struct ChangesToUndismiss {
    /// At most 100.
    #[serde(with = "rules::AtMost::<MOST_AT_ONCE>")]
    revision_ids: Vec<RevisionId>,
}

#[derive(Serialize, ToSchema)]
struct TriagedChanges {
    /// Those that the request altered.
    items: Vec<TriageView>,
}

/// All of them, or a 404 before anything is written.
async fn named(app: &Context, caller: &Caller, ids: Vec<RevisionId>) -> Result<HashMap<RevisionId, Stored<Revision>>> {
    let (revisions, sources) = futures::try_join!(
        app.table().find_many::<Revision>(caller, ids.clone()),
        Watched::find_many(app, caller, ids.iter().map(|id| id.source).collect())
    )?;
    let all_live = ids.iter().all(|id| revisions.contains_key(id) && sources.contains_key(&id.source));
    if all_live { Ok(revisions) } else { Err(Error::not_found(Revision::KIND)) }
}

/// Each change has a transaction and an audit entry of its own.
async fn set_dismissal(
    app: &Context,
    caller: &Caller,
    revisions: HashMap<RevisionId, Stored<Revision>>,
    dismissal: Option<Dismissal>,
) -> Result<Json<TriagedChanges>> {
    let (action, from) = match dismissal {
        Some(_) => ("revision.dismissed", TriageState::Needed),
        None => ("revision.undismissed", TriageState::Dismissed),
    };
    let mut items = Vec::new();
    for revision in revisions.values() {
        let altered = retry_on_conflict(|| async {
            let (old, triage) = Triage::load(app, caller, revision).await?;
            if triage.state() != from {
                return Ok(None);
            }
            let triage = Triage { dismissal: dismissal.clone(), ..triage };
            app.change(caller, action, revision.head.id).save(old.as_ref(), &triage).commit().await?;
            Ok(Some(TriageView::from(triage)))
        });
        items.extend(altered.await?);
    }
    items.sort_by_key(|item| item.revision_id);
    Ok(Json(TriagedChanges { items }))
}

/// Dismiss changes as needing no action. One that has been decided already stays as it is.
#[utoipa::path(post, path = "/changes/dismiss", responses((status = 200, body = TriagedChanges)))]
async fn dismiss_changes(
    caller: Allowed<EditTickets>,
    State(app): State<Context>,
    Json(body): Json<ChangesToDismiss>,
) -> Result<Json<TriagedChanges>> {
    let revisions = named(&app, &caller, body.revision_ids).await?;
    if body.reason.is_empty() {
        return Err(Error::invalid("reason", "Say why no action is needed."));
    }
    let dismissal = Dismissal { reason: body.reason, by: caller.member.name.clone(), at: app.now() };
    set_dismissal(&app, &caller, revisions, Some(dismissal)).await
}

/// Undo the dismissal of changes, so that they need triage again.
#[utoipa::path(post, path = "/changes/undismiss", responses((status = 200, body = TriagedChanges)))]
async fn undismiss_changes(
    caller: Allowed<EditTickets>,
    State(app): State<Context>,
    Json(body): Json<ChangesToUndismiss>,
) -> Result<Json<TriagedChanges>> {
    set_dismissal(&app, &caller, named(&app, &caller, body.revision_ids).await?, None).await
}
