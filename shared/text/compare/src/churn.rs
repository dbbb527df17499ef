//! Learning from a source's own history what changes all the time.

use std::collections::BTreeSet;

use foldhash::HashSet;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::key::lasting_hash;
use crate::{ChangeKind, Comparison, TextChange};

const MAX_SPOTS: usize = 48;
/// A spot is muted once it has changed in this many of the last eight comparisons that found a difference.
const TIMES: u32 = 3;
/// The most lines that a rotating box has.
pub(super) const MAX_BOX_LINES: usize = 6;

/// What one source's history has shown to change all the time. At most 2 KB as JSON.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Churn {
    spots: Vec<ChurnSpot>,
}

/// A line whose number keeps changing, or a small region whose words do.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
struct ChurnSpot {
    hash: u32,
    /// One bit for each comparison, the latest lowest.
    history: u8,
}

impl Churn {
    /// Takes one more comparison of successive versions into account.
    pub fn learn(&mut self, comparison: &Comparison) {
        let all = || comparison.changes.iter().chain(&comparison.cosmetic);
        if all().next().is_none() {
            return;
        }
        // What was cosmetic for another reason needs no learning, and would crowd out what does.
        let is_evidence = |change: &&TextChange| {
            !change.material && change.why_cosmetic.as_deref().is_none_or(|_| self.knows(change))
        };
        let mut seen: BTreeSet<u32> = all().filter(is_evidence).flat_map(spots).collect();
        // A region in which a rule has changed is not a rotating box.
        let disproved: HashSet<u32> =
            comparison.changes.iter().filter(|change| change.material).filter_map(region).collect();
        for spot in &mut self.spots {
            spot.history = spot.history << 1 | u8::from(seen.remove(&spot.hash));
        }
        self.spots.extend(seen.into_iter().map(|hash| ChurnSpot { hash, history: 1 }));
        self.spots.retain(|spot| spot.history != 0 && !disproved.contains(&spot.hash));
        self.spots.sort_by_key(|spot| (std::cmp::Reverse(spot.history.count_ones()), spot.history.trailing_zeros()));
        self.spots.truncate(MAX_SPOTS);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.spots.iter().all(|spot| spot.history.count_ones() < TIMES)
    }

    /// Whether only a number differs, in a line where it always does.
    pub(super) fn knows_line(&self, change: &TextChange) -> bool {
        line(change).is_some_and(|hash| self.churns(hash))
    }

    /// Whether the change is in a region whose text is always being replaced.
    pub(super) fn knows_region(&self, change: &TextChange) -> bool {
        region(change).is_some_and(|hash| self.churns(hash))
    }

    fn knows(&self, change: &TextChange) -> bool {
        self.knows_line(change) || self.knows_region(change)
    }

    fn churns(&self, hash: u32) -> bool {
        self.spots.iter().any(|spot| spot.hash == hash && spot.history.count_ones() >= TIMES)
    }
}

/// A list that only grows is news, not churn, so an addition teaches nothing.
fn spots(change: &TextChange) -> Option<u32> {
    line(change).or_else(|| region(change).filter(|_| change.kind != ChangeKind::Added))
}

fn line(change: &TextChange) -> Option<u32> {
    let (before, after) = (template(change.before.as_ref()?), template(change.after.as_ref()?));
    let heading = change.heading.as_deref().unwrap_or_default();
    (before == after).then(|| lasting_hash(&format!("line\n{heading}\n{after}")))
}

fn region(change: &TextChange) -> Option<u32> {
    change.selector.as_ref().map(|selector| lasting_hash(&format!("region\n{selector}")))
}

fn template(text: &str) -> String {
    let masked = text.split(' ').map(|word| if lwd_document::wording::has_digit(word) { "#" } else { word });
    masked.collect::<Vec<_>>().join(" ")
}
