//! That a piece of work rests on a watched fact. `lwd-reliances` makes these, and follows the facts.

use lwd_facts::Fact;
use lwd_platform::{
    MatterId, Platform, Result, RevisionId, SourceId, Time, UserId,
    access::{HasTenant, InWorkspace},
    table::{Index, Key, Listing, Record, Stored},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::matters::{Matter, OpinionId, RelianceId, ReviewId};

const RELIANCE: &str = "RELIANCE#";
const MOVED: &str = "RELIANCES#MOVED";

/// What relies on a fact.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[schema(as = RelianceSubject)]
pub enum Subject {
    /// What a requirement demands follows from the fact.
    Requirement {
        review_id: ReviewId,
        requirement_id: String,
    },
    /// What was found for it does.
    Finding {
        review_id: ReviewId,
        requirement_id: String,
    },
    Opinion {
        opinion_id: OpinionId,
    },
}

/// What a fact has become since someone last looked.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = RelianceChange)]
pub struct Moved {
    pub revision_id: RevisionId,
    pub old_value: String,
    /// Null if the source no longer states it.
    pub new_value: Option<String>,
    pub new_quote: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Reliance {
    pub id: RelianceId,
    pub matter_id: MatterId,
    pub subject: Subject,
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
    /// Oldest first.
    pub fn of_matter<'a>(platform: &'a Platform, tenant: &impl HasTenant, matter: MatterId) -> Listing<'a, Self> {
        platform.table().list(tenant, &Matter::partition(matter)).starting_with(RELIANCE)
    }

    pub fn on_source<'a>(platform: &'a Platform, tenant: &impl HasTenant, source: SourceId) -> Listing<'a, Self> {
        platform.table().list_index(tenant, Index::First, &format!("RELIANCES#{source}"))
    }

    /// Whether it follows the fact with this key.
    pub fn is_on(&self, source: SourceId, key: &str) -> bool {
        self.source_id == source
            && self.fact_key.as_ref().unwrap_or(&self.current.as_ref().unwrap_or(&self.fact).name) == key
    }

    /// All of a workspace's that wait to be re-examined.
    pub fn moved<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list_index(tenant, Index::Second, MOVED)
    }

    pub async fn matching(
        platform: &Platform,
        tenant: &impl HasTenant,
        matter: MatterId,
        wanted: impl Fn(&Subject) -> bool,
    ) -> Result<Vec<Self>> {
        let all = Self::of_matter(platform, tenant, matter).all().await?;
        Ok(all.into_iter().map(Stored::into_inner).filter(|reliance| wanted(&reliance.subject)).collect())
    }
}

impl Subject {
    /// The requirement's id, if it is of this review.
    pub fn in_review(&self, review: ReviewId) -> Option<&str> {
        match self {
            Self::Requirement { review_id, requirement_id } | Self::Finding { review_id, requirement_id }
                if *review_id == review =>
            {
                Some(requirement_id)
            }
            _ => None,
        }
    }
}
