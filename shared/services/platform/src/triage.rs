//! How pressing a piece of the team's work is, and whose it is.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Error, Result, UserId, access::Caller};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = TicketPriority)]
pub enum Priority {
    Low,
    Medium,
    High,
    Urgent,
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Low => "low",
            Self::Medium => "medium",
            Self::High => "high",
            Self::Urgent => "urgent",
        })
    }
}

/// Reads a list's `assignee` parameter. `Some(None)` asks for the work that nobody has.
pub fn wanted_assignee(caller: &Caller, given: Option<&str>) -> Result<Option<Option<UserId>>> {
    let named = |assignee: &str| match assignee {
        "me" => Ok(Some(caller.member.user)),
        "none" => Ok(None),
        id => id.parse().map(Some).map_err(|_| Error::invalid("assignee", "Give a member's id, me or none.")),
    };
    given.map(named).transpose()
}
