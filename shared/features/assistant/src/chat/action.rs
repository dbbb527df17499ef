//! What the assistant proposes, and a person confirms or declines.

use lwd_platform::id;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

id!(ActionId);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ActionState {
    /// It only leads somewhere, and needs no confirming.
    Link,
    Proposed,
    /// It was confirmed, and its outcome is not known. Look at its link.
    Started,
    Done,
    Declined,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = AssistantAction)]
pub(crate) struct Action {
    pub id: ActionId,
    /// The tool's name, such as `create_ticket` or `navigate`.
    pub kind: String,
    /// All that it would do, in the product's own words.
    pub summary: String,
    pub state: ActionState,
    /// A path in the web app.
    pub link: String,
}

/// One request to the product's own API.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Write {
    pub method: String,
    pub path: String,
    pub body: Value,
}
