//! The moment at which a request looks at what was known.

use jiff::{
    Timestamp,
    civil::{Date, DateTime},
};
use lwd_platform::{Error, Result, Time};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use crate::sources::time_zone;

#[derive(Deserialize, IntoParams, ToSchema)]
#[into_params(parameter_in = Query)]
pub(crate) struct AsOf {
    /// What was known at the end of this day (`YYYY-MM-DD`), or at this time (RFC 3339). By default, the latest.
    pub as_of: Option<String>,
    /// The IANA zone of a day, or of a time without an offset. By default, UTC.
    time_zone: Option<String>,
}

impl AsOf {
    pub(crate) fn moment(&self) -> Result<Option<Time>> {
        let zone = time_zone("time_zone", self.time_zone.as_deref().unwrap_or("UTC"))?;
        let read = |text: &str| {
            if !text.contains(':') {
                let next_day = text.parse::<Date>().ok()?.tomorrow().ok()?;
                return Some(Time::from_millis(zone.to_timestamp(next_day.into()).ok()?.as_millisecond() - 1));
            }
            // The "+" of an offset arrives as a space unless it was escaped.
            let exact = text.parse::<Timestamp>().or_else(|_| text.replace(' ', "+").parse()).ok();
            exact.or_else(|| zone.to_timestamp(text.parse::<DateTime>().ok()?).ok()).map(Time::from)
        };
        let refusal = || Error::invalid("as_of", "Give a date like 2026-03-31, or a time like 2026-03-31T09:00:00Z.");
        self.as_of.as_ref().map(|text| read(text.trim()).ok_or_else(refusal)).transpose()
    }
}
