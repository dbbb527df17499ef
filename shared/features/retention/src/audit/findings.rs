//! What a verification found wrong.

use std::ops::RangeInclusive;

use lwd_platform::Time;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

const MOST_FINDINGS: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = AuditFindingKind)]
pub(super) enum Kind {
    Altered,
    Missing,
    /// It was not written by the product, or not at that place.
    Added,
}

/// A run of entries in one lane.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = AuditPlace)]
struct Place {
    lane: u8,
    first: u64,
    last: u64,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = AuditFinding)]
pub(super) struct Finding {
    kind: Kind,
    detail: String,
    /// Null for one about the trail as a whole.
    place: Option<Place>,
    /// The time of the entry, or of the nearest one that is known.
    at: Option<Time>,
}

/// The first 50.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Findings(pub Vec<Finding>);

impl Findings {
    /// These come first, so that no number of others can push them out.
    pub fn of_trail(&mut self, kind: Kind, detail: &str) {
        if self.0.iter().all(|known| known.detail != detail) {
            self.0.insert(0, Finding { kind, detail: detail.to_owned(), place: None, at: None });
            self.0.truncate(MOST_FINDINGS);
        }
    }

    /// One fault can show in several ways, and is told once.
    pub fn of_entries(&mut self, kind: Kind, lane: u8, sequences: RangeInclusive<u64>, at: Option<Time>) {
        let (mut first, mut last) = sequences.into_inner();
        self.0.retain(|known| match &known.place {
            Some(place) if known.kind == kind && place.lane == lane && place.first <= last && first <= place.last => {
                (first, last) = (first.min(place.first), last.max(place.last));
                false
            }
            _ => true,
        });
        let detail = match kind {
            Kind::Altered => "An entry was altered after it was written.".to_owned(),
            Kind::Added => "An entry is there that does not belong to the chain.".to_owned(),
            Kind::Missing if first == last => "An entry is missing.".to_owned(),
            Kind::Missing => format!("{} entries are missing.", last - first + 1),
        };
        if self.0.len() < MOST_FINDINGS {
            self.0.push(Finding { kind, detail, place: Some(Place { lane, first, last }), at });
        }
    }
}
