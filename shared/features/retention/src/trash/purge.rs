//! The end of a deletion's 90 days.

use std::time::Duration;

use lwd_platform::{
    Platform, Result,
    access::Tenant,
    retention::{Deletion, Purge},
    retry_on_conflict,
    work::{Envelope, Handles},
};

use super::sweep;
use crate::{
    holds::Holds,
    kinds::kind_of,
    task::{Shift, is_open},
};

const LOOK_AGAIN_AFTER: Duration = Duration::from_hours(24);

pub(crate) struct Purger(pub Platform);

impl Handles<Purge> for Purger {
    async fn handle(&self, message: &Envelope, purge: Purge) -> Result<()> {
        if !is_open(&self.0, message.tenant).await? {
            return Ok(());
        }
        retry_on_conflict(|| carry_on(&purge, &self.0, message.tenant)).await
    }
}

async fn carry_on(purge: &Purge, platform: &Platform, tenant: Tenant) -> Result<()> {
    let Some(mut deletion) = platform.table().find::<Deletion>(&tenant, &purge.deletion).await? else { return Ok(()) };
    // People who are locked out can neither restore nor hold.
    if !platform.is_active(&tenant).await? || Holds::of(platform, &tenant).await?.cover(&deletion) {
        return platform.bookkeeping(&tenant).enqueue_at(purge, platform.now() + LOOK_AGAIN_AFTER).commit().await;
    }
    if !deletion.purging {
        // A restore at the same moment writes this item too, so only one of them goes ahead.
        let purging = Deletion { purging: true, ..deletion.draft() };
        platform.bookkeeping(&tenant).update(&deletion, &purging).commit().await?;
        deletion = deletion.followed_by(purging);
    }
    let (kind, shift) = (kind_of(&deletion)?, Shift::begin(platform));
    while !kind.purge(platform, &tenant, &deletion.subject).await? {
        if shift.is_over() {
            return platform.bookkeeping(&tenant).enqueue(purge).commit().await;
        }
    }
    let change = platform.change(&tenant, &format!("{}.purged", deletion.kind), &deletion.subject);
    sweep::begin(platform, tenant, change.naming(&deletion.name).remove(&deletion)).await?.commit().await
}
