//! Changing a password.

mod reset;

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Platform, Result,
    access::{Caller, Deployment, HasTenant, Session},
    http::Json,
    letter::{Letter, SendLetter},
    retry_on_conflict,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    new_password::NewPassword,
    proving::{Code, reconfirm},
    sessions::end_sessions,
};

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    reset::routes().routes(routes!(change_password))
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
