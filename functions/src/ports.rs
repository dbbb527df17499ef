//! The adapters, set up from the variables in `template.yaml`. The linker drops the SDK of each that goes unnamed.

use std::sync::Arc;

use anyhow::Result;
use lwd_aws::{Aws, Bucket, Carriers, SecretIds, SecretsManager, Ses, UserPool, setting};
use lwd_platform::{
    Platform, Setup, SystemClock,
    ports::{BlobStore, Identity, Mailer, Secrets, Transport},
    table::Table,
    telemetry::{self, LogFormat},
    work::Queue,
};

/// The queues that a function reading or fetching a source sends to.
const PIPELINE: [Queue; 3] = [Queue::Fetch, Queue::Render, Queue::Extract];

pub(crate) fn address_of(queue: Queue) -> Result<String> {
    setting(match queue {
        Queue::Fetch => "LWD_FETCH_QUEUE",
        Queue::Render => "LWD_RENDER_QUEUE",
        Queue::Extract => "LWD_EXTRACT_QUEUE",
        Queue::Notify => "LWD_NOTIFY_QUEUE",
        Queue::Jobs => "LWD_JOBS_QUEUE",
        Queue::Events => "LWD_EVENT_BUS",
    })
}

/// The table, and the ports that a function has asked for.
pub struct Ports {
    pub(crate) aws: Aws,
    table: Table,
    transport: Option<Arc<dyn Transport>>,
    secrets: Option<Arc<dyn Secrets>>,
    blobs: Option<Arc<dyn BlobStore>>,
    mailer: Option<Arc<dyn Mailer>>,
    identity: Option<Arc<dyn Identity>>,
}

impl Ports {
    /// Starts the log, and opens the table.
    pub fn start() -> Result<Self> {
        telemetry::init(LogFormat::Json, "warn,lwd=info,requests=info,metrics=info");
        let aws = Aws::from_env()?;
        let table = aws.table(setting("LWD_TABLE")?);
        Ok(Self { aws, table, transport: None, secrets: None, blobs: None, mailer: None, identity: None })
    }

    /// Whichever secrets the template gives this function.
    pub fn secrets(self) -> Self {
        let [signing, sealing, model] =
            ["LWD_SECRET_SIGNING", "LWD_SECRET_SEALING", "LWD_SECRET_MODEL"].map(|name| setting(name).ok());
        let secrets = SecretsManager::new(&self.aws, SecretIds { signing, sealing, model }, Arc::new(SystemClock));
        Self { secrets: Some(Arc::new(secrets)), ..self }
    }

    /// S3.
    pub fn blobs(self) -> Result<Self> {
        Ok(Self { blobs: Some(Arc::new(Bucket::new(&self.aws, setting("LWD_BUCKET")?))), ..self })
    }

    /// SES.
    pub fn mailer(self) -> Result<Self> {
        let ses = Ses::new(&self.aws, &setting("LWD_MAIL_FROM")?, setting("LWD_MAIL_CONFIGURATION_SET")?);
        Ok(Self { mailer: Some(Arc::new(ses)), ..self })
    }

    /// Cognito.
    pub fn identity(self) -> Result<Self> {
        let pool = UserPool::new(&self.aws, setting("LWD_USER_POOL")?, setting("LWD_USER_POOL_CLIENT")?);
        Ok(Self { identity: Some(Arc::new(pool)), ..self })
    }

    fn carriers(&self, queues: &[Queue]) -> Result<Carriers> {
        let urls = queues.iter().map(|&queue| Ok((queue, address_of(queue)?))).collect::<Result<Vec<_>>>()?;
        Ok(Carriers::new(Arc::new(SystemClock)).with_queues(&self.aws, urls))
    }

    /// These SQS queues.
    pub fn queues(self, queues: &[Queue]) -> Result<Self> {
        Ok(Self { transport: Some(Arc::new(self.carriers(queues)?)), ..self })
    }

    /// These SQS queues, and the event bus.
    pub fn queues_and_bus(self, queues: &[Queue]) -> Result<Self> {
        let carriers = self.carriers(queues)?.with_bus(&self.aws, address_of(Queue::Events)?);
        Ok(Self { transport: Some(Arc::new(carriers)), ..self })
    }

    /// What the fetcher, the renderer and the extractor each need.
    pub fn pipeline(self) -> Result<Self> {
        self.secrets().blobs()?.queues_and_bus(&PIPELINE)
    }

    /// The platform of a function that is not behind the API.
    pub fn platform(&self) -> Result<Platform> {
        Ok(self.platform_at(&setting("LWD_PUBLIC_URL")?))
    }

    pub(crate) fn platform_at(&self, public_url: &str) -> Platform {
        Platform::new(Setup {
            transport: self.transport.clone(),
            secrets: self.secrets.clone(),
            blobs: self.blobs.clone(),
            mailer: self.mailer.clone(),
            identity: self.identity.clone(),
            ..Setup::new(self.table.clone(), public_url)
        })
    }
}
