//! Work of any length, done a minute at a time so that it fits a function and lets other work through.

use std::time::Duration;

use lwd_platform::{
    ErrorKind, JobId, Platform, Result, Time,
    access::Tenant,
    organisation::{Organisation, OrganisationStatus},
    work::{Envelope, Handles, Work},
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

/// Work that is dropped once its organisation is being deleted.
pub(crate) trait Task: Work + Send + Sync + 'static {
    fn run(self, platform: &Platform, tenant: Tenant) -> impl Future<Output = Result<()>> + Send;

    /// The job that fails with it.
    fn job(&self) -> Option<JobId> {
        None
    }
}

pub(crate) struct Doing(pub Platform);

impl<T: Task> Handles<T> for Doing {
    async fn handle(&self, message: &Envelope, task: T) -> Result<()> {
        let (platform, tenant) = (&self.0, message.tenant);
        let organisation = platform.table().find::<Organisation>(&tenant, &()).await?;
        if organisation.is_none_or(|found| found.status == OrganisationStatus::Closing) {
            return Ok(());
        }
        task.run(platform, tenant).await
    }

    async fn abandon(&self, message: &Envelope, task: T) -> Result<()> {
        let Some(job) = task.job() else { return Ok(()) };
        let reason = "This could not be finished, because of a fault on our side. It has been logged.";
        self.0.fail_job(&message.tenant, job, reason).await
    }
}
