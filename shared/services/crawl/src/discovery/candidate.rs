//! A source that a search proposes.

use jiff::civil::Date;
use lwd_platform::SourceId;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = CandidateKind)]
pub enum Kind {
    Feed,
    List,
    Act,
    Register,
    Page,
}

impl Kind {
    pub fn word(self) -> &'static str {
        match self {
            Self::Feed => "feed",
            Self::List => "list",
            Self::Act => "act",
            Self::Register => "register",
            Self::Page => "page",
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = CandidateEntry)]
pub struct Entry {
    pub title: String,
    pub url: Option<String>,
    /// `YYYY-MM-DD`.
    pub date: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = SourceCandidate)]
pub struct Candidate {
    pub url: String,
    pub kind: Kind,
    pub title: String,
    /// What it holds, in words: "An act with 24 sections".
    pub description: String,
    /// Its newest entries.
    pub entries: Vec<Entry>,
    /// How often it publishes, by its entries' dates: "About 2 a week".
    pub frequency: Option<String>,
    /// The address of a better candidate that has the same entries.
    pub same_as: Option<String>,
    /// The project's source that watches it already.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source_id: Option<SourceId>,
}

pub(super) fn days_between(earlier: Date, later: Date) -> i64 {
    later.duration_since(earlier).as_hours() / 24
}

/// `days` are newest first. The oldest fifth is left out, as a pinned entry can be of any age.
pub(super) fn frequency(days: &[Date]) -> Option<String> {
    let days = days.get(..(days.len() * 4 / 5).clamp(3, 50))?;
    let a_day = (days.len() - 1) as f32 / days_between(days[days.len() - 1], days[0]).max(1) as f32;
    let periods = [(1.0, "day"), (7.0, "week"), (30.4, "month"), (365.0, "year")];
    let rate = periods.into_iter().map(|(length, name)| (a_day * length, name)).find(|(count, _)| *count >= 0.85);
    Some(rate.map_or("Less than 1 a year".to_owned(), |(count, name)| format!("About {count:.0} a {name}")))
}
