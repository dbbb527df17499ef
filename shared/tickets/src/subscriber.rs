//! The work that tickets do by themselves: projects' rules, and reminders.

use async_trait::async_trait;
use lwd_platform::{
    Platform, Result,
    events::{RevisionChanged, RevisionSettled},
    retry_on_conflict,
    work::{Envelope, Work, Worker},
};

use crate::{reminders::Reminder, rule};

pub(crate) struct Subscriber(pub Platform);

#[async_trait]
impl Worker for Subscriber {
    fn takes(&self, kind: &str) -> bool {
        [RevisionChanged::KIND, RevisionSettled::KIND, Reminder::KIND].contains(&kind)
    }

    async fn handle(&self, message: &Envelope) -> Result<()> {
        let (platform, tenant) = (&self.0, &message.tenant);
        if let Some(reminder) = message.open::<Reminder>()? {
            return retry_on_conflict(|| reminder.send(platform, tenant)).await;
        }
        // What is not worth an alert is not worth a ticket. A value that flips gets one when it has settled.
        let changed = message.open::<RevisionChanged>()?.filter(|event| !event.muted);
        match changed.or(message.open::<RevisionSettled>()?.map(|settled| settled.0)) {
            Some(event) => retry_on_conflict(|| rule::apply(platform, tenant, &event)).await,
            None => Ok(()),
        }
    }
}
