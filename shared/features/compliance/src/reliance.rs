//! That a piece of work rests on a watched fact.

use lwd_facts::Fact;
use lwd_platform::{
    MatterId, Platform, Result, RevisionId, SourceId, Time, UserId,
    access::{HasTenant, InWorkspace},
    table::{Index, Key, Listing, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::{ToSchema, openapi::Ref};
use uuid::Uuid;

use crate::flag::{Lapse, Moved};

const RELIANCE: &str = "RELIANCE#";
const MOVED: &str = "RELIANCES#MOVED";

lwd_platform::id_within_matter!(RelianceId);

impl RelianceId {
    /// Always the same for these two, so that a worker that runs twice makes one.
    pub(crate) fn derived_for(self, heir: Uuid) -> Self {
        let [own, theirs] = [self.own.into(), heir].map(|id: Uuid| id.as_u64_pair());
        Self { own: Uuid::from_u64_pair(own.0.max(theirs.0), own.1 ^ theirs.1).into(), ..self }
    }
}

/// Names the work that relies: its `kind`, and whatever else its own feature finds it by.
pub type SubjectId = serde_json::Value;

/// The features that have such work say what its ids look like.
pub(crate) fn subject_schema() -> Ref {
    Ref::from_schema_name("RelianceSubject")
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Reliance {
    pub id: RelianceId,
    pub matter_id: MatterId,
    #[schema(schema_with = subject_schema)]
    pub subject: SubjectId,
    /// The subject in words, and its path in the web app.
    pub title: String,
    pub link: String,
    pub source_id: SourceId,
    pub source_name: String,
    /// As it was when the work came to rely on it.
    pub fact: Fact,
    /// As it was last seen, and in which revision.
    pub current: Option<Fact>,
    pub seen_in: RevisionId,
    /// What the fact is followed by, whatever it is called. An older reliance gets it at its source's next change.
    pub fact_key: Option<String>,
    /// Set until someone has re-examined the work.
    pub change: Option<Moved>,
    /// Set for as long as its source is not being read, whether or not someone has re-examined the work.
    pub lapse: Option<Lapse>,
    pub created_by: UserId,
    pub created_at: Time,
}

impl Record for Reliance {
    const KIND: &'static str = "reliance";
    type Level = InWorkspace;
    type Id = RelianceId;

    fn id(&self) -> RelianceId {
        self.id
    }

    fn key(id: &RelianceId) -> Key {
        id.key(RELIANCE, "")
    }

    fn indexes(&self) -> [Option<Key>; 2] {
        [
            Some(Key::new(format!("RELIANCES#{}", self.source_id), self.id)),
            self.change.as_ref().map(|_| Key::new(MOVED, self.id)),
        ]
    }
}

impl Reliance {
    /// Those of one matter's work, oldest first.
    pub async fn kept_in(platform: &Platform, tenant: &impl HasTenant, matter: MatterId) -> Result<Vec<Self>> {
        platform.table().list(tenant, &matter.partition()).starting_with(RELIANCE).records().await
    }

    pub(crate) fn on_source<'a>(
        platform: &'a Platform,
        tenant: &impl HasTenant,
        source: SourceId,
    ) -> Listing<'a, Self> {
        platform.table().list_index(tenant, Index::First, &format!("RELIANCES#{source}"))
    }

    /// The fact as it was last stated.
    pub(crate) fn last_stated(&self) -> &Fact {
        self.current.as_ref().unwrap_or(&self.fact)
    }

    pub(crate) fn followed_key(&self) -> &str {
        self.fact_key.as_ref().unwrap_or(&self.last_stated().name)
    }

    /// Whether it follows the fact with this key.
    pub(crate) fn is_on(&self, source: SourceId, key: &str) -> bool {
        self.source_id == source && self.followed_key() == key
    }

    /// All of a workspace's that wait to be re-examined.
    pub fn moved<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list_index(tenant, Index::Second, MOVED)
    }
}
