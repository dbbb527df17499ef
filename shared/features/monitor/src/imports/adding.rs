//! The job that adds an import's new rows. Each message adds one part and queues the next.

use lwd_context::Context;
use lwd_platform::{
    ErrorKind, JobId, Result,
    access::Acting,
    table::Stored,
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};

use super::{
    import::{Counts, Import, ImportKey, Status},
    intake::{Added, Intake},
    listing::list_sources,
    plan::{Fate, Outcomes, Plan, store_outcomes},
};
use crate::{limits::admit_sources, projects::Project};

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct AddPart {
    pub who: Acting,
    pub import: ImportKey,
    pub job: JobId,
    pub part: usize,
    /// The first step of its job.
    pub begins: bool,
}

impl Work for AddPart {
    const KIND: &'static str = "import.add";
    const QUEUE: Queue = Queue::Jobs;
}

impl AddPart {
    /// The import, unless this message has had its turn.
    async fn due(&self, app: &Context) -> Result<Option<Stored<Import>>> {
        let import = app.table().find::<Import>(&self.who, &self.import).await?;
        Ok(import.filter(|it| (it.status, it.job, it.parts_done) == (Status::Importing, Some(self.job), self.part)))
    }

    pub async fn run(&self, app: &Context) -> Result<()> {
        let Some(import) = self.due(app).await? else { return Ok(()) };
        match self.add(app, &import).await {
            // The project is gone, or the organisation has no room left.
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::Conflict) => {
                self.stop(app, Some(error.detail())).await
            }
            other => other,
        }
    }

    /// Without a reason, it was cancelled.
    pub async fn stop(&self, app: &Context, reason: Option<&str>) -> Result<()> {
        let Some(import) = self.due(app).await? else { return Ok(()) };
        if let Some(reason) = reason {
            app.fail_job(&self.who, self.job, reason).await?;
        }
        let next = Import { status: Status::Stopped, error: reason.map(str::to_owned), ..import.draft() };
        app.bookkeeping(&self.who).update(&import, &next).commit().await
    }

    /// False if the job is over.
    async fn report(&self, app: &Context, plan: &Plan) -> Result<bool> {
        let Counts { added, new, .. } = plan.counts();
        app.job_progress(&self.who, self.job, &format!("{added} of {} sources added", added + new)).await
    }

    async fn add(&self, app: &Context, import: &Stored<Import>) -> Result<()> {
        let (mut plan, mut outcomes) = Plan::load(app, &self.who, import).await?;
        let is_wanted = self.report(app, &plan).await?;
        // Every part is in, so there is nothing left to cancel.
        if self.part > 0 && self.part >= plan.parts.len() {
            app.finish_job(&self.who, self.job, Vec::new()).await?;
            let done = Import { status: Status::Done, ..import.draft() };
            return app.bookkeeping(&self.who).update(import, &done).commit().await;
        }
        if !is_wanted {
            return self.stop(app, None).await;
        }
        self.add_part(app, import, &plan, &mut outcomes).await?;

        plan.apply(&outcomes);
        self.report(app, &plan).await?;
        let outcomes = Some(store_outcomes(app, &self.who, &outcomes).await?);
        let mut next = Import { outcomes, parts_done: self.part + 1, ..import.draft() };
        if let Some(preview) = &mut next.preview {
            preview.counts = plan.counts();
        }
        let following = Self { part: self.part + 1, begins: false, ..self.clone() };
        app.bookkeeping(&self.who).update(import, &next).enqueue(&following).commit().await
    }

    async fn add_part(&self, app: &Context, import: &Import, plan: &Plan, outcomes: &mut Outcomes) -> Result<()> {
        app.table().get::<Project>(&self.who, &import.project).await?;
        let mut intake = Intake::open(app, &self.who, import.project, import.id).await?;
        let mut additions = plan.part(app, &self.who, self.part).await?;
        if self.begins {
            // The preview may be days old.
            let (listed, _) = list_sources(app, &self.who, import.project).await?;
            let twins = plan.twins(&listed);
            // An earlier try at this step may have made some of them.
            let keys: Vec<_> = additions.iter().map(|addition| addition.key.as_str()).collect();
            let ours = intake.made_under(&keys).await?;
            let fate = |source| if ours.contains(&source) { Fate::Added } else { Fate::Existing };
            outcomes.extend(twins.into_iter().map(|(row, source, _)| (row, (fate(source), source))));
            for folder in &plan.folders {
                intake.add_folder(folder).await?;
            }
        }
        additions.retain(|addition| !outcomes.contains_key(&addition.row));
        // Starting checked that all of them fit. This ends an import that another has overtaken since.
        admit_sources(app, &self.who, u64::from(!additions.is_empty())).await?;
        let mut left = additions.as_slice();
        while !left.is_empty() {
            let drafts: Vec<_> = left.iter().map(|addition| (addition.key.as_str(), &addition.draft)).collect();
            let earlier = outcomes.values().filter(|(fate, _)| *fate == Fate::Added).count();
            let added = intake.add(&drafts, earlier).await?;
            for (addition, added) in left.iter().zip(&added) {
                let outcome = match *added {
                    Added::Ours(source) => (Fate::Added, source),
                    Added::Already(source) => (Fate::Existing, source),
                };
                outcomes.insert(addition.row, outcome);
            }
            left = &left[added.len()..];
        }
        Ok(())
    }
}
