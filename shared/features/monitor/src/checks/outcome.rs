//! What names a check, and how one can end.

use lwd_platform::id;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

id!(CheckId);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Outcome {
    /// What was read is what later checks are compared with.
    Baseline,
    /// The same bytes, or a 304.
    Unchanged,
    /// Other bytes, and the same facts.
    Cosmetic,
    Changed,
    /// It could not be read, and the baseline stands.
    Failed,
}
