//! Finding tickets. Unresolved and resolved ones are indexed apart, so closed work never slows the daily lists.

use jiff::{ToSpan, civil::Date};
use lwd_monitor::lookup::JurisdictionId;
use lwd_platform::{
    Platform, ProjectId, Result,
    access::Caller,
    due::{Due, today},
    http::{Page, Paging, Search},
    triage::{Priority, wanted_assignee},
};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::{Status, Ticket, view::TicketView};

const SOON_IN_DAYS: i32 = 7;
/// That many of the largest tickets still fit in one response.
const LARGEST_PAGE: usize = 100;

#[derive(Clone, Copy, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum StatusFilter {
    /// Open, in progress or reopened.
    Unresolved,
    Open,
    InProgress,
    Resolved,
    Reopened,
}

#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum DueFilter {
    Overdue,
    Soon,
    None,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Filter {
    #[param(inline)]
    status: Option<StatusFilter>,
    /// A member's id, `me` or `none`.
    assignee: Option<String>,
    #[param(inline)]
    priority: Option<Priority>,
    project_id: Option<ProjectId>,
    /// It includes the jurisdictions under it.
    jurisdiction_id: Option<JurisdictionId>,
    /// `overdue`; `soon`, which is overdue or within 7 days; or `none`, for those without a date. The first two leave
    /// resolved tickets out.
    #[param(inline)]
    due: Option<DueFilter>,
    /// Due on this day or later.
    #[param(value_type = Option<String>, format = Date)]
    due_from: Option<Date>,
    /// Due on this day or earlier.
    #[param(value_type = Option<String>, format = Date)]
    due_to: Option<Date>,
    label: Option<String>,
}

impl Filter {
    fn keeps(&self, ticket: &Ticket, today: Date) -> bool {
        let status = self.status.is_none_or(|wanted| match wanted {
            StatusFilter::Unresolved => !ticket.is_resolved(),
            StatusFilter::Open => ticket.status == Status::Open,
            StatusFilter::InProgress => ticket.status == Status::InProgress,
            StatusFilter::Resolved => ticket.status == Status::Resolved,
            StatusFilter::Reopened => ticket.status == Status::Reopened,
        });
        let due = self.due.is_none_or(|wanted| match wanted {
            DueFilter::Overdue => ticket.is_overdue(today),
            DueFilter::Soon => {
                ticket.pending_date().is_some_and(|due| due <= today.saturating_add(SOON_IN_DAYS.days()))
            }
            DueFilter::None => ticket.due_date.is_none(),
        });
        let has_label = |wanted: &String| ticket.labels.iter().any(|it| it.to_lowercase() == wanted.to_lowercase());
        status
            && due
            && self.due_from.is_none_or(|first| ticket.due_date.is_some_and(|due| due >= first))
            && self.due_to.is_none_or(|last| ticket.due_date.is_some_and(|due| due <= last))
            && self.priority.is_none_or(|wanted| wanted == ticket.priority)
            && self.project_id.is_none_or(|wanted| wanted == ticket.source.project_id)
            && self.label.as_ref().is_none_or(has_label)
    }
}

fn matches(search: &Search, ticket: &Ticket) -> bool {
    let (number, source) = (format!("#{}", ticket.number), &ticket.source);
    let texts = [&number, &ticket.title, &ticket.summary, &source.name, &source.project_name].into_iter();
    let texts = (texts.chain(&ticket.labels))
        .chain(source.jurisdictions.iter().map(|jurisdiction| &jurisdiction.name))
        .chain(ticket.assignee.iter().map(|assignee| &assignee.name))
        .chain(ticket.resolution.iter().map(|resolution| &resolution.text));
    search.matches(texts.map(String::as_str))
}

pub(super) async fn find(
    platform: &Platform,
    caller: &Caller,
    paging: Paging,
    search: &Search,
    filter: &Filter,
) -> Result<Page<TicketView>> {
    let (assignee, today) = (wanted_assignee(caller, filter.assignee.as_deref())?, today(platform, caller).await?);
    let listing = &match (filter.status, filter.due) {
        (Some(StatusFilter::Resolved), _) => Ticket::resolved(platform, caller),
        (Some(_), _) | (_, Some(DueFilter::Overdue | DueFilter::Soon)) => Ticket::unresolved(platform, caller),
        (None, _) => Ticket::all(platform, caller),
    };
    let keep = |ticket: &Ticket| {
        let assigned = assignee.is_none_or(|wanted| wanted == ticket.assignee.as_ref().map(|person| person.id));
        assigned && filter.keeps(ticket, today) && matches(search, ticket)
    };
    // A source can be moved, so its jurisdiction is known only once it has been read.
    let read = |paging| async move {
        let page = listing.page_where(&paging, keep).await?;
        let mut views = TicketView::all(platform, caller, &page.items, today).await?;
        views.retain(|view| {
            filter.jurisdiction_id.iter().all(|id| view.source.jurisdiction_ids.contains(&id.to_string()))
        });
        Ok(page.with(views))
    };
    paging.at_most(LARGEST_PAGE).past_empty_pages(read).await
}
