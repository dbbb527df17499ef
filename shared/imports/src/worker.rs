//! Which message goes to which step.

use async_trait::async_trait;
use lwd_monitor::Monitor;
use lwd_platform::{
    Result,
    work::{Envelope, Work, Worker},
};

use crate::{
    adding::AddPart,
    export::ExportSources,
    import::{Import, Status},
    preview::ReadImport,
};

const FAULT: &str = "This could not be finished, because of a fault on our side. It has been logged.";

pub(crate) struct ImportWorker(pub Monitor);

#[async_trait]
impl Worker for ImportWorker {
    fn takes(&self, kind: &str) -> bool {
        [ReadImport::KIND, AddPart::KIND, ExportSources::KIND].contains(&kind)
    }

    async fn handle(&self, message: &Envelope) -> Result<()> {
        let (app, tenant) = (&self.0, message.tenant);
        if let Some(work) = message.open::<ReadImport>()? {
            work.run(app, tenant).await
        } else if let Some(work) = message.open::<AddPart>()? {
            work.run(app).await
        } else if let Some(work) = message.open::<ExportSources>()? {
            work.run(app, tenant).await
        } else {
            Err(message.unknown())
        }
    }

    async fn abandon(&self, message: &Envelope) -> Result<()> {
        let (app, tenant) = (&self.0, &message.tenant);
        if let Some(work) = message.open::<AddPart>()? {
            work.stop(app, Some(FAULT)).await
        } else if let Some(work) = message.open::<ExportSources>()? {
            app.fail_job(tenant, work.job, FAULT).await
        } else if let Some(work) = message.open::<ReadImport>()?
            && let Some(import) = app.table().find::<Import>(tenant, &work.import).await?
            && import.status == Status::Reading
        {
            let failed = Import { status: Status::Failed, error: Some(FAULT.to_owned()), ..import.draft() };
            app.bookkeeping(tenant).update(&import, &failed).commit().await
        } else {
            Ok(())
        }
    }
}
