//! Which message goes to which step.

use lwd_context::Context;
use lwd_platform::{
    Result,
    work::{Crew, Envelope, Handles},
};

use crate::imports::{
    adding::AddPart,
    export::ExportSources,
    import::{Import, Status},
    preview::ReadImport,
};

const FAULT: &str = "This could not be finished, because of a fault on our side. It has been logged.";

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

impl Handles<ExportSources> for ImportWorker {
    async fn handle(&self, message: &Envelope, work: ExportSources) -> Result<()> {
        work.run(&self.0, message.tenant).await
    }

    async fn abandon(&self, message: &Envelope, work: ExportSources) -> Result<()> {
        self.0.fail_job(&message.tenant, work.job, FAULT).await
    }
}

pub(crate) fn crew(app: &Context) -> Crew {
    Crew::default()
        .with::<ReadImport>(ImportWorker(app.clone()))
        .with::<AddPart>(ImportWorker(app.clone()))
        .with::<ExportSources>(ImportWorker(app.clone()))
}
