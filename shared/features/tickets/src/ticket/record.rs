//! A ticket's own record.

use std::fmt;

use jiff::civil::Date;
use lwd_platform::{
    Platform, Result, RevisionId, TicketId, Time,
    access::{HasTenant, InWorkspace, Person},
    events::{SourceRef, TicketRef},
    table::{Index, Key, Listing, Record},
    triage::Priority,
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

const MOST_LABELS: usize = 20;
const LONGEST_LABEL: usize = 50;
const ALL: &str = "TICKETS";
const UNRESOLVED: &str = "TICKETS#UNRESOLVED";
const RESOLVED: &str = "TICKETS#RESOLVED";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = TicketStatus)]
pub enum Status {
    Open,
    InProgress,
    Resolved,
    Reopened,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Open => "open",
            Self::InProgress => "in progress",
            Self::Resolved => "resolved",
            Self::Reopened => "reopened",
        })
    }
}

/// The decision that closed a ticket.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = TicketResolution)]
pub struct Resolution {
    pub text: String,
    pub at: Time,
    pub by: Person,
}

/// Comments and participants are items of their own, so they never make an edit of this one clash.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Ticket {
    pub id: TicketId,
    pub number: u64,
    pub title: String,
    pub status: Status,
    pub priority: Priority,
    pub assignee: Option<Person>,
    pub due_date: Option<Date>,
    pub labels: Vec<String>,
    pub revision_id: RevisionId,
    /// As it was when the ticket was made. It outlasts the source.
    pub source: SourceRef,
    /// The change in one line.
    pub summary: String,
    pub created_at: Time,
    /// `None` for a project's rule.
    pub created_by: Option<Person>,
    /// Set while it is resolved.
    pub resolution: Option<Resolution>,
}

impl Ticket {
    /// The partition that holds a ticket with its timeline and participants.
    pub(crate) fn partition(id: TicketId) -> String {
        format!("TICKET#{id}")
    }

    /// Newest first.
    pub fn all<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list_index(tenant, Index::First, ALL).newest_first()
    }

    /// The soonest due first, and then those without a date, newest first.
    pub fn unresolved<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list_index(tenant, Index::Second, UNRESOLVED)
    }

    /// The last resolved first.
    pub(super) fn resolved<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list_index(tenant, Index::Second, RESOLVED).newest_first()
    }

    pub fn is_resolved(&self) -> bool {
        self.resolution.is_some()
    }

    pub(crate) fn reference(&self) -> TicketRef {
        let Self { id, number, title, revision_id, source, .. } = self.clone();
        TicketRef { id, number, title, revision_id, source }
    }
}

impl Record for Ticket {
    const KIND: &'static str = "ticket";
    type Level = InWorkspace;
    type Id = TicketId;

    fn id(&self) -> TicketId {
        self.id
    }

    fn key(id: &TicketId) -> Key {
        Key::new(Self::partition(*id), "TICKET")
    }

    fn indexes(&self) -> [Option<Key>; 2] {
        let by_state = match &self.resolution {
            Some(resolution) => Key::new(RESOLVED, format!("{}#{}", resolution.at, self.id)),
            None => {
                Key::new(UNRESOLVED, format!("{}#{:020}", self.due_date.unwrap_or(Date::MAX), u64::MAX - self.number))
            }
        };
        [Some(Key::new(ALL, format!("{:020}", self.number))), Some(by_state)]
    }
}

/// Each once, whatever its letter case, and without the empty ones.
pub(crate) fn checked_labels(given: &[String]) -> Result<Vec<String>> {
    validate::count("labels", given.len(), MOST_LABELS)?;
    let mut labels: Vec<String> = Vec::new();
    for label in given {
        let label = validate::one_line(&validate::text("labels", label, LONGEST_LABEL)?);
        if !label.is_empty() && !labels.iter().any(|known| known.to_lowercase() == label.to_lowercase()) {
            labels.push(label);
        }
    }
    Ok(labels)
}
