//! A source that has not changed for far longer than it ever went without. It may have been abandoned for another.

use std::time::Duration;

use lwd_platform::{Platform, Result, access::Tenant, http::Paging};
use serde::{Deserialize, Serialize};

use super::{Source, SourceState};
use crate::revisions::Revision;

const SHORTEST_SILENCE: Duration = Duration::from_hours(7 * 24);
const TIMES_AS_LONG: u32 = 3;
/// With fewer, a source has no habit to depart from.
const FEWEST_CHANGES: usize = 3;
/// Of 200 revisions each.
const MOST_PAGES: usize = 10;

/// What the history says. It is read once in each silence, when that is a week old.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Habit {
    /// The longest wait for a change, in seconds. `None` if there were too few.
    longest: Option<u64>,
}

impl SourceState {
    /// The partition, in the second index, of a workspace's sources that are unusually quiet.
    pub(crate) const QUIET: &str = "QUIET";

    /// As far as checks have seen it.
    fn silence(&self) -> Option<Duration> {
        Some(self.last.as_ref()?.visited_at.since(self.last_changed_at?)).filter(|long| *long >= SHORTEST_SILENCE)
    }

    /// If it is unusually quiet: the longest that it went without a change before.
    pub(crate) fn quiet_beyond(&self) -> Option<Duration> {
        let longest = Duration::from_secs(self.habit?.longest?);
        (self.failures == 0 && self.silence()? > longest * TIMES_AS_LONG).then_some(longest)
    }

    /// For the state that ends a check.
    pub(crate) async fn note_habit(&mut self, platform: &Platform, tenant: &Tenant, source: &Source) -> Result<()> {
        if self.silence().is_none() || source.origin.url().is_none() {
            self.habit = None;
        } else if self.habit.is_none() {
            let (mut times, mut paging) = (Vec::new(), Some(Paging::largest()));
            for _ in 0..MOST_PAGES {
                let Some(current) = paging.take() else { break };
                let page = Revision::history(platform, tenant, source.id).page(&current).await?;
                times.extend(page.items.iter().filter(|it| it.head.was_change_detected).map(|it| it.head.created_at));
                paging = current.after(&page);
            }
            let has_habit = times.len() >= FEWEST_CHANGES;
            times.extend(paging.is_none().then_some(source.created_at));
            let longest = times.windows(2).map(|pair| pair[0].since(pair[1]).as_secs()).max();
            self.habit = Some(Habit { longest: longest.filter(|_| has_habit) });
        }
        Ok(())
    }
}
