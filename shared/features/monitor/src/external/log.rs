//! A workspace's changes, numbered in the order in which they became known.
//!
//! A revision bears the time of its visit, and may be saved minutes later, after newer ones. A cursor made of that time
//! would pass over it. A number is given only once the one before is stored, so a reader misses none.

use lwd_platform::{
    Platform, ProjectId, Result, RevisionId,
    access::{HasTenant, InWorkspace, Tenant},
    events::RevisionChanged,
    retry_on_conflict,
    table::{Key, Listing, Record},
    work::{Crew, Envelope, Handles},
};
use serde::{Deserialize, Serialize};

const LOG: &str = "CHANGE_LOG";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub number: u64,
    pub revision: RevisionId,
    pub project: ProjectId,
}

impl Entry {
    pub(crate) fn all<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list(tenant, LOG)
    }

    pub(crate) fn position(number: u64) -> String {
        format!("{number:012}")
    }
}

impl Record for Entry {
    const KIND: &'static str = "logged change";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = u64;

    fn id(&self) -> u64 {
        self.number
    }

    fn key(number: &u64) -> Key {
        Key::new(LOG, Self::position(*number))
    }
}

/// Keeps an event that comes twice from being logged twice.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Logged {
    revision: RevisionId,
}

impl Record for Logged {
    const KIND: &'static str = "logged mark";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = RevisionId;

    fn id(&self) -> RevisionId {
        self.revision
    }

    fn key(revision: &RevisionId) -> Key {
        Key::new("CHANGES_LOGGED", revision)
    }
}

struct Logger(Platform);

/// Its workers for events.
pub fn subscribers(platform: &Platform) -> Crew {
    Crew::default().with::<RevisionChanged>(Logger(platform.clone()))
}

impl Handles<RevisionChanged> for Logger {
    async fn handle(&self, message: &Envelope, event: RevisionChanged) -> Result<()> {
        retry_on_conflict(|| self.append(message.tenant, event.revision_id, event.source.project_id)).await
    }
}

impl Logger {
    async fn append(&self, tenant: Tenant, revision: RevisionId, project: ProjectId) -> Result<()> {
        if self.0.table().find::<Logged>(&tenant, &revision).await?.is_some() {
            return Ok(());
        }
        let number = Entry::all(&self.0, &tenant).newest_first().first().await?.map_or(1, |last| last.number + 1);
        self.0
            .bookkeeping(&tenant)
            .create(&Entry { number, revision, project })
            .create(&Logged { revision })
            .commit()
            .await
    }
}
