//! The reminder that a matter is nearly due. A timer cannot be called off, so it looks whether it is still wanted.

use jiff::civil::Date;
use lwd_platform::{
    MatterId, Platform, Result,
    access::{InWorkspace, Tenant},
    due::pending_time,
    events::MatterDue,
    retry_on_conflict,
    table::{Key, Record},
    work::{Crew, Envelope, Handles, Queue, Work},
};
use serde::{Deserialize, Serialize};

use super::{Matter, Status};

/// The work, and once it is done, the record that keeps it from being done again.
#[derive(Serialize, Deserialize)]
pub(super) struct Reminder {
    pub matter_id: MatterId,
    pub due_date: Date,
}

impl Work for Reminder {
    const KIND: &'static str = "reminder.matter";
    const QUEUE: Queue = Queue::Notify;
}

impl Record for Reminder {
    const KIND: &'static str = "matter reminder";
    type Level = InWorkspace;
    type Id = (MatterId, Date);

    fn id(&self) -> Self::Id {
        (self.matter_id, self.due_date)
    }

    fn key((matter, date): &Self::Id) -> Key {
        Key::new(Matter::partition(*matter), format!("REMINDED#{date}"))
    }
}

impl Reminder {
    async fn send(&self, platform: &Platform, tenant: &Tenant) -> Result<()> {
        let matter = platform.table().find::<Matter>(tenant, &self.matter_id).await?;
        let matter = matter.filter(|matter| matter.due_date == Some(self.due_date) && matter.status != Status::Closed);
        let (Some(matter), None) = (matter, platform.table().find::<Self>(tenant, &self.id()).await?) else {
            return Ok(());
        };
        // The organisation has moved to a time zone further west.
        if let Some(at) = pending_time(platform, &platform.organisation(tenant).await?.zone(), self.due_date) {
            return platform.bookkeeping(tenant).enqueue_at(self, at).commit().await;
        }
        let people = if matter.admits(matter.owner()) { vec![matter.owner()] } else { matter.restricted_to.clone() };
        let due = MatterDue(matter.news(format!("A matter is due on {}", self.due_date.strftime("%-d %B %Y")), people));
        platform.bookkeeping(tenant).rely_on(&matter).create(self).enqueue(&due).commit().await
    }
}

struct Reminding(Platform);

impl Handles<Reminder> for Reminding {
    async fn handle(&self, message: &Envelope, reminder: Reminder) -> Result<()> {
        retry_on_conflict(|| reminder.send(&self.0, &message.tenant)).await
    }
}

pub(crate) fn crew(platform: &Platform) -> Crew {
    Crew::default().with::<Reminder>(Reminding(platform.clone()))
}
