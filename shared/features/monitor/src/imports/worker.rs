//! Which message goes to which step.

use lwd_context::Context;
use lwd_platform::{
    Result,
    jobs::{Doing, FAULT},
    work::{Crew, Envelope, Handles},
};

use super::{
    adding::AddPart,
    export::ExportSources,
    import::{Import, Status},
    preview::ReadImport,
};

struct ImportWorker(Context);

impl Handles<ReadImport> for ImportWorker {
    async fn handle(&self, message: &Envelope, work: ReadImport) -> Result<()> {
        work.run(&self.0, message.tenant).await
    }

    async fn abandon(&self, message: &Envelope, work: ReadImport) -> Result<()> {
        let import = self.0.table().find::<Import>(&message.tenant, &work.import).await?;
        let Some(import) = import.filter(|import| import.status == Status::Reading) else { return Ok(()) };
        let failed = Import { status: Status::Failed, error: Some(FAULT.to_owned()), ..import.draft() };
        self.0.bookkeeping(&message.tenant).update(&import, &failed).commit().await
    }
}

impl Handles<AddPart> for ImportWorker {
    async fn handle(&self, _: &Envelope, work: AddPart) -> Result<()> {
        work.run(&self.0).await
    }

    async fn abandon(&self, _: &Envelope, work: AddPart) -> Result<()> {
        work.stop(&self.0, Some(FAULT)).await
    }
}

/// Its workers on the jobs queue.
pub fn job_workers(app: &Context) -> Crew {
    Crew::default()
        .with::<ReadImport>(ImportWorker(app.clone()))
        .with::<AddPart>(ImportWorker(app.clone()))
        .with::<ExportSources>(Doing(app.clone()))
}
