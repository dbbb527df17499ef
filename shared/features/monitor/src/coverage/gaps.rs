//! The stretches in which a source should have been read, and was not.

use std::time::Duration;

use lwd_platform::Time;

use super::{Kind, Spell, settings::Settings};
use crate::checks::{Check, Outcome};

/// A check that ends within this time of being due is on time.
pub(super) const GRACE: Duration = Duration::from_hours(1);
const MOST_REASONS: usize = 3;
const MISSED: &str = "A check was due and none was made: the service was not running, or was behind.";

/// A gap with no failures is one in which no check was made.
struct Open<'a> {
    from: Time,
    failures: Vec<&'a Check>,
}

#[derive(Default)]
struct Walk<'a> {
    due: Option<Time>,
    open: Option<Open<'a>>,
    closed: Vec<(Open<'a>, Time)>,
}

impl<'a> Walk<'a> {
    fn close(&mut self, at: Time) {
        self.closed.extend(self.open.take().map(|open| (open, at)));
    }

    fn reach(&mut self, time: Time) {
        if let Some(due) = self.due.take_if(|due| *due + GRACE < time) {
            self.close(due);
            self.open = Some(Open { from: due, failures: Vec::new() });
        }
    }

    fn check(&mut self, check: &'a Check, settings: &Settings) {
        let (at, has_failed) = (check.finished_at, check.outcome == Outcome::Failed);
        self.reach(at);
        if !has_failed || self.open.as_ref().is_some_and(|open| open.failures.is_empty()) {
            self.close(at);
        }
        if has_failed && !settings.is_paused {
            self.open.get_or_insert_with(|| Open { from: at, failures: Vec::new() }).failures.push(check);
        }
        self.due = settings.schedule.as_ref().and_then(|schedule| schedule.next_after(at));
    }
}

fn cause(failures: &[&Check], from: Time, to: Time) -> String {
    let mut reasons: Vec<&str> = Vec::new();
    for check in failures {
        if !reasons.contains(&check.reason.as_str()) && reasons.len() < MOST_REASONS {
            reasons.push(&check.reason);
        }
    }
    let count = match failures.iter().filter(|check| (from..to).contains(&check.finished_at)).count() {
        _ if failures.is_empty() => return MISSED.to_owned(),
        0 => "The last check had failed".to_owned(),
        1 => "1 check failed".to_owned(),
        count => format!("{count} checks failed"),
    };
    format!("{count}. {}", reasons.join(" "))
}

/// Both lists are oldest first, and `checks` has all from the last one before `from` up to `horizon`.
pub(super) fn gaps(timeline: &[Settings], checks: &[Check], [from, to]: [Time; 2], horizon: Time) -> Vec<Spell> {
    let (mut walk, mut checks, mut schedule) = (Walk::default(), checks.iter().peekable(), None);
    for (index, settings) in timeline.iter().enumerate() {
        walk.reach(settings.since);
        if settings.is_paused {
            walk.close(settings.since);
        }
        if settings.schedule.as_ref() != schedule {
            schedule = settings.schedule.as_ref();
            let is_missing = walk.open.as_ref().is_some_and(|open| open.failures.is_empty());
            walk.due = schedule.filter(|_| !is_missing).and_then(|it| it.next_after(settings.since));
        }
        let until = timeline.get(index + 1).map(|next| next.since);
        while let Some(check) = checks.next_if(|check| until.is_none_or(|until| check.finished_at < until)) {
            walk.check(check, settings);
        }
    }
    walk.reach(horizon);
    walk.close(horizon);
    let spell = |(open, end): (Open, Time)| Spell {
        kind: Kind::Gap,
        from: open.from,
        to: end,
        text: cause(&open.failures, from, to),
    };
    walk.closed.into_iter().map(spell).collect()
}
