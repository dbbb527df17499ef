//! The first release stored changes without a triage record. They get one when the undecided changes are first listed.

use lwd_platform::{
    Platform, Result, RevisionId,
    access::{HasTenant, InWorkspace},
    http::Paging,
    retry_on_conflict,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};

use super::{Revision, Triage};

const CHANGES_A_STEP: usize = 90;
/// A longer history is finished by the next requests. The newest changes come first, as in the list.
const STEPS_A_REQUEST: usize = 20;

#[derive(Serialize, Deserialize)]
struct Progress {
    /// The oldest change that was looked at. `None` once all were.
    reached: Option<RevisionId>,
}

impl Record for Progress {
    const KIND: &'static str = "triage backlog";
    type Level = InWorkspace;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("TRIAGE_BACKLOG", "PROGRESS")
    }
}

/// Gives whether any are left.
async fn step(platform: &Platform, tenant: &impl HasTenant) -> Result<bool> {
    let (progress, feed) =
        (platform.table().find::<Progress>(tenant, &()).await?, Revision::feed(platform, tenant, None));
    let feed = match progress.as_ref().map(|progress| progress.reached) {
        None => feed,
        Some(Some(reached)) => feed.up_to(&Revision::feed_key(reached)),
        Some(None) => return Ok(false),
    };
    let page = feed.newest_first().page(&Paging::of(CHANGES_A_STEP)).await?;
    let known = platform.table().find_many::<Triage>(tenant, page.items.iter().map(|it| it.head.id).collect()).await?;
    let missing = page.items.iter().filter(|revision| !known.contains_key(&revision.head.id));
    let change = missing.fold(platform.bookkeeping(tenant), |change, revision| change.create(&Triage::of(revision)));
    let reached = page.items.last().filter(|_| page.next_cursor.is_some()).map(|revision| revision.head.id);
    change.save(progress.as_ref(), &Progress { reached }).commit().await.map(|()| reached.is_some())
}

pub(super) async fn catch_up(platform: &Platform, tenant: &impl HasTenant) -> Result<()> {
    for _ in 0..STEPS_A_REQUEST {
        if !retry_on_conflict(|| step(platform, tenant)).await? {
            break;
        }
    }
    Ok(())
}
