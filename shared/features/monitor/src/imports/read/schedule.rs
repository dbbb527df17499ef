//! Schedules in words, as people write them and as an export does.

use std::sync::LazyLock;

use lwd_readers::one_line;
use regex::Regex;
use serde::Deserialize;
use serde_json::json;

use super::{Entry, pattern};
use crate::sources::{Schedule, Weekday};

pub(super) const HOUR: f64 = 60.0;
pub(super) const DAY: f64 = 24.0 * HOUR;

static INTERVAL: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^(?:every |each |once an? |once per )?([0-9][0-9 .,'’]*)? ?([a-z]*)\.?$"));
static AT_A_TIME: LazyLock<Regex> = LazyLock::new(|| {
    let day = "(?:daily|every day|(?:every |weekly on |on )?([a-z]+day)s?)";
    pattern(&format!(r"(?i)^{day}(?:,?(?: at)? ([0-9]{{1,2}}:[0-9]{{2}})(?: \(?([A-Za-z0-9_/+-]+)\)?)?)?$"))
});
static CRON: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)^(?:cron (.+) \((\S+)\)|([0-9*]\S* [0-9*]\S*(?: \S+){3}))$"));
static THOUSANDS: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[0-9]{1,3}(?:[.,][0-9]{3})+$"));

/// The minutes in a unit of time.
pub(super) fn unit(word: &str) -> Option<f64> {
    Some(match word.strip_suffix('s').filter(|rest| !rest.is_empty()).unwrap_or(word) {
        "s" | "sec" | "second" => 1.0 / 60.0,
        "m" | "min" | "minute" => 1.0,
        "h" | "hr" | "hour" | "hourly" => HOUR,
        "d" | "day" => DAY,
        "w" | "wk" | "week" | "weekly" => 7.0 * DAY,
        "fortnight" | "fortnightly" => 14.0 * DAY,
        "month" | "monthly" => 30.0 * DAY,
        "quarter" | "quarterly" => 91.0 * DAY,
        "year" | "yearly" | "annually" => 365.0 * DAY,
        _ => return None,
    })
}

/// "1,440" is more than a thousand where it counts minutes or seconds. Of hours, it could as well be one and a bit.
fn number(text: &str, unit: f64) -> Option<f64> {
    let text = text.replace([' ', '\'', '’'], "");
    if THOUSANDS.is_match(&text) {
        return text.replace(['.', ','], "").parse().ok().filter(|_| unit <= 1.0);
    }
    let (whole, fraction) = text.rsplit_once(['.', ',']).unwrap_or((&text, "0"));
    format!("{}.{fraction}", whole.replace(['.', ','], "")).parse().ok()
}

fn minutes(text: &str, column_unit: Option<f64>) -> Option<f64> {
    if ["twice a day", "twice daily"].contains(&text) {
        return Some(DAY / 2.0);
    }
    // How a spreadsheet can show a plain number.
    if text.contains("e+") {
        return Some(column_unit? * text.replace(',', ".").parse::<f64>().ok()?);
    }
    let parts = INTERVAL.captures(text)?;
    let unit = if parts[2].is_empty() { column_unit? } else { unit(&parts[2])? };
    Some(unit * parts.get(1).map_or(Some(1.0), |count| number(count.as_str(), unit))?)
}

fn calendar(text: &str) -> Option<Schedule> {
    if let Some(parts) = CRON.captures(text) {
        let expression = parts.get(1).or(parts.get(3))?.as_str().to_owned();
        return Some(Schedule::Cron { expression, time_zone: parts.get(2).map_or("UTC", |zone| zone.as_str()).into() });
    }
    let parts = AT_A_TIME.captures(text)?;
    let part = |number, usual: &str| parts.get(number).map_or(usual, |part| part.as_str()).to_owned();
    let (time, time_zone) = (part(2, "06:00"), part(3, "UTC"));
    Some(match parts.get(1) {
        Some(day) => {
            let weekday = Weekday::deserialize(json!(day.as_str().to_lowercase())).ok()?;
            Schedule::Weekly { weekday, time, time_zone }
        }
        None => Schedule::Daily { time, time_zone },
    })
}

/// `column_unit` is the minutes that a bare number counts, if the column's heading says.
pub(super) fn read(entry: &mut Entry, text: &str, column_unit: Option<f64>) {
    // East Asian keyboards type wide forms of ASCII.
    let narrow = |c| if ('！'..='～').contains(&c) { char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c) } else { c };
    let text: String = one_line(text).chars().map(narrow).collect();
    let lower = text.to_lowercase();
    if ["daily", "every day", "once a day"].contains(&lower.as_str()) {
        entry.draft.schedule = None;
    } else if let Some(minutes) = minutes(&lower, column_unit).filter(|minutes| *minutes > 0.0) {
        entry.every(minutes);
    } else if let Some(schedule) = calendar(&text) {
        entry.draft.schedule = Some(schedule);
    } else {
        entry.note(format!(
            "The schedule “{text}” is not understood, so it is checked daily. Write one like “every 6 hours” or “weekly”."
        ));
    }
}

/// What [`read`] gives back exactly.
pub(crate) fn written(schedule: &Schedule) -> String {
    match schedule {
        Schedule::Cron { expression, time_zone } => format!("Cron {} ({})", one_line(expression), time_zone.trim()),
        Schedule::Interval { minutes } if f64::from(*minutes) == DAY => "Every 24 hours".to_owned(),
        other => other.describe(),
    }
}
