//! When a source is checked.

use std::time::Duration;

use croner::{
    Cron,
    parser::{CronParser, FixedTimeRule, Seconds, Year},
};
use jiff::tz::TimeZone;
use lwd_platform::{Error, Result, Time};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

const SHORTEST_MINUTES: u32 = 5;
const LONGEST_MINUTES: u32 = 366 * 24 * 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Weekday {
    Sunday,
    Monday,
    Tuesday,
    Wednesday,
    Thursday,
    Friday,
    Saturday,
}

/// Times are `HH:MM` in an IANA zone. On the nights when the clocks change, each time of day fires once.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Schedule {
    Interval { minutes: u32 },
    Daily { time: String, time_zone: String },
    Weekly { weekday: Weekday, time: String, time_zone: String },
    Cron { expression: String, time_zone: String },
}

/// An IANA zone, in any letter case.
pub(crate) fn time_zone(field: &str, name: &str) -> Result<TimeZone> {
    let unknown = || Error::invalid(field, "This is not a time zone. Use an IANA name, such as Europe/Paris.");
    TimeZone::get(name.trim()).ok().filter(|zone| !zone.is_unknown()).ok_or_else(unknown)
}

fn hour_and_minute(time: &str) -> Result<(u8, u8)> {
    let parts = time.trim().split_once(':').and_then(|(hour, minute)| Some((hour.parse().ok()?, minute.parse().ok()?)));
    let valid = parts.filter(|(hour, minute)| *hour < 24 && *minute < 60);
    valid.ok_or_else(|| Error::invalid("schedule.time", "Give a time of day like 09:30."))
}

fn cron(expression: &str) -> Result<Cron> {
    let invalid =
        |why: String| Error::invalid("schedule.expression", format!("This is not a five-part cron expression{why}."));
    if expression.len() > 200 {
        return Err(invalid(String::new()));
    }
    let parser = CronParser::builder().seconds(Seconds::Disallowed).year(Year::Disallowed);
    parser.fixed_time_rule(FixedTimeRule::All).build().parse(expression).map_err(|error| invalid(format!(" ({error})")))
}

fn next(cron: &Cron, zone: TimeZone, after: Time) -> Option<Time> {
    let whole_seconds = Time::from_millis(after.seconds() * 1000).timestamp();
    Some(cron.find_next_occurrence(&whole_seconds.to_zoned_datetime(zone), false).ok()?.timestamp().into())
}

impl Schedule {
    /// The default. Each source keeps the time of day at which it was added, which spreads the load.
    pub(crate) fn daily_from(now: Time) -> Self {
        Self::Daily { time: now.timestamp().strftime("%H:%M").to_string(), time_zone: "UTC".to_owned() }
    }

    /// From a request: an object, or `hourly`, `daily`, `weekly` or a cron expression in UTC.
    pub(crate) fn from_request(value: &Value, now: Time) -> Result<Self> {
        let every = |minutes| Self::Interval { minutes };
        let schedule = match value.as_str().map(|text| text.trim().to_lowercase()).as_deref() {
            Some("hourly") => every(60),
            Some("daily") => Self::daily_from(now),
            Some("weekly") => every(7 * 24 * 60),
            Some(expression) => Self::Cron { expression: expression.to_owned(), time_zone: "UTC".to_owned() },
            None => Self::deserialize(value)
                .map_err(|error| Error::invalid("schedule", format!("This cannot be read: {error}.")))?,
        };
        schedule.check(now).map(|()| schedule)
    }

    fn check(&self, now: Time) -> Result<()> {
        if let Self::Interval { minutes } = self
            && !(SHORTEST_MINUTES..=LONGEST_MINUTES).contains(minutes)
        {
            return Err(Error::invalid("schedule.minutes", "An interval is from 5 minutes to a year."));
        }
        let Some((cron, _)) = self.calendar()? else { return Ok(()) };
        // Times of day repeat daily, so two days of firings at the fastest allowed rate show every gap.
        let times = std::iter::successors(Some(now), |after| next(&cron, TimeZone::UTC, *after)).skip(1);
        let mut previous: Option<Time> = None;
        let mut first = None;
        for time in times {
            if previous.is_some_and(|previous| time.since(previous) < Duration::from_mins(SHORTEST_MINUTES.into())) {
                return Err(Error::invalid("schedule.expression", "Checks must be at least 5 minutes apart."));
            }
            previous = Some(time);
            if time.since(*first.get_or_insert(time)) > Duration::from_hours(48) {
                break;
            }
        }
        first.map(drop).ok_or_else(|| Error::invalid("schedule.expression", "This names a date that never comes."))
    }

    fn calendar(&self) -> Result<Option<(Cron, TimeZone)>> {
        let at =
            |time: &str, days: &str| hour_and_minute(time).map(|(hour, minute)| format!("{minute} {hour} * * {days}"));
        let (expression, zone) = match self {
            Self::Interval { .. } => return Ok(None),
            Self::Daily { time, time_zone } => (at(time, "*")?, time_zone),
            Self::Weekly { weekday, time, time_zone } => (at(time, &(*weekday as u8).to_string())?, time_zone),
            Self::Cron { expression, time_zone } => (expression.clone(), time_zone),
        };
        Ok(Some((cron(&expression)?, time_zone("schedule.time_zone", zone)?)))
    }

    /// The first firing after `time`.
    pub fn next_after(&self, time: Time) -> Option<Time> {
        if let Self::Interval { minutes } = self {
            return Some(time + Duration::from_mins((*minutes).into()));
        }
        let (cron, zone) = self.calendar().ok()??;
        next(&cron, zone, time)
    }

    /// In words.
    pub fn describe(&self) -> String {
        match self {
            Self::Interval { minutes } => {
                let units = [(7 * 24 * 60, "week"), (24 * 60, "day"), (60, "hour")];
                let (size, unit) = units.into_iter().find(|(size, _)| minutes % size == 0).unwrap_or((1, "minute"));
                if *minutes == size { format!("Every {unit}") } else { format!("Every {} {unit}s", minutes / size) }
            }
            Self::Daily { time, time_zone } => format!("Daily at {time} ({time_zone})"),
            Self::Weekly { weekday, time, time_zone } => format!("Every {weekday:?} at {time} ({time_zone})"),
            Self::Cron { expression, time_zone } => {
                let words = cron(expression).map_or_else(|_| expression.clone(), |cron| cron.describe());
                format!("{} ({time_zone})", words.trim_end_matches('.'))
            }
        }
    }
}
