//! A forgotten password. The link sets a new one and signs nobody in, so it is no way round the second step.

use std::time::Duration;

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result, Time, UserId,
    access::{Acting, Deployment, Global, Origin, SignInMethod},
    crypto::{random_token, sha256},
    http::Json,
    letter::Letter,
    retry_on_conflict, rules,
    table::{Key, Record, Stored},
};
use serde::{Deserialize, Serialize};
use tokio::time::{Instant, sleep_until};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::changed_letter;
use crate::{
    known_browsers::remember_reset,
    limiter::{Attempt, RESET_MAILS},
    new_password::NewPassword,
    proving::EVEN_TIME,
    sessions::{Cookie, end_sessions},
    setup_links::LinkToken,
    sso::policy::login_path,
    user::{Membership, User, audit_in, wallet},
};

const LIFETIME: Duration = Duration::from_hours(1);
const FOOTER: &str = "Someone asked to reset the password of this address. If it was not you, ignore this mail.";

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(forgot_password))
        .routes(routes!(check_reset_link))
        .routes(routes!(reset_password))
}

#[derive(Serialize, Deserialize)]
struct ResetLink {
    token_hash: String,
    email: String,
    /// The password that it replaces. Any new password so ends every link that is still out.
    account: UserId,
    expires_at: Time,
}

impl Record for ResetLink {
    const KIND: &'static str = "reset link";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = String;

    fn id(&self) -> String {
        self.token_hash.clone()
    }

    fn key(token_hash: &String) -> Key {
        Key::new(format!("RESET#{token_hash}"), "RESET")
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.expires_at)
    }
}

async fn open(platform: &Platform, token: &str) -> Result<(Stored<ResetLink>, Stored<User>)> {
    let spent = || Error::invalid("token", "This link has been used, has expired or is incomplete. Ask for a new one.");
    let link = platform.table().find::<ResetLink>(&Deployment, &sha256(token.trim())).await?.ok_or_else(spent)?;
    let user = User::at(platform, &link.email).await?.filter(|user| user.account() == Some(link.account));
    Ok((link, user.ok_or_else(spent)?))
}

/// The organisations that hear of what happens to a password. The first also sends the mail about it.
async fn witnesses(platform: &Platform, user: &User) -> Result<Vec<Membership>> {
    let mut places = user.memberships(platform, SignInMethod::Password).await?;
    places.sort_by_key(|place| !place.is_open());
    Ok(places)
}

/// For someone who has left all the organisations that they joined by password, the last of their tenants.
fn sender(user: &User, witnesses: &[Membership], origin: &Origin) -> Result<Acting> {
    let fallback = || user.tenants.last().map(|tenant| Acting(*tenant, None));
    witnesses.first().map(|place| place.acting(origin)).or_else(fallback).ok_or_else(|| Error::not_found("account"))
}

async fn mail_link(platform: &Platform, user: &User, account: UserId, origin: &Origin) -> Result<()> {
    let (token, email) = (random_token(), user.email.clone());
    let letter = Letter {
        to: email.clone(),
        subject: "Choose a new password".to_owned(),
        paragraphs: vec![format!("This link sets a new password for {email}. It works once, for an hour.")],
        action: Some(("Choose a new password".to_owned(), format!("/reset-password?token={token}"))),
        footer: FOOTER.to_owned(),
    };
    let link = ResetLink { token_hash: sha256(&token), email, account, expires_at: platform.now() + LIFETIME };
    let from = sender(user, &witnesses(platform, user).await?, origin)?;
    let letter = platform.letter(&from, &letter).await?;
    let change = match from.1 {
        Some(_) => platform.change(&from, "password.reset_requested", user.id),
        None => platform.bookkeeping(&from),
    };
    change.create(&link).enqueue(&letter).commit().await
}

async fn mail_way_to_provider(platform: &Platform, user: &User) -> Result<()> {
    let places = user.memberships(platform, SignInMethod::Sso).await?;
    let Some(place) = places.iter().find(|place| place.is_open()) else { return Ok(()) };
    let name = &place.organisation.name;
    let letter = Letter {
        to: user.email.clone(),
        subject: format!("How to sign in to {name}"),
        paragraphs: vec![format!(
            "You have no password here: you sign in to {name} with your work account. If that does not let you in, \
             ask an administrator there."
        )],
        action: Some(("Sign in".to_owned(), login_path(place.organisation.id, &user.email))),
        footer: FOOTER.to_owned(),
    };
    let letter = platform.letter(&place.last, &letter).await?;
    platform.bookkeeping(&place.last).enqueue(&letter).commit().await
}

#[derive(Deserialize, ToSchema)]
struct ForgottenPassword {
    #[serde(with = "rules::Email")]
    email: String,
}

/// Ask for a link that sets a new password. The answer is the same whether or not the address has an account.
#[utoipa::path(post, path = "/auth/forgot-password", security(()), responses((status = 202)))]
async fn forgot_password(
    State(platform): State<Platform>,
    origin: Origin,
    Json(ForgottenPassword { email }): Json<ForgottenPassword>,
) -> Result<StatusCode> {
    Attempt::begin(&platform, &RESET_MAILS, &email, &origin).await?.count().await?;
    let answer_at = Instant::now() + EVEN_TIME;
    if let Some(user) = User::at(&platform, &email).await? {
        match user.account() {
            Some(account) => mail_link(&platform, &user, account, &origin).await?,
            None => mail_way_to_provider(&platform, &user).await?,
        }
    }
    sleep_until(answer_at).await;
    Ok(StatusCode::ACCEPTED)
}

#[derive(Serialize, ToSchema)]
struct ResetAccount {
    email: String,
}

/// Check that a reset link can be used, without spending it.
#[utoipa::path(post, path = "/auth/reset-password/check", security(()), responses((status = 200, body = ResetAccount)))]
async fn check_reset_link(State(platform): State<Platform>, Json(body): Json<LinkToken>) -> Result<Json<ResetAccount>> {
    let (_, user) = open(&platform, &body.token).await?;
    Ok(Json(ResetAccount { email: user.into_inner().email }))
}

#[derive(Deserialize, ToSchema)]
struct PasswordReset {
    token: String,
    password: String,
}

/// Set a new password by a reset link. Every session ends, and every wallet is unlinked; sign in afterwards.
#[utoipa::path(post, path = "/auth/reset-password", security(()), responses((status = 204)))]
async fn reset_password(
    State(platform): State<Platform>,
    origin: Origin,
    Json(body): Json<PasswordReset>,
) -> Result<(StatusCode, Cookie, ())> {
    let (_, user) = open(&platform, &body.token).await?;
    let places = witnesses(&platform, &user).await?;
    let from = sender(&user, &places, &origin)?;
    let letter = changed_letter(&platform, &from, &user.email).await?;
    let password = NewPassword::enrol(&platform, &user.email, &body.password).await?;
    let reset = retry_on_conflict(|| async {
        let (link, old) = open(&platform, &body.token).await?;
        let change = match from.1 {
            Some(_) => platform.change(&from, "password.reset", old.id),
            None => platform.bookkeeping(&from),
        };
        // Whoever knew the old password could have linked one.
        let change = wallet::release(&platform, change, &old.wallets).await?;
        let new = password.given_to(User { wallets: Vec::new(), ..old.draft() });
        change.remove(&link).update(&old, &new).enqueue(&letter).commit().await.map(|()| new)
    })
    .await;
    let renewed = password.settle(&platform, user.account(), reset).await?;
    end_sessions(&platform, user.id, |_| true).await?;
    audit_in(&platform, places.get(1..).unwrap_or_default(), &origin, "password.reset").await?;
    if !user.wallets.is_empty() {
        audit_in(&platform, &places, &origin, "wallet.all_unlinked").await?;
    }
    Ok((StatusCode::NO_CONTENT, remember_reset(&platform, &renewed).await?, ()))
}
