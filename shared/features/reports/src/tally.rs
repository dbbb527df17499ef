//! The counters: one item for each month and place, so that none outgrows 31 days.

use std::collections::BTreeMap;

use jiff::civil::Date;
use lwd_monitor::overview::PlaceId;
use lwd_platform::{
    Platform,
    access::{HasTenant, InWorkspace},
    events::SourceRef,
    table::{Key, Listing, Record},
};
use serde::{Deserialize, Serialize};

const TALLIES: &str = "TALLIES";
const DAY: u64 = 24 * 60 * 60;
/// Resolutions are counted in bands of time taken. These are the ends of all but the last, in seconds.
pub(crate) const BAND_ENDS: [u64; 4] = [DAY, 3 * DAY, 7 * DAY, 30 * DAY];

/// What happened in some place and time.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Figures {
    pub changes: u64,
    /// Times that a source failed its third check in a row.
    pub outages: u64,
    pub opened: u64,
    /// By band.
    pub resolved: [u64; BAND_ENDS.len() + 1],
    /// From detection to resolution, of all that are `resolved`.
    pub seconds: u64,
}

impl Figures {
    pub(crate) fn of_resolution(seconds: u64) -> Self {
        let mut figures = Self { seconds, ..Self::default() };
        figures.resolved[BAND_ENDS.partition_point(|end| *end <= seconds)] = 1;
        figures
    }

    fn combine(self, other: Self, join: fn(u64, u64) -> u64) -> Self {
        Self {
            changes: join(self.changes, other.changes),
            outages: join(self.outages, other.outages),
            opened: join(self.opened, other.opened),
            resolved: std::array::from_fn(|band| join(self.resolved[band], other.resolved[band])),
            seconds: join(self.seconds, other.seconds),
        }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        self.combine(other, u64::saturating_add)
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.combine(other, u64::saturating_sub)
    }

    pub(crate) fn sum(all: impl IntoIterator<Item = Self>) -> Self {
        all.into_iter().fold(Self::default(), Self::plus)
    }

    pub(crate) fn resolved_count(self) -> u64 {
        self.resolved.iter().sum()
    }

    pub(crate) fn mean_seconds(self) -> Option<u64> {
        self.seconds.checked_div(self.resolved_count())
    }
}

/// Figures with the day and the place that they belong to.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub day: Date,
    pub place: PlaceId,
    pub figures: Figures,
}

impl Entry {
    pub(crate) fn new(day: Date, source: &SourceRef, figures: Figures) -> Self {
        Self { day, place: (source.project_id, source.jurisdictions.last().map(|it| it.id.clone())), figures }
    }

    pub(crate) fn tally(&self) -> TallyId {
        (month_of(self.day), self.place.clone())
    }
}

pub(crate) type TallyId = (String, PlaceId);

fn month_of(day: Date) -> String {
    day.strftime("%Y-%m").to_string()
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub month: String,
    pub place: PlaceId,
    /// The project's and then the jurisdictions', for when they have been deleted.
    pub names: Vec<String>,
    pub days: BTreeMap<Date, Figures>,
}

impl Tally {
    pub(crate) fn new((month, place): TallyId, source: &SourceRef) -> Self {
        let names = [&source.project_name].into_iter().chain(source.jurisdictions.iter().map(|it| &it.name));
        Self { month, place, names: names.cloned().collect(), days: BTreeMap::new() }
    }

    /// Those of the months from one day's to another's.
    pub(crate) fn between<'a>(
        platform: &'a Platform,
        tenant: &impl HasTenant,
        from: Date,
        to: Date,
    ) -> Listing<'a, Self> {
        platform.table().list(tenant, TALLIES).starting_with(&month_of(from)).up_to(&month_of(to))
    }
}

impl Record for Tally {
    const KIND: &'static str = "tally";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = TallyId;

    fn id(&self) -> TallyId {
        (self.month.clone(), self.place.clone())
    }

    fn key((month, (project, jurisdiction)): &TallyId) -> Key {
        Key::new(TALLIES, format!("{month}#{project}#{}", jurisdiction.as_deref().unwrap_or_default()))
    }
}
