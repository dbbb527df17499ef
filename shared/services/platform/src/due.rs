//! Due dates, which count in the organisation's time zone.

use jiff::{civil::Date, tz::TimeZone};

use crate::{Error, Platform, Result, Time, access::HasTenant, table::Change, work::Work};

const REMINDER_HOUR: i8 = 9;

pub async fn today(platform: &Platform, tenant: &impl HasTenant) -> Result<Date> {
    Ok(platform.now().timestamp().to_zoned_datetime(platform.organisation(tenant).await?.zone()).date())
}

pub fn checked_due_date(date: Option<Date>) -> Result<Option<Date>> {
    match date {
        Some(date) if !(2000..=2200).contains(&date.year()) => {
            Err(Error::invalid("due_date", "The year must lie between 2000 and 2200."))
        }
        _ => Ok(date),
    }
}

/// The time of a reminder, which is the morning of the day before, if that is still to come.
pub fn pending_time(platform: &Platform, zone: &TimeZone, due_date: Date) -> Option<Time> {
    let morning = due_date.yesterday().ok()?.at(REMINDER_HOUR, 0, 0, 0).to_zoned_datetime(zone.clone()).ok()?;
    Some(Time::from(morning.timestamp())).filter(|at| *at > platform.now())
}

/// Sets a reminder. A date that is nearer than its time is told of at once, and one that has passed is not.
pub fn remind<'a, S: HasTenant>(
    platform: &Platform,
    change: Change<'a, S>,
    zone: &TimeZone,
    due_date: Date,
    reminder: &impl Work,
) -> Change<'a, S> {
    match pending_time(platform, zone, due_date) {
        Some(at) => change.enqueue_at(reminder, at),
        None if due_date >= platform.now().timestamp().to_zoned_datetime(zone.clone()).date() => {
            change.enqueue(reminder)
        }
        None => change,
    }
}
