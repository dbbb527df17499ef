//! Counting the changes from before a workspace had counters. Receipts keep the later ones from counting twice.

use lwd_monitor::overview::detected_changes;
use lwd_platform::{
    Platform, Result,
    access::{InWorkspace, Tenant},
    http::{Page, Paging},
    retry_on_conflict,
    table::{Change, Key, Record},
    work::{Crew, Envelope, Handles, Queue, Work},
};
use serde::{Deserialize, Serialize};

use crate::counting::{COUNTED, Happening};

const AT_A_TIME: usize = 25;

/// How far it has come. A copy is the message that takes it further.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct CatchUp {
    cursor: Option<String>,
    done: bool,
}

impl Record for CatchUp {
    const KIND: &'static str = "tally catch-up";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new(COUNTED, "CATCH_UP")
    }
}

impl Work for CatchUp {
    const KIND: &'static str = "reports.catch_up";
    const QUEUE: Queue = Queue::Notify;
}

/// Whether all earlier changes are counted. The first to ask starts the counting.
pub(crate) async fn is_done(platform: &Platform, tenant: Tenant) -> Result<bool> {
    retry_on_conflict(|| async {
        if let Some(progress) = platform.table().find::<CatchUp>(&tenant, &()).await? {
            return Ok(progress.done);
        }
        let oldest = detected_changes(platform, &tenant, &Paging::of(1)).await?;
        let start = CatchUp { cursor: None, done: oldest.items.is_empty() && oldest.next_cursor.is_none() };
        start.pass_on(platform.bookkeeping(&tenant).create(&start)).await.map(|()| start.done)
    })
    .await
}

impl CatchUp {
    async fn pass_on(&self, change: Change<'_, Tenant>) -> Result<()> {
        if self.done { change } else { change.enqueue(self) }.commit().await
    }
}

struct CatchUpWorker(Platform);

impl Handles<CatchUp> for CatchUpWorker {
    async fn handle(&self, message: &Envelope, asked: CatchUp) -> Result<()> {
        let (platform, tenant) = (&self.0, message.tenant);
        let progress = platform.table().find::<CatchUp>(&tenant, &()).await?;
        let Some(progress) = progress.filter(|stored| asked == **stored) else { return Ok(()) };
        let (first, read) =
            (Paging::of(AT_A_TIME), Page::<()> { items: Vec::new(), next_cursor: progress.cursor.clone() });
        let page = detected_changes(platform, &tenant, &first.after(&read).unwrap_or(first)).await?;
        for (revision, source) in page.items {
            Happening::change(revision, source).count(platform, tenant).await?;
        }
        let next = CatchUp { done: page.next_cursor.is_none(), cursor: page.next_cursor };
        next.pass_on(platform.bookkeeping(&tenant).update(&progress, &next)).await
    }
}

pub(crate) fn crew(platform: &Platform) -> Crew {
    Crew::default().with::<CatchUp>(CatchUpWorker(platform.clone()))
}
