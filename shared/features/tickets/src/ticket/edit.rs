//! Editing a ticket, and everything that follows from an edit.

use jiff::civil::Date;
use lwd_platform::{
    Error, Platform, Result, UserId,
    access::{Caller, HasTenant, Person},
    due::{self, checked_due_date},
    events::{TicketAssigned, TicketReopened, TicketResolved},
    indexing::Indexed,
    rules,
    table::Change,
    triage::Priority,
    validate::nullable,
};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{Resolution, Status, Ticket, checked_labels};
use crate::timeline::{Entry, Event};

#[derive(Deserialize, ToSchema)]
pub(super) struct TicketEdit {
    /// The version that you edited. If it is no longer the latest, the answer is 409.
    pub version: u64,
    #[serde(default, with = "rules::Name")]
    title: Option<String>,
    priority: Option<Priority>,
    #[serde(default, deserialize_with = "nullable")]
    #[schema(value_type = Option<String>)]
    assignee_id: Option<Option<UserId>>,
    #[serde(default, deserialize_with = "nullable")]
    #[schema(value_type = Option<String>, format = Date)]
    due_date: Option<Option<Date>>,
    labels: Option<Vec<String>>,
    status: Option<Status>,
    /// What was decided, in at most 5,000 characters. It goes with the status `resolved`, which needs it.
    #[serde(default, with = "rules::Text::<5_000>")]
    resolution: Option<String>,
}

impl TicketEdit {
    pub(super) async fn apply(&self, platform: &Platform, caller: &Caller, old: &Ticket) -> Result<Ticket> {
        let assignee = match self.assignee_id {
            Some(id) if id != old.assignee.as_ref().map(|known| known.id) => {
                Person::assignee(platform, caller, id).await?
            }
            _ => old.assignee.clone(),
        };
        let status = match (old.status, self.status.unwrap_or(old.status)) {
            (Status::Resolved, Status::Open) => Status::Reopened,
            (Status::Open | Status::InProgress, Status::Reopened) => {
                return Err(Error::invalid("status", "Only a resolved ticket can be reopened."));
            }
            (_, status) => status,
        };
        Ok(Ticket {
            title: self.title.as_ref().unwrap_or(&old.title).clone(),
            priority: self.priority.unwrap_or(old.priority),
            due_date: checked_due_date(self.due_date.unwrap_or(old.due_date))?,
            labels: checked_labels(self.labels.as_ref().unwrap_or(&old.labels))?,
            resolution: self.resolution(platform, caller, old, status)?,
            assignee,
            status,
            ..old.clone()
        })
    }

    fn resolution(
        &self,
        platform: &Platform,
        caller: &Caller,
        old: &Ticket,
        status: Status,
    ) -> Result<Option<Resolution>> {
        let text = self.resolution.clone().unwrap_or_default();
        let refuse = |message| Err(Error::invalid("resolution", message));
        match (status == Status::Resolved, &old.resolution) {
            (false, _) if text.is_empty() => Ok(None),
            (false, _) => refuse("A resolution goes with the status resolved."),
            (true, None) if text.is_empty() => refuse("Say what was decided."),
            (true, None) => Ok(Some(Resolution { text, at: platform.now(), by: Person::from(&caller.member) })),
            (true, Some(stated)) if text.is_empty() || text == stated.text => Ok(Some(stated.clone())),
            (true, Some(_)) => refuse("Reopen the ticket to state another resolution."),
        }
    }
}

/// The name of an edit in the audit trail.
pub(super) fn action(old: &Ticket, new: &Ticket) -> &'static str {
    match (old.is_resolved(), new.is_resolved()) {
        (false, true) => "ticket.resolved",
        (true, false) => "ticket.reopened",
        _ => "ticket.updated",
    }
}

fn events(old: &Ticket, new: &Ticket) -> Vec<Event> {
    let missing_from = |labels: &[String], others: &[String]| -> Vec<String> {
        labels.iter().filter(|label| !others.contains(label)).cloned().collect()
    };
    let (added, removed) = (missing_from(&new.labels, &old.labels), missing_from(&old.labels, &new.labels));
    let reopened = old.is_resolved() && !new.is_resolved();
    let moved = old.status != new.status && matches!(new.status, Status::Open | Status::InProgress);
    let resolved = new.resolution.as_ref().filter(|_| !old.is_resolved());
    let events = [
        reopened.then_some(Event::Reopened),
        (old.title != new.title).then(|| Event::Renamed { from: old.title.clone(), to: new.title.clone() }),
        (old.priority != new.priority).then_some(Event::Prioritised { from: old.priority, to: new.priority }),
        (old.assignee != new.assignee).then(|| Event::Assigned { to: new.assignee.clone() }),
        (old.due_date != new.due_date).then_some(Event::Scheduled { to: new.due_date }),
        (added.len() + removed.len() > 0).then_some(Event::Labelled { added, removed }),
        moved.then_some(Event::Moved { to: new.status }),
        resolved.map(|resolution| Event::Resolved { resolution: resolution.text.clone() }),
    ];
    events.into_iter().flatten().collect()
}

/// Adds an edit's timeline entries, its events and its reminder to its transaction.
pub(super) async fn announce_edit<'a, S: HasTenant>(
    platform: &Platform,
    who: &S,
    mut change: Change<'a, S>,
    by: Option<&Person>,
    old: &Ticket,
    new: &Ticket,
) -> Result<Change<'a, S>> {
    change = change.reindex(Indexed::Ticket(new.id));
    for event in events(old, new) {
        change = change.create(&Entry::event(platform, new.id, by, event));
    }
    let is_news = |to: &&Person| old.assignee.as_ref() != Some(to) && by.is_none_or(|by| by.id != to.id);
    if let Some(to) = new.assignee.as_ref().filter(is_news) {
        let by = by.map(|by| by.name.clone());
        change = change.enqueue(&TicketAssigned { ticket: new.reference(), assignee: to.id, by });
    }
    change = match (&old.resolution, &new.resolution) {
        (None, Some(Resolution { text, at, .. })) => {
            change.enqueue(&TicketResolved { ticket: new.reference(), resolution: text.clone(), resolved_at: *at })
        }
        (Some(undone), None) => change.enqueue(&TicketReopened { ticket: new.reference(), resolved_at: undone.at }),
        _ => change,
    };
    due::remind(platform, who, change, old, new).await
}
