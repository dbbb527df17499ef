//! Signing in with a linked wallet.

use axum::{extract::State, http::HeaderMap, response::IntoResponse};
use lwd_platform::{
    Error, ErrorKind, Platform, Result,
    access::{Deployment, Origin, SignInMethod, WalletId},
    http::Json,
    retry_on_conflict,
};
use serde::Deserialize;
use tokio::time::{Instant, sleep_until};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::challenge::{Challenge, Issued, Purpose, Request, Signed, WRONG_SIGNATURE};
use crate::{
    limiter::{Attempt, GUESSES},
    proving::{EVEN_TIME, pass_second_step},
    sessions::{AccessToken, SignIn},
    user::{Membership, User, audit_in, way_in},
};

const NOT_LINKED: &str =
    "This wallet is linked to no account. Sign in with your password, and link it under Sign-in and sessions.";
const CLOSED: &str = "None of your organisations lets you in with a wallet. Use your password, or single sign-on.";

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(begin_wallet_login)).routes(routes!(log_in_with_wallet))
}

/// Get the message that a wallet signs to sign in. The answer does not depend on whether the wallet is linked.
#[utoipa::path(post, path = "/auth/wallet/challenge", security(()), responses((status = 200, body = Issued)))]
async fn begin_wallet_login(State(platform): State<Platform>, Json(request): Json<Request>) -> Result<Json<Issued>> {
    request.issue(&platform, Purpose::SignIn).await.map(Json)
}

#[derive(Deserialize, ToSchema)]
struct WalletLogin {
    #[serde(flatten)]
    signed: Signed,
    /// A TOTP or recovery code. If one is needed and missing, the answer is a 401 whose `errors` name this field, and
    /// the same signature can be sent again with it.
    code: Option<String>,
    /// The code or id of the organisation to open, if it is open to your wallet.
    tenant: Option<String>,
}

/// The account whose wallet has signed. Failures count against the wallet and not its holder, or anyone who knew a
/// public address could lock a password out.
async fn signer(
    platform: &Platform,
    challenge: &Challenge,
    signed: &Signed,
    origin: &Origin,
) -> Result<(User, WalletId)> {
    let attempt = Attempt::begin(platform, &GUESSES, &challenge.wallet.to_string(), origin).await?;
    let answer_at = Instant::now() + EVEN_TIME;
    let (right, account) = (signed.meets(challenge), User::with_wallet(platform, &challenge.wallet).await?);
    let account = match account {
        Some(account) if right => return attempt.forgive().await.map(|()| account),
        account => account,
    };
    attempt.count().await?;
    if let Some((user, _)) = account {
        let places = user.memberships(platform, SignInMethod::Password).await?;
        audit_in(platform, &places, origin, "wallet.sign_in_refused").await?;
    }
    sleep_until(answer_at).await;
    Err(Error::new(ErrorKind::Unauthenticated, if right { NOT_LINKED } else { WRONG_SIGNATURE }))
}

/// Of two requests at once, one gets the challenge.
async fn spend(platform: &Platform, signed: &Signed) -> Result<()> {
    retry_on_conflict(|| async {
        let challenge = signed.challenge(platform, Purpose::SignIn).await?;
        platform.bookkeeping(&Deployment).remove(&challenge).commit().await
    })
    .await
}

/// Sign in with a linked wallet's signature of a challenge, to the organisation that you used last of those that allow it.
#[utoipa::path(post, path = "/auth/wallet/login", security(()), responses((status = 200, body = AccessToken)))]
async fn log_in_with_wallet(
    State(platform): State<Platform>,
    origin: Origin,
    headers: HeaderMap,
    Json(body): Json<WalletLogin>,
) -> Result<impl IntoResponse> {
    let challenge = body.signed.challenge(&platform, Purpose::SignIn).await?;
    let (user, link) = signer(&platform, &challenge, &body.signed, &origin).await?;
    let places = user.memberships(&platform, SignInMethod::Password).await?;
    let (mut allowing, mut others): (Vec<Membership>, _) =
        places.into_iter().partition(|place| place.organisation.allows_wallets());
    let Some((place, entry)) = way_in(&mut allowing, body.tenant.as_deref()) else {
        spend(&platform, &body.signed).await?;
        others.extend(allowing.into_iter().chain(user.memberships(&platform, SignInMethod::Sso).await?));
        audit_in(&platform, &others, &origin, "wallet.sign_in_refused").await?;
        return Err(Error::new(ErrorKind::Unauthenticated, CLOSED));
    };
    pass_second_step(&platform, &user, body.code.as_deref(), &origin, &headers).await??;
    spend(&platform, &body.signed).await?;
    let sign_in = SignIn::by_password(&platform, &user, &place.member, entry, &origin);
    let (cookie, token) = sign_in.with_wallet(link, challenge.wallet.to_string()).start(&platform, &user).await?;
    Ok((cookie, Json(token)))
}
