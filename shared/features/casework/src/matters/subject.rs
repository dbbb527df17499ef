//! How a matter's work is named: by its id, and as what relies on a watched fact.

use lwd_compliance::{Reliance, SubjectId};
use lwd_platform::{MatterId, Platform, Result, access::HasTenant};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

lwd_platform::id_within_matter!(ReviewId);
lwd_platform::id_within_matter!(OpinionId);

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

impl Subject {
    pub fn id(&self) -> SubjectId {
        serde_json::json!(self)
    }

    pub fn matter(&self) -> MatterId {
        match self {
            Self::Requirement { review_id, .. } | Self::Finding { review_id, .. } => review_id.matter,
            Self::Opinion { opinion_id } => opinion_id.matter,
        }
    }

    pub fn review(&self) -> Option<ReviewId> {
        match self {
            Self::Requirement { review_id, .. } | Self::Finding { review_id, .. } => Some(*review_id),
            Self::Opinion { .. } => None,
        }
    }

    pub fn opinion(&self) -> Option<OpinionId> {
        if let Self::Opinion { opinion_id } = self { Some(*opinion_id) } else { None }
    }

    /// The reliances of some of a matter's work, oldest first.
    pub async fn reliances(
        platform: &Platform,
        tenant: &impl HasTenant,
        matter: MatterId,
        wanted: impl Fn(&Self) -> bool,
    ) -> Result<Vec<Reliance>> {
        let mut all = Reliance::kept_in(platform, tenant, matter).await?;
        all.retain(|reliance| Self::deserialize(&reliance.subject).is_ok_and(|subject| wanted(&subject)));
        Ok(all)
    }
}
