//! The work that tickets do by themselves: projects' rules, and reminders.

use lwd_platform::{
    Platform, Result,
    events::{RevisionChanged, RevisionSettled},
    retry_on_conflict,
    work::{Crew, Envelope, Handles},
};

use crate::{reminders::Reminder, rule};

struct Subscriber(Platform);

impl Handles<Reminder> for Subscriber {
    async fn handle(&self, message: &Envelope, reminder: Reminder) -> Result<()> {
        retry_on_conflict(|| reminder.send(&self.0, &message.tenant)).await
    }
}

impl Handles<RevisionChanged> for Subscriber {
    async fn handle(&self, message: &Envelope, event: RevisionChanged) -> Result<()> {
        // What is not worth an alert is not worth a ticket. A value that flips gets one when it has settled.
        if event.muted { Ok(()) } else { self.handle(message, RevisionSettled(event)).await }
    }
}

impl Handles<RevisionSettled> for Subscriber {
    async fn handle(&self, message: &Envelope, RevisionSettled(event): RevisionSettled) -> Result<()> {
        retry_on_conflict(|| rule::apply(&self.0, &message.tenant, &event)).await
    }
}

pub(crate) fn crew(platform: &Platform) -> Crew {
    Crew::default()
        .with::<Reminder>(Subscriber(platform.clone()))
        .with::<RevisionChanged>(Subscriber(platform.clone()))
        .with::<RevisionSettled>(Subscriber(platform.clone()))
}
