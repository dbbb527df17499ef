//! Making a ticket, for a person or for a project's rule.

use jiff::civil::Date;
use lwd_monitor::lookup::{Candidate, Severity, TicketLink};
use lwd_platform::{
    Error, Platform, Result, TicketId,
    access::{HasTenant, Person},
    events::TicketCreated,
    numbers::{NextNumber, Numbered},
    table::Stored,
    triage::Priority,
    validate::{one_line, shorten},
};

use super::{Status, Ticket, edit::announce_edit};
use crate::timeline::{Entry, Event};

const MOST_FOR_A_CHANGE: usize = 50;
const LONGEST_TITLE: usize = 200;

impl Numbered for Ticket {
    const COUNTER: (&'static str, &'static str) = ("last ticket number", "TICKET_NUMBERS");
}

/// What a ticket starts with, already checked. The change supplies a missing title or priority.
#[derive(Clone)]
pub(crate) struct Draft {
    pub title: Option<String>,
    pub priority: Option<Priority>,
    pub assignee: Option<Person>,
    pub due_date: Option<Date>,
    pub labels: Vec<String>,
    pub created_by: Option<Person>,
}

impl Draft {
    fn into_ticket(self, platform: &Platform, change: &Candidate, number: u64) -> Ticket {
        let Candidate { finding, source, .. } = change;
        let summary = finding.summary.clone().unwrap_or_else(|| match finding.was_change_detected {
            true => format!("{} has changed", source.name),
            false => format!("A reading of {}", source.name),
        });
        let by_severity = match finding.severity {
            Some(Severity::High) => Priority::High,
            Some(Severity::Low) => Priority::Low,
            Some(Severity::Medium) | None => Priority::Medium,
        };
        Ticket {
            id: TicketId::generate(),
            number,
            title: self.title.unwrap_or_else(|| shorten(&one_line(&summary), LONGEST_TITLE)),
            status: Status::Open,
            priority: self.priority.unwrap_or(by_severity),
            assignee: self.assignee,
            due_date: self.due_date,
            labels: self.labels,
            revision_id: finding.revision_id,
            source: source.clone(),
            summary,
            created_at: platform.now(),
            created_by: self.created_by,
            resolution: None,
        }
    }
}

/// It can lose a race: load the change afresh to try once more.
pub(crate) async fn open(
    platform: &Platform,
    who: &impl HasTenant,
    from: &Candidate,
    draft: Draft,
) -> Result<Stored<Ticket>> {
    if from.tickets().len() >= MOST_FOR_A_CHANGE {
        return Err(Error::conflict(format!("One change can have at most {MOST_FOR_A_CHANGE} tickets.")));
    }
    let next = NextNumber::<Ticket>::read(platform, who).await?;
    let number = next.get();
    let ticket = draft.into_ticket(platform, from, number);
    let author = ticket.created_by.as_ref();

    let change = next
        .take(platform.change(who, "ticket.created", ticket.id))
        .create(&ticket)
        .create(&Entry::event(platform, ticket.id, author, Event::Created))
        .enqueue(&TicketCreated { ticket: ticket.reference() });
    let change = from.link(change, TicketLink { id: ticket.id, number, title: ticket.title.clone() });
    let blank = Ticket { assignee: None, due_date: None, ..ticket.clone() };
    announce_edit(platform, who, change, author, &blank, &ticket).await?.commit().await?;
    Ok(Stored::first(ticket))
}
