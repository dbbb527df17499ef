//! A source's health and next check. Every check ends by writing this item, which puts checks in order.

use std::time::Duration;

use lwd_platform::{
    RevisionId, SourceId, Time,
    access::{InWorkspace, Tenant},
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};

use super::{LinkedDocuments, Source, quiet::Habit};
use crate::checks::{CheckId, Outcome};

/// After this many failed checks in a row, the watchers are told.
pub(crate) const FAILURES_BEFORE_NOTICE: u32 = 3;
/// A check that has not ended in this time is no longer waited for.
const LONGEST_CHECK: Duration = Duration::from_hours(1);

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct LastCheck {
    /// When the source was visited. A check that visited earlier and ends later changes nothing.
    pub visited_at: Time,
    pub outcome: Outcome,
    pub reason: String,
}

/// A change that nobody has been told of, because its value keeps flipping.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Unannounced {
    pub revision: RevisionId,
    pub signature: String,
}

/// A reading that may not be the document. It fails each check that finds it, until a person accepts it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Doubted {
    /// The last check that found it, which has its snapshot, and the settings under which that was taken.
    pub check: CheckId,
    pub visit_key: String,
    pub reason: String,
    pub text: String,
    /// The same for the same page, and the marks of those that the watchers have been shown.
    pub mark: String,
    pub shown: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct SourceState {
    pub source: SourceId,
    /// For the scheduler, which finds this item among all tenants'.
    pub tenant: Tenant,
    pub next_due: Option<Time>,
    /// The latest check that was asked for and has not ended.
    pub requested: Option<(CheckId, Time)>,
    /// Set while that check is in no outbox. If it has not ended by this time, the scheduler sends it again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lease: Option<Time>,
    /// That check came of "check now", and whoever presses it meanwhile waits for the same one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_pressed: bool,
    pub last: Option<LastCheck>,
    pub failures: u32,
    /// Its failures have called for a notice, which is being held back.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fails_quietly: bool,
    /// Work that relies on it is flagged until it has been read again.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub to_confirm: bool,
    /// `None` until its page has been looked at for them.
    #[serde(default)]
    pub documents: Option<LinkedDocuments>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub habit: Option<Habit>,
    pub title: Option<String>,
    pub latest_revision: Option<RevisionId>,
    pub last_changed_at: Option<Time>,
    pub unannounced: Option<Unannounced>,
    /// What the alert rule named, and the last reading lacked.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unfound: Vec<String>,
    /// A sentence for each part that the last reading could not read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unread: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub doubted: Option<Doubted>,
    /// How far the check that is awaited has got with a scan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub progress: Option<String>,
}

impl SourceState {
    /// Can be raised, never lowered: an item moves to its new shard when it is next written.
    pub(crate) const SHARDS: u8 = 32;
    /// The partition, in the second index, of a workspace's sources whose last check failed.
    pub(crate) const FAILING: &str = "FAILING";

    pub(crate) fn new(source: &Source, tenant: Tenant) -> Self {
        Self {
            source: source.id,
            tenant,
            next_due: source.due_after(source.created_at),
            requested: None,
            lease: None,
            is_pressed: false,
            last: None,
            failures: 0,
            fails_quietly: false,
            to_confirm: false,
            documents: Some(LinkedDocuments::default()),
            habit: None,
            title: None,
            latest_revision: None,
            last_changed_at: None,
            unannounced: None,
            unfound: Vec::new(),
            unread: Vec::new(),
            doubted: None,
            progress: None,
        }
    }

    pub(crate) fn due_shard(number: u8) -> String {
        format!("DUE#{number}")
    }

    /// What is not being read, in sentences.
    pub(crate) fn all_unread(&self) -> Vec<String> {
        self.unread.iter().cloned().chain(self.documents.and_then(LinkedDocuments::unwatched)).collect()
    }

    pub(crate) fn is_checking(&self, now: Time) -> bool {
        self.lease.is_some() || self.requested.is_some_and(|(_, since)| now.since(since) < LONGEST_CHECK)
    }

    pub(crate) fn awaits(&self, check: CheckId) -> bool {
        self.requested.is_some_and(|(requested, _)| requested == check)
    }

    pub(crate) fn lease_of(&self, check: CheckId) -> Option<Time> {
        self.lease.filter(|_| self.awaits(check))
    }

    pub(crate) fn end(&mut self, check: CheckId) {
        if self.awaits(check) {
            (self.requested, self.lease, self.is_pressed, self.progress) = (None, None, false, None);
        }
    }
}

impl Record for SourceState {
    const KIND: &'static str = "source state";
    const AUDITED: bool = false;
    const INVENTORIED: bool = false;
    type Level = InWorkspace;
    type Id = SourceId;

    fn id(&self) -> SourceId {
        self.source
    }

    fn key(id: &SourceId) -> Key {
        Key::new(Source::partition(*id), "STATE")
    }

    fn indexes(&self) -> [Option<Key>; 2] {
        let shard = Self::due_shard(uuid::Uuid::from(self.source).as_bytes()[15] % Self::SHARDS);
        let due = self.lease.or(self.next_due).map(|due| Key::across_tenants(shard, format!("{due}#{}", self.source)));
        let trouble = (self.failures > 0).then_some(Self::FAILING).or(self.quiet_beyond().map(|_| Self::QUIET));
        [due, trouble.map(|list| Key::new(list, self.source))]
    }
}
