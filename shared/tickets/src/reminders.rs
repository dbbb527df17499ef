//! The reminder that a ticket is nearly due. A timer cannot be called off, so it looks whether it is still wanted.

use jiff::{civil::Date, tz::TimeZone};
use lwd_monitor::lookup;
use lwd_platform::{
    Platform, Result, TicketId, Time, UserId,
    access::{HasTenant, InWorkspace, Tenant},
    events::TicketDue,
    organisation::Organisation,
    table::{Change, Key, Record},
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};

use crate::{Person, Ticket, timeline::Thread};

const HOUR: i8 = 9;

/// The work, and once it is done, the record that keeps it from being done again.
#[derive(Serialize, Deserialize)]
pub(crate) struct Reminder {
    ticket_id: TicketId,
    due_date: Date,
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

/// The morning of the day before, if that is still to come.
fn pending_time(platform: &Platform, zone: &TimeZone, due_date: Date) -> Option<Time> {
    let morning = due_date.yesterday().ok()?.at(HOUR, 0, 0, 0).to_zoned_datetime(zone.clone()).ok()?;
    Some(Time::from(morning.timestamp())).filter(|at| *at > platform.now())
}

/// A date that is nearer than that is told of at once, and one that has passed is not.
pub(crate) fn schedule<'a, S: HasTenant>(
    platform: &Platform,
    change: Change<'a, S>,
    zone: &TimeZone,
    ticket_id: TicketId,
    due_date: Date,
) -> Change<'a, S> {
    let reminder = Reminder { ticket_id, due_date };
    match pending_time(platform, zone, due_date) {
        Some(at) => change.enqueue_at(&reminder, at),
        None if due_date >= platform.now().timestamp().to_zoned_datetime(zone.clone()).date() => {
            change.enqueue(&reminder)
        }
        None => change,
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
