//! Learning from a source's own history which of its counters change all the time.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::key::lasting_hash;
use crate::{Comparison, TextChange};

const MAX_SPOTS: usize = 48;
/// A spot is restless once it has changed in this many of the last eight comparisons that found a difference.
pub(super) const TIMES: usize = 3;

/// A label of a few words, and after it a whole number and nothing else. In a sentence, or before a unit, a number may be
/// a duty in a language that nothing here can read.
static BARE_COUNTER: LazyLock<Regex> = LazyLock::new(|| {
    let (word, count) = (r"[^\s\d.,;:!?。、，：(（]{1,20}", r"\d+(?:[,. ]\d{3})*");
    Regex::new(&format!("^(?:{word} ){{0,4}}{word} ?(?:[:：] ?{count}|[(（]{count}[)）])$"))
        .expect("the pattern is fixed")
});

/// What one source's history has shown to change all the time. At most 2 KB as JSON.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Churn {
    spots: Vec<ChurnSpot>,
}

/// A counter that keeps changing.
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
        let is_evidence =
            |change: &&TextChange| !change.material && (change.why_cosmetic.is_none() || self.knows(change));
        let mut seen: BTreeSet<u32> = all().filter(is_evidence).filter_map(counter).collect();
        for spot in &mut self.spots {
            spot.history = spot.history << 1 | u8::from(seen.remove(&spot.hash));
        }
        self.spots.extend(seen.into_iter().map(|hash| ChurnSpot { hash, history: 1 }));
        self.spots.retain(|spot| spot.history != 0);
        self.spots.sort_by_key(|spot| (std::cmp::Reverse(spot.history.count_ones()), spot.history.trailing_zeros()));
        self.spots.truncate(MAX_SPOTS);
    }

    /// Whether the change is that of a bare counter which is always changing.
    pub(super) fn knows(&self, change: &TextChange) -> bool {
        let mut restless = self.spots.iter().filter(|spot| spot.history.count_ones() as usize >= TIMES).peekable();
        restless.peek().is_some() && counter(change).is_some_and(|hash| restless.any(|spot| spot.hash == hash))
    }
}

fn counter(change: &TextChange) -> Option<u32> {
    let (before, after) = (change.before.as_deref()?, change.after.as_deref()?);
    let (heading, label) = (change.heading.as_deref().unwrap_or_default(), template(after));
    (BARE_COUNTER.is_match(before) && BARE_COUNTER.is_match(after) && template(before) == label)
        .then(|| lasting_hash(&format!("line\n{heading}\n{label}")))
}

/// The text with `#` for each number.
pub(super) fn template(text: &str) -> String {
    static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"[A-Za-z]*\d+(?:[-.,:/]\d+| \d{3}|[A-Za-z]+\d*)*\+?").expect("the pattern is fixed")
    });
    NUMBER.replace_all(text, "#").into_owned()
}
