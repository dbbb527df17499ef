//! Resting a host that keeps timing out. Each organisation has its own count, so none can rest a host for the others.

use std::time::Duration;

use lwd_context::{Context, host_of};
use lwd_platform::{
    Result, SourceId, Time,
    access::{InOrganisation, Tenant},
    retry_on_conflict,
    table::{Key, Record, Stored},
};
use serde::{Deserialize, Serialize};
use url::Url;

/// Fewer may only be slow pages.
const SOURCES_BEFORE_A_REST: usize = 5;
/// Longer than a visit, so that only one at a time tries the host.
const REST: Duration = Duration::from_mins(2);
const FORGOTTEN_AFTER: Duration = Duration::from_hours(48);

/// A host's time-outs since it last answered.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Silence {
    host: String,
    sources: Vec<SourceId>,
    until: Time,
}

impl Record for Silence {
    const KIND: &'static str = "silent host";
    const AUDITED: bool = false;
    type Level = InOrganisation;
    type Id = String;

    fn id(&self) -> String {
        self.host.clone()
    }

    fn key(host: &String) -> Key {
        Key::new(format!("SILENCE#{}", lwd_platform::crypto::sha256(host)), "SILENCE")
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.until + FORGOTTEN_AFTER)
    }
}

impl Silence {
    pub(super) async fn of(app: &Context, tenant: &Tenant, url: &Url) -> Result<Option<Stored<Self>>> {
        app.table().find(tenant, &host_of(url).to_owned()).await
    }

    fn calls_for_rest(&self) -> bool {
        self.sources.len() >= SOURCES_BEFORE_A_REST
    }

    /// While the host rests: for how much longer, and what to tell people.
    pub(super) fn rest(&self, now: Time) -> Option<(Duration, String)> {
        (self.calls_for_rest() && now < self.until).then(|| {
            let (host, until) = (&self.host, self.until.timestamp().strftime("%-d %B, %H:%M UTC"));
            let reason = format!(
                "This page was not visited: requests to {host} have timed out for several sources in a row, so it is \
                 left alone until {until}."
            );
            (self.until.since(now), reason)
        })
    }

    /// After a rest, makes this the one visit that tries the host. Any other loses the race, and finds it resting.
    pub(super) async fn try_again(app: &Context, tenant: &Tenant, known: &Stored<Self>) -> Result<()> {
        if !known.calls_for_rest() {
            return Ok(());
        }
        app.table().replace(tenant, known, &Self { until: app.now() + REST, ..known.draft() }).await
    }

    pub(super) async fn note(app: &Context, tenant: &Tenant, url: &Url, source: SourceId) -> Result<()> {
        retry_on_conflict(|| async {
            let old = Self::of(app, tenant, url).await?;
            let mut sources = old.as_ref().map(|old| old.sources.clone()).unwrap_or_default();
            if sources.len() >= SOURCES_BEFORE_A_REST || sources.contains(&source) {
                return Ok(());
            }
            sources.push(source);
            let new = Self { host: host_of(url).to_owned(), sources, until: app.now() + REST };
            app.bookkeeping(tenant).save(old.as_ref(), &new).commit().await
        })
        .await
    }

    pub(super) async fn end(&self, app: &Context, tenant: &Tenant) -> Result<()> {
        app.table().discard::<Self>(tenant, &self.host).await
    }
}
