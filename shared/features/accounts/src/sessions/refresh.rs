//! Exchanging a refresh token. All of a session's tokens start alike, so a spent one is known however old it is.

use std::time::Duration;

use axum::{extract::State, http::HeaderMap, response::IntoResponse};
use lwd_platform::{
    Error, ErrorKind, Platform, Result, SessionId, Time,
    access::{Acting, Deployment, Origin, Proof, Session},
    crypto::sha256,
    http::Json,
    retry_on_conflict,
};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{AccessToken, COOKIE, read_cookie, refresh_cookie};
use crate::{
    known_browsers::remember,
    sso::policy::SsoPolicy,
    user::{Entry, Membership, User},
};

/// For this long, a browser that lost its answer may ask again. Any other reuse means that the token was copied.
const RETRY_TIME: Duration = Duration::from_secs(30);
const SPENT_TOKENS_KEPT: usize = 8;

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(refresh))
}

fn ended() -> Error {
    Error::new(ErrorKind::Unauthenticated, "Your session has ended. Sign in again.")
}

/// Whether what the session began with still stands. A new password ends other sessions at once, but finds them
/// through an index that can lag.
async fn still_stands(platform: &Platform, session: &Session, email: &str) -> Result<bool> {
    if session.proof == Proof::Provider {
        let policy = SsoPolicy::of(platform, &session.tenant).await?;
        return Ok(policy.is_some_and(|policy| Some(policy.provider) == session.credential));
    }
    let user = User::at(platform, email).await?.filter(|user| user.still_has(session.wallet));
    Ok(user.is_some_and(|user| user.credential() == session.credential && user.proof() == session.proof))
}

async fn entry(platform: &Platform, session: &Session, place: &Membership) -> Result<Entry> {
    let stands = place.organisation.accepts(session) && still_stands(platform, session, &place.member.email).await?;
    let entry = place.entry().filter(|_| stands && place.member.sign_in == session.proof.method()).ok_or_else(ended)?;
    place.organisation.admit().map(|()| entry)
}

/// Exchange the refresh cookie for a new one and an access token. Using a spent one ends the session.
#[utoipa::path(
    post,
    path = "/auth/refresh",
    security(()),
    params(("Idempotency-Key" = Option<String>, Header, description = "With the same one, ask again within 30 seconds.")),
    responses((status = 200, body = AccessToken))
)]
async fn refresh(State(platform): State<Platform>, origin: Origin, headers: HeaderMap) -> Result<impl IntoResponse> {
    let (id, token) = read_cookie(&headers, COOKIE).and_then(|cookie| cookie.split_once('.')).ok_or_else(ended)?;
    let id: SessionId = id.parse().map_err(|_| ended())?;
    let family = token.split('.').next().unwrap_or_default();
    let (hash, now) = (sha256(token), platform.now());
    let exchange = headers.get("idempotency-key").map(|key| sha256([token.as_bytes(), key.as_bytes()].concat()));
    let is_retry = |(spent, at): &(String, Time)| exchange.as_ref() == Some(spent) && now.since(*at) <= RETRY_TIME;
    // Derived from the last, so that a browser that lost the answer gets the same one when it asks again.
    let keys = platform.secrets()?.signing_keys(false).await?;
    let successor = format!("{family}.{}", keys.first().ok_or_else(ended)?.sign("refresh token", token));
    retry_on_conflict(|| async {
        let old = platform.table().find::<Session>(&Deployment, &id).await?.ok_or_else(ended)?;
        let place = Membership::read(&platform, old.tenant, old.user).await?.ok_or_else(ended)?;
        let is_current = old.refresh_hash == hash;
        if !is_current && !old.spent.iter().any(is_retry) {
            if old.family_hash == sha256(family) {
                let who = Acting(old.tenant, Some(origin.actor(&place.member)));
                platform.change(&who, "session.token_reused", id).remove(&old).commit().await?;
            }
            return Err(ended());
        }
        let Entry { tenant, standing } = entry(&platform, &old, &place).await?;
        let Origin { ip, user_agent } = origin.clone();
        let mut session = Session { tenant, used_at: Some(now), ip, user_agent, ..old.draft() };
        if is_current {
            session.refresh_hash = sha256(&successor);
            session.spent.splice(..0, exchange.clone().map(|exchange| (exchange, now)));
            session.spent.truncate(SPENT_TOKENS_KEPT);
            platform.bookkeeping(&Deployment).update(&old, &session).commit().await?;
        }
        let mut cookie = None;
        if session.refresh_hash == sha256(&successor) {
            let next = refresh_cookie(&platform, &session, &successor);
            cookie = Some(remember(&platform, &place.member.email, &session, next).await?);
        }
        Ok((cookie, Json(AccessToken::issue(&platform, &session, standing).await?)))
    })
    .await
}
