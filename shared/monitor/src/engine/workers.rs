//! Which message goes to which step.

use async_trait::async_trait;
use lwd_browser::Browser;
use lwd_fetch::Fetcher;
use lwd_platform::{
    Result,
    access::Tenant,
    work::{Envelope, Worker},
};

use super::{Extract, Fetch, FollowLinks, Render, Visitor, conclusion::give_up, extractor::extract, fetcher::fetch};
use crate::{
    Monitor,
    facts::ExportFacts,
    previews::{FetchPreview, Preview, ReadPreview, RenderPreview},
};

/// Handles the fetch queue.
pub struct FetchWorker(Monitor, Fetcher);

/// Handles the render queue.
pub struct RenderWorker(Monitor, Browser);

/// Handles the extract queue. Its binary's `main` begins with `lwd_analysis::serve_reader_if_child()`.
pub struct ExtractWorker(Monitor);

impl FetchWorker {
    pub fn new(app: Monitor) -> anyhow::Result<Self> {
        let fetcher = Fetcher::new(app.guard.clone(), app.settings.proxy.as_deref())?;
        Ok(Self(app, fetcher))
    }
}

impl RenderWorker {
    pub fn new(app: Monitor) -> Self {
        let browser = Browser::from_env(app.guard.clone(), app.settings.proxy.as_deref());
        Self(app, browser)
    }
}

impl ExtractWorker {
    pub fn new(app: Monitor) -> Self {
        Self(app)
    }
}

const FAULT: &str = "This could not be finished, because of a fault on our side. It has been logged.";

/// What a message on the fetch or the render queue asks for. The two differ only in who visits.
enum Errand {
    Check(Fetch),
    Preview(Box<Preview>),
}

impl Errand {
    fn of(message: &Envelope) -> Result<Self> {
        if let Some(work) = message.open()?.or(message.open()?.map(|Render(work)| work)) {
            return Ok(Self::Check(work));
        }
        let preview = message.open()?.map(|FetchPreview(it)| it).or(message.open()?.map(|RenderPreview(it)| it));
        Ok(Self::Preview(Box::new(preview.ok_or_else(|| message.unknown())?)))
    }

    async fn run(self, app: &Monitor, tenant: Tenant, visitor: &impl Visitor) -> Result<()> {
        match self {
            Self::Check(work) => fetch(app, tenant, work, visitor).await,
            Self::Preview(preview) => preview.visit(app, tenant, visitor).await,
        }
    }

    async fn give_up(self, app: &Monitor, tenant: Tenant) -> Result<()> {
        match self {
            Self::Check(work) => give_up(app, tenant, work, FAULT).await,
            Self::Preview(preview) => app.fail_job(&tenant, preview.job, FAULT).await,
        }
    }
}

#[async_trait]
impl Worker for FetchWorker {
    async fn handle(&self, message: &Envelope) -> Result<()> {
        Errand::of(message)?.run(&self.0, message.tenant, &self.1).await
    }

    async fn abandon(&self, message: &Envelope) -> Result<()> {
        Errand::of(message)?.give_up(&self.0, message.tenant).await
    }
}

#[async_trait]
impl Worker for RenderWorker {
    async fn handle(&self, message: &Envelope) -> Result<()> {
        Errand::of(message)?.run(&self.0, message.tenant, &self.1).await
    }

    async fn abandon(&self, message: &Envelope) -> Result<()> {
        Errand::of(message)?.give_up(&self.0, message.tenant).await
    }
}

#[async_trait]
impl Worker for ExtractWorker {
    async fn handle(&self, message: &Envelope) -> Result<()> {
        let (app, tenant) = (&self.0, message.tenant);
        if let Some(work) = message.open::<Extract>()? {
            extract(app, tenant, &work).await
        } else if let Some(work) = message.open::<FollowLinks>()? {
            work.run(app, tenant).await
        } else if let Some(work) = message.open::<ReadPreview>()? {
            work.run(app, tenant).await
        } else if let Some(work) = message.open::<ExportFacts>()? {
            work.run(app, tenant).await
        } else {
            Err(message.unknown())
        }
    }

    async fn abandon(&self, message: &Envelope) -> Result<()> {
        if let Some(work) = message.open::<Extract>()? {
            return give_up(&self.0, message.tenant, work.fetch, FAULT).await;
        }
        let preview = message.open::<ReadPreview>()?.map(|work| work.preview.job);
        let Some(job) = preview.or(message.open::<ExportFacts>()?.map(|work| work.job)) else { return Ok(()) };
        self.0.fail_job(&message.tenant, job, FAULT).await
    }
}
