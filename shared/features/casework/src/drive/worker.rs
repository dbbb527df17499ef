//! The job that walks what was chosen. Its place is saved with each file, so it goes on after any stop.

use std::{collections::BTreeSet, time::Duration};

use crate::matters::{
    Activity, Matter,
    documents::{Arrival, Document, Origin, Uploader},
};
use lwd_context::Context;
use lwd_platform::{
    Error, ErrorKind, JobId, MatterId, Result, Time,
    access::{Acting, Actor, InWorkspace, Tenant},
    jobs::{Doing, Task},
    ports::SCRATCH_LIFETIME,
    retry_on_conflict,
    table::{Change, Key, Record, Stored},
    validate::shorten,
    work::{Crew, Queue, Work},
};
use serde::{Deserialize, Serialize};

use crate::drive::{
    connection::drive_of,
    google::Google,
    linked::{Choice, Linked, Skipped, Tally},
};

const SHIFT: Duration = Duration::from_mins(1);
/// Files and folders that one job looks at. Their ids must fit in one item.
const MOST_VISITED: usize = 2_000;
const MOST_SKIPPED_NAMED: usize = 50;

#[derive(Serialize, Deserialize)]
pub(crate) struct Step {
    pub job: JobId,
}

impl Work for Step {
    const KIND: &'static str = "drive.import";
    const QUEUE: Queue = Queue::Documents;
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Import {
    job: JobId,
    matter_id: MatterId,
    by: Uploader,
    actor: Option<Actor>,
    /// The last is next. A folder stays, with the token of its next page, until it has been listed whole.
    waiting: Vec<(Choice, Option<String>)>,
    /// Shortcuts can lead in a circle.
    seen: BTreeSet<String>,
    tally: Tally,
    saved_at: Option<Time>,
}

impl Record for Import {
    const KIND: &'static str = "Drive job";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = JobId;

    fn id(&self) -> JobId {
        self.job
    }

    fn key(id: &JobId) -> Key {
        Key::new(format!("JOB#{id}"), "DRIVE")
    }

    fn expires_at(&self) -> Option<Time> {
        self.saved_at.map(|at| at + SCRATCH_LIFETIME)
    }
}

impl Import {
    pub(crate) fn new(
        job: JobId,
        matter_id: MatterId,
        by: Uploader,
        actor: Option<Actor>,
        chosen: Vec<Choice>,
    ) -> Self {
        let mut import = Self {
            job,
            matter_id,
            by,
            actor,
            waiting: Vec::new(),
            seen: BTreeSet::new(),
            tally: Tally::default(),
            saved_at: None,
        };
        chosen.into_iter().rev().for_each(|choice| import.expect(choice, ""));
        import
    }

    fn expect(&mut self, choice: Choice, name: &str) {
        if self.seen.len() >= MOST_VISITED {
            self.skip(name, "One import looks at 2,000 files and folders at most.");
        } else if self.seen.insert(choice.id.clone()) {
            self.waiting.push((choice, None));
        }
    }

    fn skip(&mut self, name: &str, reason: &str) {
        self.tally.skipped_count += 1;
        if self.tally.skipped.len() < MOST_SKIPPED_NAMED {
            self.tally.skipped.push(Skipped { name: shorten(name, 200), reason: reason.to_owned() });
        }
    }

    /// Deals with one file, or one page of a folder. `name` is set to the best name known for it.
    async fn visit<'a>(
        &mut self,
        app: &'a Context,
        who: &'a Acting,
        google: &Google,
        (choice, page): (Choice, Option<String>),
        name: &mut String,
    ) -> Result<Option<Change<'a, Acting>>> {
        let documents = Document::all_of(app, who, self.matter_id).await?;
        let known =
            documents.iter().find(|document| document.origin.as_ref().is_some_and(|origin| origin.id == choice.id));
        *name = known.map_or("A chosen file or folder", |known| &known.file_name).to_owned();
        let file = google.file(&choice.id).await?;
        name.clone_from(&file.name);
        let like = |id: &str| Choice { id: id.to_owned(), category: choice.category.clone() };
        if file.trashed {
            return Err(Error::conflict("It is in Google Drive's bin."));
        } else if let Some(target) = file.target() {
            self.expect(like(target), name);
        } else if file.is_folder() {
            let listed = google.children(&file, page.as_deref()).await?;
            self.waiting.extend(listed.next_page_token.map(|next| (choice.clone(), Some(next))));
            listed.files.iter().rev().for_each(|child| self.expect(like(&child.id), &child.name));
        } else if known.is_some_and(|known| known.origin.as_ref().is_some_and(|origin| origin.stamp == file.stamp())) {
            self.tally.unchanged += 1;
        } else {
            let (origin, bytes) = (Some(Origin { id: choice.id, stamp: file.stamp() }), google.download(&file).await?);
            app.admit_document(who).await?;
            let arrival =
                Arrival { file_name: file.file_name(), bytes, by: self.by.clone(), category: choice.category, origin };
            let (_, change) = arrival.file(app, who, (self.matter_id, documents.len()), known).await?;
            *if known.is_some() { &mut self.tally.updated } else { &mut self.tally.added } += 1;
            return Ok(Some(change));
        }
        Ok(None)
    }
}

impl Step {
    async fn walk(&self, app: &Context, tenant: Tenant) -> Result<()> {
        let end = app.now() + SHIFT;
        let Some(mut stored) = app.table().find::<Import>(&tenant, &self.job).await? else { return Ok(()) };
        let (who, google) = (Acting(tenant, stored.actor.clone()), drive_of(app, &tenant, stored.by.id).await?);
        loop {
            let (mut import, mut name) = (Import { saved_at: Some(app.now()), ..stored.draft() }, String::new());
            let Tally { added, updated, unchanged, .. } = import.tally;
            let is_wanted = app.table().find::<Matter>(&tenant, &import.matter_id).await?.is_some()
                && app
                    .job_progress(&tenant, self.job, &format!("{} files looked at", added + updated + unchanged))
                    .await?;
            let Some(next) = import.waiting.pop().filter(|_| is_wanted) else {
                return Self::finish(app, tenant, &stored).await;
            };
            let change = match import.visit(app, &who, &google, next, &mut name).await {
                Err(error) if matches!(error.kind(), ErrorKind::Conflict | ErrorKind::Invalid) => {
                    import.skip(&name, error.detail());
                    None
                }
                other => other?,
            };
            let change = change.unwrap_or_else(|| app.bookkeeping(&who)).update(&stored, &import);
            if app.now() >= end {
                return change.enqueue(self).commit().await;
            }
            change.commit().await?;
            stored = stored.followed_by(import);
        }
    }

    async fn finish(app: &Context, tenant: Tenant, import: &Stored<Import>) -> Result<()> {
        let Tally { added, updated, unchanged, skipped_count, .. } = &import.tally;
        if let Some(linked) =
            app.table().find::<Linked>(&tenant, &import.matter_id).await?.filter(|it| it.job_id == Some(import.job))
        {
            let words = format!(
                "fetched from Google Drive: {added} new, {updated} changed, {unchanged} unchanged and {skipped_count} left out"
            );
            let change =
                app.bookkeeping(&tenant).update(&linked, &Linked { tally: import.tally.clone(), ..linked.draft() });
            change.create(&Activity::new(app, import.matter_id, Some(&import.by.name), words)).commit().await?;
        }
        app.finish_job(&tenant, import.job, Vec::new()).await?;
        app.table().discard::<Import>(&tenant, &import.job).await
    }
}

impl Task<Context> for Step {
    const GIVEN_UP: &'static str = "Google Drive kept failing. What had been fetched is kept: refresh to go on.";

    fn job(&self) -> Option<JobId> {
        Some(self.job)
    }

    async fn run(self, app: &Context, tenant: Tenant) -> Result<()> {
        retry_on_conflict(|| self.walk(app, tenant)).await
    }
}

pub(crate) fn crew(app: &Context) -> Crew {
    Crew::default().with::<Step>(Doing(app.clone()))
}
