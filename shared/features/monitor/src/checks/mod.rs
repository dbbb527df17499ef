//! Checks: one visit each, and how it ended.

mod outcome;
mod routes;
mod snapshot;

use lwd_platform::{
    RevisionId, SourceId, Time,
    access::InWorkspace,
    table::{Key, Record},
};
pub(crate) use outcome::{CheckId, Outcome};
pub(crate) use routes::{Queued, routes};
use serde::{Deserialize, Serialize};
pub(crate) use snapshot::{Header, SCREENSHOTS, SNAPSHOTS, Snapshot, SnapshotView};

use crate::{
    engine::Fetch,
    sources::{Source, SourceState},
};

/// The blob folder of the differences that checks did not report.
pub(crate) const COSMETIC: &str = "cosmetic";
const CHECK: &str = "CHECK#";

/// A check that has ended. It is written once, which is how a worker that runs twice knows to stop.
///
/// It lives as long as its source: its hashes are what keeps a shared snapshot from the purge of another source.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Check {
    pub id: CheckId,
    pub source: SourceId,
    pub outcome: Outcome,
    pub reason: String,
    pub finished_at: Time,
    pub revision: Option<RevisionId>,
    /// How many differences were not reported, and the hash of their list.
    pub cosmetic: Option<(usize, String)>,
    pub snapshot: Option<Snapshot>,
    /// The source's unread parts, as they stood after this check.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unread: Vec<String>,
}

impl Record for Check {
    const KIND: &'static str = "check";
    const AUDITED: bool = false;
    const INVENTORIED: bool = false;
    type Level = InWorkspace;
    type Id = (SourceId, CheckId);

    fn id(&self) -> Self::Id {
        (self.source, self.id)
    }

    fn key((source, id): &Self::Id) -> Key {
        Key::new(Source::partition(*source), format!("{CHECK}{id}"))
    }
}

/// Notes in `state` that a check is coming, and gives the message to commit with it.
pub(crate) fn request_check(state: &mut SourceState, now: Time) -> Fetch {
    let check = CheckId::generate();
    (state.requested, state.lease) = (Some((check, now)), None);
    Fetch::new(state.source, check)
}
