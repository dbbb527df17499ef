//! A ticket as members see it.

use jiff::civil::Date;
use lwd_monitor::lookup;
use lwd_platform::{
    Platform, ProjectId, Result, RevisionId, SourceId, TicketId, Time,
    access::{HasTenant, Member, Person},
    due::{Due, today},
    events::SourceRef,
    table::Stored,
    triage::Priority,
};
use serde::Serialize;
use utoipa::ToSchema;

use super::{Resolution, Status, Ticket};
use crate::timeline::Thread;

#[derive(Serialize, ToSchema)]
#[schema(as = TicketSource)]
pub(super) struct SourceView {
    id: SourceId,
    name: String,
    url: Option<String>,
    project_id: ProjectId,
    project_name: String,
    /// Its jurisdictions, from the root down.
    pub jurisdiction_ids: Vec<String>,
    jurisdiction_path: Vec<String>,
    /// The source or its project has been deleted. The ticket keeps its change.
    deleted: bool,
}

impl SourceView {
    fn new(source: SourceRef, deleted: bool) -> Self {
        let SourceRef { id, name, url, project_id, project_name, jurisdictions } = source;
        let (jurisdiction_ids, jurisdiction_path) = jurisdictions.into_iter().map(|it| (it.id, it.name)).unzip();
        Self { id, name, url, project_id, project_name, jurisdiction_ids, jurisdiction_path, deleted }
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Ticket)]
pub(super) struct TicketView {
    id: TicketId,
    /// It runs from 1 in each organisation.
    number: u64,
    title: String,
    status: Status,
    priority: Priority,
    assignee: Option<Person>,
    #[schema(value_type = Option<String>, format = Date)]
    due_date: Option<Date>,
    /// It is unresolved, and its due date has passed in the organisation's time zone.
    overdue: bool,
    labels: Vec<String>,
    revision_id: RevisionId,
    /// The change in one line.
    summary: String,
    pub source: SourceView,
    comment_count: u32,
    created_at: Time,
    /// Null for a project's rule.
    created_by: Option<Person>,
    resolution: Option<Resolution>,
    version: u64,
}

impl TicketView {
    /// Sources and assignees go by their present names and places, where they still exist.
    pub(super) async fn all(
        platform: &Platform,
        tenant: &impl HasTenant,
        tickets: &[Stored<Ticket>],
        today: Date,
    ) -> Result<Vec<Self>> {
        let (ids, sources) = tickets.iter().map(|ticket| (ticket.id, ticket.source.id)).unzip();
        let assignees = tickets.iter().filter_map(|ticket| Some(ticket.assignee.as_ref()?.id)).collect();
        let (threads, sources, members) = futures::try_join!(
            platform.table().find_many::<Thread>(tenant, ids),
            lookup::sources(platform, tenant, sources),
            platform.table().find_many::<Member>(tenant, assignees)
        )?;
        let view = |stored: &Stored<Ticket>| {
            let (ticket, live) = (stored.draft(), sources.get(&stored.source.id));
            let present = |known: Person| members.get(&known.id).map_or(known, |member| Person::from(&**member));
            Self {
                id: ticket.id,
                number: ticket.number,
                overdue: stored.is_overdue(today),
                title: ticket.title,
                status: ticket.status,
                priority: ticket.priority,
                assignee: ticket.assignee.map(present),
                due_date: ticket.due_date,
                labels: ticket.labels,
                revision_id: ticket.revision_id,
                summary: ticket.summary,
                source: SourceView::new(live.cloned().unwrap_or(ticket.source), live.is_none()),
                comment_count: threads.get(&ticket.id).map_or(0, |thread| thread.comments),
                created_at: ticket.created_at,
                created_by: ticket.created_by,
                resolution: ticket.resolution,
                version: stored.version(),
            }
        };
        Ok(tickets.iter().map(view).collect())
    }

    pub(super) async fn one(platform: &Platform, tenant: &impl HasTenant, ticket: Stored<Ticket>) -> Result<Self> {
        Ok(Self::all(platform, tenant, &[ticket], today(platform, tenant).await?).await?.remove(0))
    }
}
