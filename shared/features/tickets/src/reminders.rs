//! The reminder that a ticket is nearly due. A timer cannot be called off, so it looks whether it is still wanted.

use jiff::civil::Date;
use lwd_monitor::lookup;
use lwd_platform::access::Person;
use lwd_platform::{
    Platform, Result, TicketId, UserId,
    access::{InWorkspace, Tenant},
    due::pending_time,
    events::TicketDue,
    organisation::Organisation,
    table::{Key, Record},
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};

use crate::{Ticket, timeline::Thread};

/// The work, and once it is done, the record that keeps it from being done again.
#[derive(Serialize, Deserialize)]
pub(crate) struct Reminder {
    pub ticket_id: TicketId,
    pub due_date: Date,
}

impl Work for Reminder {
    const KIND: &'static str = "reminder.due";
    const QUEUE: Queue = Queue::Notify;
}

impl Record for Reminder {
    const KIND: &'static str = "reminder";
    type Level = InWorkspace;
    type Id = (TicketId, Date);

    fn id(&self) -> Self::Id {
        (self.ticket_id, self.due_date)
    }

    fn key((ticket, date): &Self::Id) -> Key {
        Key::new(Ticket::partition(*ticket), format!("REMINDED#{date}"))
    }
}

/// The assignee. Without one, those who take part in the ticket and those who watch its project.
async fn recipients(platform: &Platform, tenant: &Tenant, ticket: &Ticket) -> Result<Vec<UserId>> {
    if let Some(assignee) = &ticket.assignee
        && Person::with_access(platform, tenant, assignee.id).await?.is_some()
    {
        return Ok(vec![assignee.id]);
    }
    let mut everyone = Thread::load(platform, tenant, ticket.id).await?.1.members(ticket);
    everyone.extend(lookup::watchers(platform, tenant, ticket.source.project_id).await?);
    Ok(everyone.into_iter().collect())
}

impl Reminder {
    pub(crate) async fn send(&self, platform: &Platform, tenant: &Tenant) -> Result<()> {
        let (table, id) = (platform.table(), self.id());
        let (ticket, organisation, sent) = futures::try_join!(
            table.find::<Ticket>(tenant, &self.ticket_id),
            table.find::<Organisation>(tenant, &()),
            table.find::<Self>(tenant, &id)
        )?;
        let ticket = ticket.filter(|ticket| ticket.due_date == Some(self.due_date) && !ticket.is_resolved());
        let organisation = organisation.filter(|organisation| organisation.is_active());
        let (Some(ticket), Some(organisation), None) = (ticket, organisation, sent) else { return Ok(()) };
        // The organisation has moved to a time zone further west.
        if let Some(at) = pending_time(platform, &organisation.zone(), self.due_date) {
            return platform.bookkeeping(tenant).enqueue_at(self, at).commit().await;
        }
        let recipients = recipients(platform, tenant, &ticket).await?;
        let due = TicketDue { ticket: ticket.reference(), due_date: self.due_date.to_string(), recipients };
        platform.bookkeeping(tenant).rely_on(&ticket).create(self).enqueue(&due).commit().await
    }
}
