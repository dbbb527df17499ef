//! What a password must be, and changing it. The Cognito pool in `template.yaml` asks no more than this.

mod reset;

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, ErrorKind, Platform, Result, UserId,
    access::{Caller, Deployment, HasTenant, Session},
    http::Json,
    letter::{Letter, SendLetter},
    retry_on_conflict,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    proving::{Code, reconfirm},
    sessions::end_sessions,
    user::{Password, User},
};

const SHORTEST: usize = 12;
pub(crate) const LONGEST: usize = 256;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    reset::routes().routes(routes!(change_password))
}

fn check(password: &str) -> Result<()> {
    let length = password.chars().count();
    if length > LONGEST || password.trim() != password {
        let message = format!("A password has at most {LONGEST} characters, and no space at its start or end.");
        return Err(Error::invalid("password", message));
    }
    let has = |class: fn(&char) -> bool| password.chars().any(|c| class(&c));
    let symbol = |c: &char| c.is_ascii_punctuation() || *c == ' ';
    if length < SHORTEST || !has(char::is_ascii_uppercase) || !has(char::is_ascii_digit) || !has(symbol) {
        let message = format!(
            "Use at least {SHORTEST} characters, with a capital letter (A to Z), a digit and a symbol such as ! or -."
        );
        return Err(Error::invalid("password", message));
    }
    Ok(())
}

/// A password in an identity account of its own. It opens nothing until a transaction points a user at it, so setting
/// it is one step with spending the link that allowed it.
pub(crate) struct NewPassword(UserId);

impl NewPassword {
    pub async fn enrol(platform: &Platform, email: &str, password: &str) -> Result<Self> {
        check(password)?;
        let account = UserId::generate();
        platform.identity()?.enrol(account, email, password).await.map(|()| Self(account))
    }

    pub fn given_to(&self, user: User) -> User {
        User { password: Password::Under(self.0), ..user }
    }

    /// Passes on the transaction's outcome, having removed whichever account it left unused.
    pub async fn settle<T>(self, platform: &Platform, former: Option<UserId>, outcome: Result<T>) -> Result<T> {
        let unused = match outcome.as_ref().map_err(Error::kind) {
            Ok(_) => former,
            // It may have been committed, and only its answer lost.
            Err(ErrorKind::Unavailable | ErrorKind::Internal) => None,
            Err(_) => Some(self.0),
        };
        if let Some(account) = unused
            && let Err(error) = platform.identity()?.remove(account).await
        {
            tracing::warn!(%error, %account, "an identity account that opens nothing could not be removed");
        }
        outcome
    }
}

async fn changed_letter(platform: &Platform, from: &impl HasTenant, email: &str) -> Result<SendLetter> {
    let letter = Letter {
        to: email.to_owned(),
        subject: "Your password was changed".to_owned(),
        paragraphs: vec![
            format!("The password of {email} has just been changed, and its other sessions were ended."),
            "If that was not you, choose a new password now and tell an administrator.".to_owned(),
        ],
        action: Some(("Choose a new password".to_owned(), "/forgot-password".to_owned())),
        footer: "You get this mail whenever your password changes.".to_owned(),
    };
    platform.letter(from, &letter).await
}

#[derive(Deserialize, ToSchema)]
struct PasswordChange {
    current_password: String,
    /// The new one.
    password: String,
}

/// Change your password. Your other sessions end, in every organisation.
#[utoipa::path(post, path = "/me/password", responses((status = 204)))]
async fn change_password(
    caller: Caller,
    State(platform): State<Platform>,
    Json(body): Json<PasswordChange>,
) -> Result<StatusCode> {
    let proved = reconfirm(&platform, &caller, ("current_password", &body.current_password), Code::NotAsked).await?;
    let letter = changed_letter(&platform, &caller, &proved.email).await?;
    let password = NewPassword::enrol(&platform, &proved.email, &body.password).await?;
    let changed = retry_on_conflict(|| async {
        let old = proved.again(&platform).await?;
        let user = password.given_to(old.draft());
        let session = platform.table().get::<Session>(&Deployment, &caller.session).await?;
        let kept = Session { credential: user.credential(), ..session.draft() };
        let change = platform.change(&caller, "password.changed", user.id);
        change.update(&old, &user).update(&session, &kept).enqueue(&letter).commit().await
    })
    .await;
    password.settle(&platform, proved.account(), changed).await?;
    end_sessions(&platform, proved.id, |session| session.id != caller.session).await?;
    Ok(StatusCode::NO_CONTENT)
}
