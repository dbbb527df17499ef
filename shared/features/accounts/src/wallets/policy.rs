//! An organisation's choice whether wallets open it.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Platform, Result,
    access::{Allowed, EditSettings},
    http::Json,
    organisation::Organisation,
    retry_on_conflict,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(set_wallet_policy))
}

#[derive(Deserialize, ToSchema)]
struct WalletPolicy {
    allowed: bool,
}

/// Let those who use a password sign in with a linked wallet, or stop that, which shuts out wallets' sessions at once.
#[utoipa::path(put, path = "/sign-in-policy/wallets", responses((status = 204)))]
async fn set_wallet_policy(
    caller: Allowed<EditSettings>,
    State(platform): State<Platform>,
    Json(WalletPolicy { allowed }): Json<WalletPolicy>,
) -> Result<StatusCode> {
    let action = if allowed { "wallet.sign_in_turned_on" } else { "wallet.sign_in_turned_off" };
    retry_on_conflict(|| async {
        let old = platform.organisation(&caller).await?;
        if old.allows_wallets() == allowed {
            return Ok(());
        }
        let new = Organisation { wallets_allowed_since: allowed.then(|| platform.now()), ..old.draft() };
        platform.change(&caller, action, old.id).update(&old, &new).commit().await
    })
    .await?;
    Ok(StatusCode::NO_CONTENT)
}
