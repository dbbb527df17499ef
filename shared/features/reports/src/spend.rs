//! What models have cost. It is counted for the whole organisation, so it is for its administrators.

use axum::{extract::State, http::StatusCode};
use lwd_context::{MonthOfTokens, token_budget, tokens_by_month};
use lwd_platform::{
    Error, Platform, Result,
    access::{Allowed, Caller, EditSettings, InOrganisation},
    csv::Csv,
    http::Json,
    table::{Key, Record, Stored},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::download::{ReportFile, offer};

const MONTHS: usize = 12;
const LOWEST_PRICE: f64 = 0.000_001;
const HIGHEST_PRICE: f64 = 10_000_000.0;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(report_spend))
        .routes(routes!(report_spend_csv))
        .routes(routes!(put_token_prices))
}

/// What the organisation pays for a million tokens.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
struct TokenPrices {
    /// Three letters, such as `EUR`.
    currency: String,
    input: f64,
    output: f64,
}

impl Record for TokenPrices {
    const KIND: &'static str = "token prices";
    type Level = InOrganisation;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("SETTINGS", "TOKEN_PRICES")
    }
}

impl TokenPrices {
    fn checked(self) -> Result<Self> {
        let currency = self.currency.trim().to_uppercase();
        if currency.len() != 3 || !currency.bytes().all(|letter| letter.is_ascii_uppercase()) {
            return Err(Error::invalid("currency", "This must be a code of three letters, such as EUR or USD."));
        }
        for (field, price) in [("input", self.input), ("output", self.output)] {
            if price != 0.0 && !(LOWEST_PRICE..=HIGHEST_PRICE).contains(&price) {
                return Err(Error::invalid(field, "This must be 0, or a price from 0.000001 to 10,000,000."));
            }
        }
        Ok(Self { currency, ..self })
    }
}

#[derive(Serialize, ToSchema)]
struct MonthSpend {
    /// `YYYY-MM`, in UTC.
    month: String,
    input_tokens: u64,
    output_tokens: u64,
    /// An estimate at today's prices. Null if there are none.
    cost: Option<f64>,
}

#[derive(Serialize, ToSchema)]
struct SpendReport {
    /// The last 12, ending with this one.
    months: Vec<MonthSpend>,
    monthly_token_budget: Option<u64>,
    prices: Option<TokenPrices>,
}

async fn spend(platform: &Platform, caller: &Caller) -> Result<SpendReport> {
    let (months, monthly_token_budget, prices) = futures::try_join!(
        tokens_by_month(platform, caller, MONTHS),
        token_budget(platform, caller),
        platform.table().find::<TokenPrices>(caller, &())
    )?;
    let priced = |MonthOfTokens { month, input_tokens, output_tokens }| {
        let cost = prices.as_ref().map(|it| (input_tokens as f64 * it.input + output_tokens as f64 * it.output) / 1e6);
        MonthSpend { month, input_tokens, output_tokens, cost }
    };
    let months = months.into_iter().map(priced).collect();
    Ok(SpendReport { months, monthly_token_budget, prices: prices.map(Stored::into_inner) })
}

/// Report the tokens that the whole organisation has spent, month by month.
#[utoipa::path(get, path = "/reports/spend", responses((status = 200, body = SpendReport)))]
async fn report_spend(caller: Allowed<EditSettings>, State(platform): State<Platform>) -> Result<Json<SpendReport>> {
    spend(&platform, &caller).await.map(Json)
}

/// Get the report of model spend as CSV.
#[utoipa::path(get, path = "/reports/spend/csv", responses((status = 200, body = ReportFile)))]
async fn report_spend_csv(caller: Allowed<EditSettings>, State(platform): State<Platform>) -> Result<Json<ReportFile>> {
    let SpendReport { months, prices, .. } = spend(&platform, &caller).await?;
    let currency = prices.map(|prices| prices.currency).unwrap_or_default();
    let mut csv = Csv::new(["Month", "Tokens sent", "Tokens received", "Estimated cost", "Currency"])?;
    for MonthSpend { month, input_tokens, output_tokens, cost } in months {
        let cost = cost.map(|cost| format!("{cost:.2}")).unwrap_or_default();
        csv.row([month, input_tokens.to_string(), output_tokens.to_string(), cost, currency.clone()])?;
    }
    offer(&platform, &caller, "model-spend.csv".to_owned(), csv).await
}

/// Say what tokens cost, so that the report can estimate the spend in money.
#[utoipa::path(put, path = "/reports/spend/prices", responses((status = 204)))]
async fn put_token_prices(
    caller: Allowed<EditSettings>,
    State(platform): State<Platform>,
    Json(prices): Json<TokenPrices>,
) -> Result<StatusCode> {
    let (new, old) = (prices.checked()?, platform.table().find(&caller, &()).await?);
    let change = platform.change(&caller, "settings.token_prices_updated", caller.tenant.organisation);
    change.save(old.as_ref(), &new).commit().await.map(|()| StatusCode::NO_CONTENT)
}
