//! Removing the blobs that a purge left unused. A blob is named by its hash, so several sources can share one: only a
//! look at all of the workspace's items tells that none does.

use std::{collections::BTreeSet, time::Duration};

use futures::future::try_join_all;
use lwd_monitor::retention::BLOB_FOLDERS;
use lwd_platform::{
    Platform, Result, Time,
    access::{InWorkspace, Tenant},
    ports::{Removal, SCRATCH_LIFETIME},
    table::{Change, Key, Reach, Record, Walk},
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::task::{Shift, Task, unless_overtaken};

/// A younger blob may belong to a check that is under way.
const SETTLED_AFTER: Duration = Duration::from_hours(24);
/// For blobs that were too young, or under Object Lock.
const TRY_AGAIN_AFTER: Duration = Duration::from_hours(30 * 24);
/// More blobs than this take several rounds.
const BLOBS_A_ROUND: usize = 200_000;
const REMOVED_AT_ONCE: usize = 16;
/// The scratch folder of the suspects' names, between two shifts.
const SUSPECTS: &str = "sweeps";

#[derive(Serialize, Deserialize)]
pub(crate) struct SweepBlobs {}

impl Work for SweepBlobs {
    const KIND: &'static str = "trash.sweep";
    const QUEUE: Queue = Queue::Jobs;
}

#[derive(Clone, Serialize, Deserialize)]
enum Stage {
    Listing,
    /// Striking out the suspects that an item names.
    Clearing(Walk),
    Removing,
}

#[derive(Clone, Serialize, Deserialize)]
struct Sweep {
    began_at: Time,
    stage: Stage,
    /// The last name listed, while more may follow.
    listed: Option<String>,
    suspects: Option<String>,
    deferred: bool,
}

impl Record for Sweep {
    const KIND: &'static str = "blob sweep";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("SWEEP", "SWEEP")
    }
}

/// Adds to a change the start of a sweep. One that is under way starts over, and so covers both purges.
pub(super) async fn begin<'a>(
    platform: &Platform,
    tenant: Tenant,
    change: Change<'a, Tenant>,
) -> Result<Change<'a, Tenant>> {
    let under_way = platform.table().find::<Sweep>(&tenant, &()).await?;
    Ok(change.save(under_way.as_ref(), &Sweep::at(platform.now())).enqueue(&SweepBlobs {}))
}

/// Any field of any kind of record counts as a use, so that a new kind cannot lose its blobs by not being known here.
fn strike_out(suspects: &mut BTreeSet<String>, value: &Value) {
    match value {
        Value::String(hash) if hash.len() == 64 => {
            for folder in BLOB_FOLDERS {
                suspects.remove(&format!("{folder}/{hash}"));
            }
        }
        Value::Array(values) => values.iter().for_each(|value| strike_out(suspects, value)),
        Value::Object(fields) => fields.values().for_each(|value| strike_out(suspects, value)),
        _ => {}
    }
}

impl Sweep {
    fn at(began_at: Time) -> Self {
        Self { began_at, stage: Stage::Listing, listed: None, suspects: None, deferred: false }
    }

    /// Does a little, and tells whether that was the last.
    async fn step(&mut self, platform: &Platform, tenant: Tenant, suspects: &mut BTreeSet<String>) -> Result<bool> {
        let blobs = platform.blobs(&tenant)?;
        match &mut self.stage {
            Stage::Listing => {
                let listed = blobs.list(self.listed.as_deref()).await?;
                self.listed = listed.last().map(|(name, _)| name.clone());
                let is_ours = |name: &String| name.split_once('/').is_some_and(|(at, _)| BLOB_FOLDERS.contains(&at));
                suspects.extend(listed.into_iter().map(|(name, _)| name).filter(is_ours));
                if self.listed.is_none() || suspects.len() >= BLOBS_A_ROUND {
                    self.stage = Stage::Clearing(Walk::new(Reach::Workspace));
                }
            }
            Stage::Clearing(walk) => match walk.next(platform.table(), &tenant).await? {
                Some(stretch) => {
                    stretch.items.iter().filter_map(|item| item.open()).for_each(|data| strike_out(suspects, &data));
                }
                None => self.stage = Stage::Removing,
            },
            Stage::Removing if suspects.is_empty() => {
                self.stage = Stage::Listing;
                return Ok(self.listed.is_none());
            }
            Stage::Removing => {
                let names: Vec<_> = std::iter::from_fn(|| suspects.pop_first()).take(REMOVED_AT_ONCE).collect();
                let before = self.began_at - SETTLED_AFTER;
                let removals: Vec<_> = names.iter().map(|name| blobs.remove(name, before)).collect();
                self.deferred |= try_join_all(removals).await?.contains(&Removal::Deferred);
            }
        }
        Ok(false)
    }
}

impl Task for SweepBlobs {
    async fn run(self, platform: &Platform, tenant: Tenant) -> Result<()> {
        let (stored, now) = (platform.table().find::<Sweep>(&tenant, &()).await?, platform.now());
        // One that is set for a later day waits for its timer.
        let Some(stored) = stored.filter(|sweep| sweep.began_at <= now + SETTLED_AFTER) else { return Ok(()) };
        // After a long stop, its suspects may have left the scratch shelf.
        let mut sweep = if now.since(stored.began_at) < SCRATCH_LIFETIME { stored.draft() } else { Sweep::at(now) };
        let (scratch, shift, change) =
            (platform.scratch(&tenant)?, Shift::begin(platform), platform.bookkeeping(&tenant));
        sweep.began_at = sweep.began_at.min(now);
        let mut suspects = match &sweep.suspects {
            Some(hash) => scratch.get_json(SUSPECTS, hash).await?,
            None => BTreeSet::new(),
        };
        while !sweep.step(platform, tenant, &mut suspects).await? {
            if shift.is_over() {
                sweep.suspects = Some(scratch.put_json(SUSPECTS, &suspects).await?);
                return unless_overtaken(change.update(&stored, &sweep).enqueue(&self).commit().await);
            }
        }
        let later = now + TRY_AGAIN_AFTER;
        let change = match sweep.deferred {
            true => change.update(&stored, &Sweep::at(later)).enqueue_at(&self, later),
            false => change.remove(&stored),
        };
        unless_overtaken(change.commit().await)
    }
}
