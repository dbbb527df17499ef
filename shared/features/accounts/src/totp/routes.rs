//! Setting the second step up, taking it away, and requiring it.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result, UserId,
    access::{Allowed, Caller, Deployment, EditMembers, EditSettings, Entrant, Member, Session, SignInMethod},
    http::{Json, Path},
    organisation::Organisation,
    retry_on_conflict,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{WRONG_CODE, generator, new_secret, step_of};
use crate::{
    limiter::Attempt,
    members::may_touch,
    proving::{Code, reconfirm},
    sessions::end_sessions,
    user::{SecondStep, User},
};

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(begin_totp))
        .routes(routes!(confirm_totp))
        .routes(routes!(renew_recovery_codes))
        .routes(routes!(turn_totp_off))
        .routes(routes!(clear_members_totp))
        .routes(routes!(set_sign_in_policy))
}

#[derive(Deserialize, ToSchema)]
struct Reconfirmation {
    password: String,
    /// A TOTP or recovery code, once two-step sign-in is on.
    code: Option<String>,
}

impl Reconfirmation {
    async fn check(&self, platform: &Platform, caller: &Caller) -> Result<User> {
        reconfirm(platform, caller, ("password", &self.password), Code::Asked(self.code.as_deref())).await
    }
}

/// Sets the caller's second step, keeps this session in step with it, and ends their others.
async fn replace(platform: &Platform, caller: &Caller, seen: &User, second: Option<SecondStep>) -> Result<()> {
    let action = if second.is_some() { "totp.turned_on" } else { "totp.turned_off" };
    retry_on_conflict(|| async {
        let old = seen.again(platform).await?;
        let user = User { second_step: second.clone(), offered_secret: None, ..old.draft() };
        let session = platform.table().get::<Session>(&Deployment, &caller.session).await?;
        let kept = Session { proof: user.proof(), ..session.draft() };
        platform.change(caller, action, user.id).update(&old, &user).update(&session, &kept).commit().await
    })
    .await?;
    end_password_sessions(platform, caller, seen).await
}

async fn end_password_sessions(platform: &Platform, caller: &Caller, user: &User) -> Result<()> {
    let ends = |session: &Session| session.id != caller.session && session.proof.method() == SignInMethod::Password;
    end_sessions(platform, user.id, ends).await
}

#[derive(Serialize, ToSchema)]
struct TotpSecret {
    /// In base 32, to type into an authenticator app.
    secret: String,
    /// The same as an `otpauth:` address, for a QR code.
    url: String,
}

/// Get a new TOTP secret. It takes effect, in place of any earlier one, once a code confirms it.
#[utoipa::path(post, path = "/me/totp", responses((status = 200, body = TotpSecret)))]
async fn begin_totp(
    Entrant { caller, .. }: Entrant,
    State(platform): State<Platform>,
    Json(body): Json<Reconfirmation>,
) -> Result<Json<TotpSecret>> {
    let proved = body.check(&platform, &caller).await?;
    let secret = new_secret(&platform, &proved).await?;
    retry_on_conflict(|| async {
        let old = proved.again(&platform).await?;
        let user = User { offered_secret: Some(secret.clone()), ..old.draft() };
        platform.change(&caller, "totp.offered", user.id).update(&old, &user).commit().await
    })
    .await?;
    let totp = generator(&platform, &proved, &secret).await?;
    Ok(Json(TotpSecret { secret: totp.secret().to_base32(), url: totp.to_url().map_err(Error::internal)? }))
}

#[derive(Deserialize, ToSchema)]
struct TotpCode {
    code: String,
}

#[derive(Serialize, ToSchema)]
struct RecoveryCodes {
    /// Each works once in place of a TOTP code. They are shown only now.
    recovery_codes: Vec<String>,
}

/// Turn two-step sign-in on with a first code. Your other sessions end.
#[utoipa::path(post, path = "/me/totp/confirm", responses((status = 200, body = RecoveryCodes)))]
async fn confirm_totp(
    Entrant { caller, .. }: Entrant,
    State(platform): State<Platform>,
    Json(body): Json<TotpCode>,
) -> Result<Json<RecoveryCodes>> {
    let user = User::of(&platform, &caller).await?;
    let secret = user.offered_secret.clone().ok_or_else(|| Error::conflict("No set-up is under way. Begin again."))?;
    let attempt = Attempt::guess(&platform, &user.email, &caller.origin, Some(caller.session.to_string())).await?;
    let Some(last_step) = step_of(&platform, &user, &secret, &body.code).await? else {
        return attempt.count().await.and(Err(Error::invalid("code", WRONG_CODE)));
    };
    attempt.forgive().await?;
    let mut second = SecondStep { secret, last_step, recovery_hashes: Vec::new() };
    let recovery_codes = second.renew_recovery_codes();
    replace(&platform, &caller, &user, Some(second)).await?;
    Ok(Json(RecoveryCodes { recovery_codes }))
}

/// Get new recovery codes. The earlier ones stop working.
#[utoipa::path(post, path = "/me/totp/recovery-codes", responses((status = 200, body = RecoveryCodes)))]
async fn renew_recovery_codes(
    caller: Caller,
    State(platform): State<Platform>,
    Json(body): Json<Reconfirmation>,
) -> Result<Json<RecoveryCodes>> {
    let proved = body.check(&platform, &caller).await?;
    retry_on_conflict(|| async {
        let old = proved.again(&platform).await?;
        let mut user = old.draft();
        let second = user.second_step.as_mut().ok_or_else(|| Error::conflict("Two-step sign-in is off."))?;
        let recovery_codes = second.renew_recovery_codes();
        platform.change(&caller, "totp.recovery_codes_renewed", user.id).update(&old, &user).commit().await?;
        Ok(Json(RecoveryCodes { recovery_codes }))
    })
    .await
}

/// Turn two-step sign-in off, unless one of your organisations requires it. Your other sessions end.
#[utoipa::path(post, path = "/me/totp/turn-off", responses((status = 204)))]
async fn turn_totp_off(
    caller: Caller,
    State(platform): State<Platform>,
    Json(body): Json<Reconfirmation>,
) -> Result<StatusCode> {
    let places = User::of(&platform, &caller).await?.memberships(&platform, SignInMethod::Password).await?;
    if let Some(strict) = places.iter().find(|place| place.is_open() && place.organisation.requires_totp) {
        return Err(Error::conflict(format!("{} requires two-step sign-in.", strict.organisation.name)));
    }
    let proved = body.check(&platform, &caller).await?;
    replace(&platform, &caller, &proved, None).await.map(|()| StatusCode::NO_CONTENT)
}

/// Turn off the two-step sign-in of a member who has lost their device and their recovery codes. Their sessions end.
#[utoipa::path(delete, path = "/members/{id}/totp", responses((status = 204)))]
async fn clear_members_totp(
    caller: Allowed<EditMembers>,
    State(platform): State<Platform>,
    Path(id): Path<UserId>,
) -> Result<StatusCode> {
    let member = platform.table().get::<Member>(&caller, &id).await?;
    may_touch(&caller, member.role)?;
    if id == caller.member.user || member.deactivated || member.sign_in == SignInMethod::Sso {
        return Err(Error::conflict("This is only for other active members who sign in with a password."));
    }
    let user = retry_on_conflict(|| async {
        let old = platform.table().get::<User>(&Deployment, &member.email).await?;
        if old.memberships(&platform, SignInMethod::Password).await?.len() > 1 {
            return Err(Error::conflict("Their sign-in also guards another organisation, so only they can change it."));
        }
        let user = User { second_step: None, offered_secret: None, ..old.draft() };
        platform.change(&caller, "totp.cleared", id).update(&old, &user).commit().await.map(|()| user)
    });
    end_password_sessions(&platform, &caller, &user.await?).await.map(|()| StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
struct SignInPolicy {
    requires_totp: bool,
}

/// Require two-step sign-in of everyone who uses a password, or stop doing so. It binds present sessions too.
#[utoipa::path(put, path = "/sign-in-policy", responses((status = 204)))]
async fn set_sign_in_policy(
    caller: Allowed<EditSettings>,
    State(platform): State<Platform>,
    Json(SignInPolicy { requires_totp }): Json<SignInPolicy>,
) -> Result<StatusCode> {
    retry_on_conflict(|| async {
        let old = platform.organisation(&caller).await?;
        let change = platform.change(&caller, "organisation.sign_in_policy_set", old.id);
        change.update(&old, &Organisation { requires_totp, ..old.draft() }).commit().await
    })
    .await?;
    Ok(StatusCode::NO_CONTENT)
}
