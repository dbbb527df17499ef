//! A change of wording that a colleague proposes.

use lwd_platform::{
    Platform, Result, Time,
    access::{HasTenant, InWorkspace, Person},
    id,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::matters::OpinionId;

const SUGGESTION: &str = "SUGGESTION#";

id!(SuggestionId);

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = OpinionSuggestion)]
pub(crate) struct Suggestion {
    pub id: SuggestionId,
    pub opinion_id: OpinionId,
    pub quote: String,
    pub replacement: String,
    pub comment: String,
    /// Null while it is open.
    pub accepted: Option<bool>,
    pub by: Person,
    pub at: Time,
}

impl Record for Suggestion {
    const KIND: &'static str = "suggestion";
    type Level = InWorkspace;
    type Id = (OpinionId, SuggestionId);

    fn id(&self) -> Self::Id {
        (self.opinion_id, self.id)
    }

    fn key((opinion, id): &Self::Id) -> Key {
        opinion.key(SUGGESTION, id)
    }
}

impl Suggestion {
    pub(crate) async fn all(platform: &Platform, tenant: &impl HasTenant, opinion: OpinionId) -> Result<Vec<Self>> {
        let all = platform.table().list(tenant, &opinion.matter.partition());
        all.starting_with(&opinion.prefix(SUGGESTION)).records().await
    }
}
