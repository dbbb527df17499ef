//! Reads an import's file and decides each row's fate. Nothing is added, and no address is visited.

use std::{
    collections::{HashMap, HashSet},
    time::{Duration, Instant},
};

use bytes::Bytes;
use lwd_context::Context;
use lwd_platform::{
    Platform, ProjectId, Result,
    access::{HasTenant, Tenant},
    validate::shorten,
    work::{Queue, Work},
};
use lwd_readers::one_line;
use serde::{Deserialize, Serialize};

use super::{
    draft::Draft,
    import::{Import, ImportKey, Preview, Status},
    listing::list_sources,
    plan::{Addition, Fate, Plan, Row, pasted},
    read::{self, Entry, Reading},
};
use crate::{limits::room_for_sources, sources::UploadId};

const MOST_NEW_JURISDICTIONS: usize = 2_000;
/// Well within the 15 minutes that a Lambda function has.
const LONGEST_CHECKING: Duration = Duration::from_mins(10);
const MOST_NOTES: usize = 25;
const LONGEST_NOTE: usize = 400;

#[derive(Serialize, Deserialize)]
pub(crate) enum Input {
    Upload(UploadId),
    /// The hash of the text.
    Pasted(String),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ReadImport {
    pub import: ImportKey,
    pub input: Input,
    pub encoding: Option<String>,
}

impl Work for ReadImport {
    const KIND: &'static str = "import.read";
    const QUEUE: Queue = Queue::Jobs;
}

impl ReadImport {
    pub async fn run(&self, app: &Context, tenant: Tenant) -> Result<()> {
        let import = app.table().find::<Import>(&tenant, &self.import).await?;
        let Some(import) = import.filter(|import| import.status == Status::Reading) else { return Ok(()) };
        let reading = self.read(app, tenant, import.file_name.clone()).await?;
        let has_secrets = reading.as_ref().is_ok_and(Reading::has_secrets);
        let planned = match reading {
            Ok(reading) => plan(app, tenant, import.project, reading).await?,
            Err(why) => Err(why),
        };
        let next = match planned {
            Ok((preview, plan)) => {
                Import { status: Status::Ready, preview: Some(preview), plan: Some(plan), ..import.draft() }
            }
            Err(why) => Import { status: Status::Failed, error: Some(why), ..import.draft() },
        };
        app.bookkeeping(&tenant).update(&import, &next).commit().await?;
        match self.input {
            Input::Upload(upload) if has_secrets => discard_upload(app, &tenant, upload).await,
            _ => Ok(()),
        }
    }

    async fn read(&self, app: &Context, tenant: Tenant, file_name: Option<String>) -> Result<Result<Reading, String>> {
        let bytes = match &self.input {
            Input::Upload(upload) => uploaded(app, &tenant, *upload).await?,
            Input::Pasted(hash) => Some(pasted(app, &tenant, hash).await?.into()),
        };
        let Some(bytes) = bytes else { return Ok(Err("The file is no longer here. Upload it again.".to_owned())) };
        let encoding = self.encoding.clone();
        let read = move || read::file(&bytes, file_name.as_deref().unwrap_or_default(), encoding.as_deref());
        let panicked = |_| Err("The file is damaged and cannot be read.".to_owned());
        Ok(tokio::task::spawn_blocking(read).await.unwrap_or_else(panicked))
    }
}

/// Each note once, and no more than a screen can show.
fn tidy(mut notes: Vec<String>) -> Vec<String> {
    let mut seen = HashSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    if notes.len() > MOST_NOTES {
        let more = notes.split_off(MOST_NOTES - 1).len();
        notes.push(format!("{more} more notes are not shown."));
    }
    notes.iter().map(|note| shorten(&one_line(note), LONGEST_NOTE)).collect()
}

fn row(position: &str, draft: &Draft, fate: Fate, reason: Option<String>, notes: Vec<String>) -> Row {
    let shown = |text: &str, longest| Some(shorten(&one_line(text), longest)).filter(|text| !text.is_empty());
    let is_refused = fate == Fate::Refused;
    Row {
        position: shorten(position, 200),
        fate,
        reason,
        url: shown(&draft.url, 500),
        name: draft.name.as_deref().and_then(|name| shown(name, 200)),
        jurisdiction_path: if is_refused { Vec::new() } else { draft.place.clone() },
        schedule_text: draft.schedule.as_ref().filter(|_| !is_refused).map(|schedule| schedule.describe()),
        notes: if is_refused { Vec::new() } else { tidy(notes) },
        source_id: None,
    }
}

/// The preview and the hash of the stored plan, or why there can be none.
async fn plan(
    app: &Context,
    tenant: Tenant,
    project: ProjectId,
    reading: Reading,
) -> Result<Result<(Preview, String), String>> {
    let Reading { format, entries, folders, mut notes, is_export, .. } = reading;
    let began = Instant::now();
    let mut plan = Plan { folders: folders.into_iter().map(|folder| folder.fitted()).collect(), ..Plan::default() };
    let (mut additions, mut first_rows) = (Vec::new(), HashMap::<String, usize>::new());
    for (index, Entry { position, mut draft, mut notes, refusal }) in entries.into_iter().enumerate() {
        // Checking a row never waits, and on one machine requests share this thread.
        tokio::task::yield_now().await;
        if began.elapsed() > LONGEST_CHECKING {
            return Ok(Err("The file's patterns and schedules take too long to check. Split the file.".to_owned()));
        }
        let awaits_values = draft.await_values(&mut notes);
        let checked = match refusal {
            Some(why) => Err(why),
            None => draft.check(app, &tenant, project, &mut notes).await?,
        };
        let identity = match checked {
            Ok(identity) => identity,
            Err(why) => {
                plan.rows.push(row(&position, &draft, Fate::Refused, Some(why), notes));
                continue;
            }
        };
        let place = if is_export { draft.place.join("\n") } else { String::new() };
        let mut key = format!("{} {} {place}", identity.page, identity.aspect);
        // Two such rows may have differed in nothing but their values.
        if awaits_values {
            key += &position;
        }
        if let Some(first) = first_rows.get(&key) {
            let reason = format!("The same page is listed earlier ({}).", plan.rows[*first].position);
            plan.rows.push(row(&position, &draft, Fate::Repeated, Some(reason), Vec::new()));
            continue;
        }
        first_rows.insert(key.clone(), index);
        plan.rows.push(row(&position, &draft, Fate::New, None, notes));
        plan.identities.push((index, identity));
        additions.push(Addition { row: index, key, draft });
    }

    let (listed, mut tree) = list_sources(app, &tenant, project).await?;
    for (index, source, same_way) in plan.twins(&listed) {
        let row = &mut plan.rows[index];
        let reason =
            "The project watches this page with other selectors, steps or another prompt, which stay as they are.";
        (row.fate, row.source_id, row.reason) = (Fate::Existing, Some(source), (!same_way).then(|| reason.to_owned()));
        row.notes.clear();
    }
    additions.retain(|addition| plan.rows[addition.row].fate == Fate::New);
    let mut new_jurisdictions: usize = plan.folders.iter().map(|folder| tree.imagine(app, &folder.path).1).sum();
    for addition in &additions {
        let (spelled, new) = tree.imagine(app, &addition.draft.place);
        plan.rows[addition.row].jurisdiction_path = spelled;
        new_jurisdictions += new;
    }
    if new_jurisdictions > MOST_NEW_JURISDICTIONS {
        return Ok(Err(format!(
            "This would make {new_jurisdictions} jurisdictions, and an import can make at most 2,000. Check the file's \
             tags, or its Jurisdiction column."
        )));
    }
    if let Some(room) = room_for_sources(app, &tenant).await?.filter(|room| *room < additions.len() as u64) {
        notes.insert(0, format!("Your organisation has room for only {room} more of these sources."));
    }
    let preview = Preview { format, counts: plan.counts(), new_jurisdictions, notes: tidy(notes) };
    Ok(Ok((preview, plan.store(app, &tenant, &additions).await?)))
}

/// The bytes of an upload, unless it has expired.
async fn uploaded(platform: &Platform, tenant: &impl HasTenant, id: UploadId) -> Result<Option<Bytes>> {
    platform.scratch(tenant)?.find(&id.blob()).await
}

/// Removes an upload's bytes before their time. On AWS only the jobs queue's workers may.
async fn discard_upload(platform: &Platform, tenant: &impl HasTenant, id: UploadId) -> Result<()> {
    platform.scratch(tenant)?.remove(&id.blob(), platform.now() + Duration::from_mins(5)).await.map(drop)
}
