//! The routes for a ticket itself.

use axum::{extract::State, http::StatusCode};
use jiff::civil::Date;
use lwd_monitor::lookup::{self, Candidate, Change, Finding};
use lwd_platform::{
    Platform, Result, RevisionId, TicketId, UserId,
    access::{Allowed, EditTickets, Person, ReadTickets},
    due::checked_due_date,
    http::{Json, Page, Paging, Path, Query, Search},
    retry_on_conflict,
    triage::Priority,
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{
    Draft, Ticket, checked_labels,
    edit::{TicketEdit, action, announce_edit},
    list::{self, Filter},
    open,
    view::TicketView,
};
use crate::guest::letters;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(list_tickets, create_ticket))
        .routes(routes!(get_ticket, update_ticket))
        .routes(routes!(get_ticket_change))
}

#[derive(Deserialize, ToSchema)]
struct NewTicket {
    revision_id: RevisionId,
    /// By default, the change's summary.
    title: Option<String>,
    /// By default, that of the change's severity.
    priority: Option<Priority>,
    assignee_id: Option<UserId>,
    #[schema(value_type = Option<String>, format = Date)]
    due_date: Option<Date>,
    labels: Option<Vec<String>>,
}

/// List tickets, at most 100 a page: the newest first, unresolved ones by due date, resolved ones by their resolution.
#[utoipa::path(get, path = "/tickets", params(Paging, Search, Filter), responses((status = 200, body = Page<TicketView>)))]
async fn list_tickets(
    caller: Allowed<ReadTickets>,
    State(platform): State<Platform>,
    Query(paging): Query<Paging>,
    Query(search): Query<Search>,
    Query(filter): Query<Filter>,
) -> Result<Json<Page<TicketView>>> {
    list::find(&platform, &caller, paging, &search, &filter).await.map(Json)
}

/// Make a ticket from a revision.
#[utoipa::path(post, path = "/tickets", responses(
    (status = 201, body = TicketView),
    (status = 200, body = TicketView, description = "No title was given, and the revision has this ticket already"),
))]
async fn create_ticket(
    caller: Allowed<EditTickets>,
    State(platform): State<Platform>,
    Json(body): Json<NewTicket>,
) -> Result<(StatusCode, Json<TicketView>)> {
    let outcome = retry_on_conflict(|| async {
        let change = Candidate::load(&platform, &caller, body.revision_id).await?;
        let title = body.title.as_deref().filter(|title| !title.trim().is_empty());
        let draft = Draft {
            title: title.map(|title| validate::name("title", title)).transpose()?,
            priority: body.priority,
            assignee: Person::assignee(&platform, &caller, body.assignee_id).await?,
            due_date: checked_due_date(body.due_date)?,
            labels: checked_labels(body.labels.as_deref().unwrap_or_default())?,
            created_by: Some(Person::from(&caller.member)),
        };
        Ok(match change.tickets().first().filter(|_| draft.title.is_none()) {
            Some(known) => (StatusCode::OK, platform.table().get::<Ticket>(&caller, &known.id).await?),
            None => (StatusCode::CREATED, open(&platform, &caller, &change, draft).await?),
        })
    });
    let (status, ticket) = outcome.await?;
    Ok((status, Json(TicketView::one(&platform, &caller, ticket).await?)))
}

/// Read a ticket.
#[utoipa::path(get, path = "/tickets/{id}", responses((status = 200, body = TicketView)))]
async fn get_ticket(
    caller: Allowed<ReadTickets>,
    State(platform): State<Platform>,
    Path(id): Path<TicketId>,
) -> Result<Json<TicketView>> {
    TicketView::one(&platform, &caller, platform.table().get(&caller, &id).await?).await.map(Json)
}

/// Edit, assign, resolve or reopen a ticket.
#[utoipa::path(patch, path = "/tickets/{id}", responses((status = 200, body = TicketView)))]
async fn update_ticket(
    caller: Allowed<EditTickets>,
    State(platform): State<Platform>,
    Path(id): Path<TicketId>,
    Json(edit): Json<TicketEdit>,
) -> Result<Json<TicketView>> {
    let ticket = retry_on_conflict(|| async {
        let old = platform.table().get::<Ticket>(&caller, &id).await?;
        old.expect_version(Some(edit.version))?;
        let new = edit.apply(&platform, &caller, &old).await?;
        if new == *old {
            return Ok(old);
        }
        let by = Person::from(&caller.member);
        let change = platform.change(&caller, action(&old, &new), id).update(&old, &new);
        let mut change = announce_edit(&platform, &caller, change, Some(&by), &old, &new).await?;
        if new.is_resolved() && !old.is_resolved() {
            change =
                letters::of_resolution(&platform, &caller, &new).await?.iter().fold(change, |it, to| it.enqueue(to));
        }
        change.commit().await.map(|()| old.followed_by(new))
    });
    TicketView::one(&platform, &caller, ticket.await?).await.map(Json)
}

#[derive(Serialize, ToSchema)]
struct TicketChange {
    #[serde(flatten)]
    finding: Finding,
    /// The first 500 of `change_count`.
    changes: Vec<Change>,
}

/// Read the change that a ticket was made from. It outlasts its source.
#[utoipa::path(get, path = "/tickets/{id}/change", responses((status = 200, body = TicketChange)))]
async fn get_ticket_change(
    caller: Allowed<ReadTickets>,
    State(platform): State<Platform>,
    Path(id): Path<TicketId>,
) -> Result<Json<TicketChange>> {
    let ticket = platform.table().get::<Ticket>(&caller, &id).await?;
    let (finding, changes) = lookup::finding(&platform, &caller, ticket.revision_id).await?;
    Ok(Json(TicketChange { finding, changes }))
}
