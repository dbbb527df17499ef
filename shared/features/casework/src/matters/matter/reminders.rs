//! The reminder that a matter is nearly due.

use jiff::civil::Date;
use lwd_platform::{MatterId, Platform, Result, access::Tenant, due::Due, events::MatterDue};

use super::{Matter, Status};

impl Due for Matter {
    const REMINDER: (&'static str, &'static str) = ("reminder.matter", "matter reminder");
    type Notice = MatterDue;

    fn partition(id: MatterId) -> String {
        id.partition()
    }

    fn pending_date(&self) -> Option<Date> {
        self.due_date.filter(|_| self.status != Status::Closed)
    }

    async fn notice(&self, _: &Platform, _: &Tenant, date: Date) -> Result<MatterDue> {
        let people = if self.admits(self.owner()) { vec![self.owner()] } else { self.restricted_to.clone() };
        Ok(MatterDue(self.news(format!("A matter is due on {}", date.strftime("%-d %B %Y")), people)))
    }
}
