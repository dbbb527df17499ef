//! What can happen to a ticket, and how each is said.

use std::fmt;

use jiff::civil::Date;
use lwd_platform::{access::Person, triage::Priority};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Status;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
#[schema(as = TicketEvent)]
pub enum Event {
    Created,
    Renamed {
        from: String,
        to: String,
    },
    Prioritised {
        from: Priority,
        to: Priority,
    },
    Assigned {
        to: Option<Person>,
    },
    Scheduled {
        #[schema(value_type = Option<String>, format = Date)]
        to: Option<Date>,
    },
    Labelled {
        added: Vec<String>,
        removed: Vec<String>,
    },
    Moved {
        to: Status,
    },
    Resolved {
        resolution: String,
    },
    Reopened,
    Invited {
        email: String,
    },
    /// A participant came in for the first time.
    Joined,
    Revoked {
        email: String,
    },
}

fn labels(names: &[String]) -> String {
    let quoted: Vec<_> = names.iter().map(|name| format!("“{name}”")).collect();
    format!("the label{} {}", if names.len() == 1 { "" } else { "s" }, quoted.join(", "))
}

/// The words that follow the author's name.
impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Created => write!(f, "made this ticket"),
            Self::Renamed { from, to } => write!(f, "changed the title from “{from}” to “{to}”"),
            Self::Prioritised { from, to } => write!(f, "changed the priority from {from} to {to}"),
            Self::Assigned { to: Some(to) } => write!(f, "assigned it to {}", to.name),
            Self::Assigned { to: None } => write!(f, "left it unassigned"),
            Self::Scheduled { to: Some(date) } => write!(f, "set the due date to {}", date.strftime("%-d %B %Y")),
            Self::Scheduled { to: None } => write!(f, "removed the due date"),
            Self::Labelled { added, removed } if removed.is_empty() => write!(f, "added {}", labels(added)),
            Self::Labelled { added, removed } if added.is_empty() => write!(f, "removed {}", labels(removed)),
            Self::Labelled { added, removed } => write!(f, "added {} and removed {}", labels(added), labels(removed)),
            Self::Moved { to } => write!(f, "marked it as {to}"),
            Self::Resolved { .. } => write!(f, "resolved it"),
            Self::Reopened => write!(f, "reopened it"),
            Self::Invited { email } => write!(f, "invited {email}"),
            Self::Joined => write!(f, "opened the invitation"),
            Self::Revoked { email } => write!(f, "revoked the access of {email}"),
        }
    }
}
