//! Figures in one unit, for number rules and charts.

use std::ops::RangeInclusive;

use lwd_document::{DurationUnit, Value};

const DAY: f64 = 24.0 * 60.0;
/// Each unit of time that has a length: its name, and the least and the most minutes in one. Working days have none.
const PERIODS: [(DurationUnit, &str, [f64; 2]); 6] = [
    (DurationUnit::Minute, "minutes", [1.0; 2]),
    (DurationUnit::Hour, "hours", [60.0; 2]),
    (DurationUnit::Day, "days", [DAY; 2]),
    (DurationUnit::Week, "weeks", [7.0 * DAY; 2]),
    (DurationUnit::Month, "months", [28.0 * DAY, 31.0 * DAY]),
    (DurationUnit::Year, "years", [365.0 * DAY, 366.0 * DAY]),
];

/// `EUR`, `%` or `days`. It is empty for a bare number, and `None` for what has no figure.
pub(crate) fn unit_of(value: &Value) -> Option<&str> {
    match value {
        Value::Money { currency, .. } => Some(currency),
        Value::Number { .. } => Some(""),
        Value::Percentage { .. } => Some("%"),
        Value::Duration { unit, .. } => Some(PERIODS.iter().find(|it| it.0 == *unit).map_or("working days", |it| it.1)),
        Value::Date { .. } | Value::YesNo { .. } | Value::Text { .. } => None,
    }
}

/// What the value comes to in this unit, if the two can be compared. It is a range, as a month has 28 to 31 days.
pub(crate) fn figure_in(value: &Value, unit: &str) -> Option<RangeInclusive<f64>> {
    let figure = value.number()?;
    if unit_of(value) == Some(unit) || value.same_as(&Value::Money { amount: figure, currency: unit.to_owned() }) {
        return Some(figure..=figure);
    }
    let period = |name: &str| PERIODS.iter().find(|it| it.1 == name);
    let [least, most] = match (period(unit_of(value)?)?, period(unit)?) {
        ((DurationUnit::Year, ..), (DurationUnit::Month, ..)) => [figure * 12.0; 2],
        ((DurationUnit::Month, ..), (DurationUnit::Year, ..)) => [figure / 12.0; 2],
        ((.., from), (.., to)) => [figure * from[0] / to[1], figure * from[1] / to[0]],
    };
    Some(least.min(most)..=least.max(most))
}
