//! The reminder that a ticket is nearly due.

use jiff::civil::Date;
use lwd_monitor::lookup;
use lwd_platform::{
    Platform, Result, UserId,
    access::{Person, Tenant},
    due::Due,
    events::TicketDue,
};

use crate::{Ticket, timeline::Thread};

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

impl Due for Ticket {
    const REMINDER: (&'static str, &'static str) = ("reminder.due", "reminder");
    type Notice = TicketDue;

    fn pending_date(&self) -> Option<Date> {
        self.due_date.filter(|_| !self.is_resolved())
    }

    async fn notice(&self, platform: &Platform, tenant: &Tenant, date: Date) -> Result<TicketDue> {
        let recipients = recipients(platform, tenant, self).await?;
        Ok(TicketDue { ticket: self.reference(), due_date: date.to_string(), recipients })
    }
}
