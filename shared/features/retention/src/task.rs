//! Work of any length, done a minute at a time so that it fits a function and lets other work through.

use std::time::Duration;

pub(crate) use lwd_platform::jobs::Task;
use lwd_platform::{
    ErrorKind, Platform, Result, Time,
    access::Tenant,
    jobs::Doing,
    organisation::{Organisation, OrganisationStatus},
    work::{Envelope, Handles},
};

const SHIFT: Duration = Duration::from_mins(1);

/// The time that one message may take. What is left goes to the next.
pub(crate) struct Shift<'a>(&'a Platform, Time);

impl<'a> Shift<'a> {
    pub fn begin(platform: &'a Platform) -> Self {
        Self(platform, platform.now() + SHIFT)
    }

    pub fn is_over(&self) -> bool {
        self.0.now() >= self.1
    }
}

/// For the commit that hands work on. If it lost a race, a second delivery of the message has handed it on already.
pub(crate) fn unless_overtaken(committed: Result<()>) -> Result<()> {
    committed.or_else(|error| if error.kind() == ErrorKind::Raced { Ok(()) } else { Err(error) })
}

pub(crate) async fn is_open(platform: &Platform, tenant: Tenant) -> Result<bool> {
    let organisation = platform.table().find::<Organisation>(&tenant, &()).await?;
    Ok(organisation.is_some_and(|found| found.status != OrganisationStatus::Closing))
}

/// Drops the tasks of an organisation that is being deleted.
pub(crate) struct WhileOpen(pub Platform);

impl<T: Task> Handles<T> for WhileOpen {
    async fn handle(&self, message: &Envelope, task: T) -> Result<()> {
        if is_open(&self.0, message.tenant).await? { Doing(self.0.clone()).handle(message, task).await } else { Ok(()) }
    }

    async fn abandon(&self, message: &Envelope, task: T) -> Result<()> {
        Doing(self.0.clone()).abandon(message, task).await
    }
}
