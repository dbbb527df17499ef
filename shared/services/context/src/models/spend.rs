//! The tokens that an organisation has spent, by calendar month in UTC.

use jiff::{ToSpan, tz::TimeZone};
use lwd_llm::Usage;
use lwd_platform::{Platform, Result, Time, access::HasTenant, telemetry};

use super::record::ModelSettings;
use crate::Context;

const TOKENS: [&str; 2] = ["input_tokens", "output_tokens"];

pub struct MonthOfTokens {
    /// `YYYY-MM`.
    pub month: String,
    pub input_tokens: u64,
    pub output_tokens: u64,
}

fn month_of(time: Time) -> String {
    time.timestamp().strftime("%Y-%m").to_string()
}

fn counter(month: &str) -> String {
    format!("TOKENS#{month}")
}

async fn tokens_in(platform: &Platform, tenant: &impl HasTenant, month: String) -> Result<MonthOfTokens> {
    let [input_tokens, output_tokens] = platform.table().counts(tenant, &counter(&month), TOKENS).await?;
    Ok(MonthOfTokens { month, input_tokens, output_tokens })
}

/// The last `count` months, ending with this one.
pub async fn tokens_by_month(platform: &Platform, tenant: &impl HasTenant, count: usize) -> Result<Vec<MonthOfTokens>> {
    let this = TimeZone::UTC.to_datetime(platform.now().timestamp()).date().first_of_month();
    let months: Vec<_> =
        this.series((-1).month()).take(count).map(|first| first.strftime("%Y-%m").to_string()).collect();
    let reads: Vec<_> = months.into_iter().rev().map(|month| tokens_in(platform, tenant, month)).collect();
    futures::future::try_join_all(reads).await
}

/// The monthly budget that the organisation has set for itself.
pub async fn token_budget(platform: &Platform, tenant: &impl HasTenant) -> Result<Option<u64>> {
    Ok(platform.table().find::<ModelSettings>(tenant, &()).await?.and_then(|settings| settings.monthly_token_budget))
}

impl Context {
    /// This month's.
    pub(super) async fn tokens_used(&self, tenant: &impl HasTenant) -> Result<MonthOfTokens> {
        tokens_in(self, tenant, month_of(self.now())).await
    }

    pub async fn count_tokens(&self, tenant: &impl HasTenant, usage: Usage) -> Result<()> {
        if usage == Usage::default() {
            return Ok(());
        }
        telemetry::count("model_tokens", usage.input_tokens.saturating_add(usage.output_tokens));
        let amounts = [(TOKENS[0], usage.input_tokens), (TOKENS[1], usage.output_tokens)];
        self.table().count(tenant, &counter(&month_of(self.now())), &amounts).await
    }
}
