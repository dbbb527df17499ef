//! A key's rate and quota, for the single binary. On AWS the usage plan in `template.yaml` sets the same.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use axum::Extension;
use lwd_platform::{Error, ErrorKind, Platform, Result, Time, access::Tenant};

use super::key::ApiKeyId;

/// Requests a second, kept up.
pub const RATE: u32 = 10;
/// Requests at once, after a pause.
pub const BURST: u32 = 50;
/// Requests in a day, in UTC.
pub const DAILY_QUOTA: u64 = 10_000;

const DAY: Duration = Duration::from_hours(24);

/// Makes these routes meter keys themselves, as there is no gateway in front of them.
pub fn metered(routes: axum::Router) -> axum::Router {
    routes.layer(Extension(Meter::default()))
}

/// For each key, when its bucket will be full again.
#[derive(Clone, Default)]
pub(crate) struct Meter(Arc<Mutex<HashMap<ApiKeyId, Time>>>);

impl Meter {
    pub(crate) async fn admit(&self, platform: &Platform, tenant: &Tenant, key: ApiKeyId) -> Result<()> {
        let now = platform.now();
        self.take(key, now)?;
        // The day's count is in the table, so that a restart gives no second quota.
        if platform.table().count_today(tenant, &format!("API_KEY#{key}"), now).await? > DAILY_QUOTA {
            let wait = DAY - Duration::from_secs(now.seconds().unsigned_abs() % DAY.as_secs());
            let detail =
                format!("This key has made its {DAILY_QUOTA} requests for today. More follow at midnight UTC.");
            return Err(Error::new(ErrorKind::Throttled(wait), detail));
        }
        Ok(())
    }

    fn take(&self, key: ApiKeyId, now: Time) -> Result<()> {
        let each = Duration::from_secs(1) / RATE;
        let mut buckets = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        buckets.retain(|_, full_at| *full_at > now);
        let full_at = buckets.get(&key).copied().unwrap_or(now) + each;
        match full_at.since(now).checked_sub(each * BURST).filter(|wait| !wait.is_zero()) {
            Some(wait) => {
                Err(Error::new(ErrorKind::Throttled(wait), format!("A key can make {RATE} requests a second.")))
            }
            None => {
                buckets.insert(key, full_at);
                Ok(())
            }
        }
    }
}
