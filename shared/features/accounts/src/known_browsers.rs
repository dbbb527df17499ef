//! A browser that has signed in to an account has an allowance of tries to itself, so that someone who keeps guessing
//! does not lock the owner out.
//!
//! Its cookie is signed together with what guards the account. So whoever once knew the password cannot save up
//! allowances for guessing the next one, or the second step.

use std::time::Duration;

use axum::http::HeaderMap;
use lwd_platform::{
    Platform, Result,
    access::{Proof, Session},
    crypto::{Secret, sha256},
};

use crate::{
    sessions::{Cookie, cookie_for, read_cookie},
    user::User,
};

/// The longest that browsers keep a cookie. Each visit renews it.
const LIFETIME: Duration = Duration::from_hours(400 * 24);
const PURPOSE: &str = "known browser";

/// One for each account, as people share computers.
fn name(email: &str) -> String {
    format!("lwd_known_{}", &sha256(email)[..12])
}

async fn key(platform: &Platform) -> Result<Secret> {
    Ok(Secret::new(hex::encode(platform.lasting_key(PURPOSE).await?)))
}

fn statement(email: &str, credential: Option<&str>, proof: Proof, browser: &str) -> String {
    serde_json::json!([email, credential, proof, browser]).to_string()
}

async fn signed(platform: &Platform, email: &str, browser: &str, statement: String) -> Result<Cookie> {
    let value = format!("{browser}.{}", key(platform).await?.sign(PURPOSE, &statement));
    Ok(cookie_for(platform, "", &name(email), &value, LIFETIME))
}

/// Adds the cookie for the browser that has this session. A provider's word says nothing of the password.
pub(crate) async fn remember(
    platform: &Platform,
    email: &str,
    session: &Session,
    mut others: Cookie,
) -> Result<Cookie> {
    if session.proof != Proof::Provider {
        let browser = session.id.to_string();
        let statement = statement(email, session.credential.as_deref(), session.proof, &browser);
        others.0.extend(signed(platform, email, &browser, statement).await?.0);
    }
    Ok(others)
}

/// For the browser in which the password has just been reset. It has no session yet, and there is one for a password.
pub(crate) async fn remember_reset(platform: &Platform, user: &User) -> Result<Cookie> {
    let credential = user.credential().unwrap_or_default();
    let browser = sha256(&credential);
    signed(platform, &user.email, &browser, statement(&user.email, Some(&credential), user.proof(), &browser)).await
}

/// The name of the allowance that a request's cookie proves.
pub(crate) async fn recognise(platform: &Platform, headers: &HeaderMap, email: &str) -> Result<Option<String>> {
    let Some((browser, signature)) = read_cookie(headers, &name(email)).and_then(|it| it.split_once('.')) else {
        return Ok(None);
    };
    let key = key(platform).await?;
    let Some(user) = User::at(platform, email).await? else { return Ok(None) };
    let statement = statement(email, user.credential().as_deref(), user.proof(), browser);
    Ok(key.signed(PURPOSE, &statement, signature).then(|| browser.to_owned()))
}
