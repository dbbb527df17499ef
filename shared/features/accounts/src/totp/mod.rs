//! The second step of signing in: codes from an authenticator app (RFC 6238), and recovery codes.

mod routes;

use lwd_platform::{
    Error, Platform, Result,
    access::{Deployment, Tenant},
    crypto::{Sealed, derived_id, random_token, sha256},
    retry_on_conflict,
};
pub(crate) use routes::routes;
use totp_rs::{Builder, Totp};

use crate::user::{User, as_meant};

pub(crate) const WRONG_CODE: &str = "This code is wrong, or has been used. Wait for the next one, and try again.";
const SECRET_BYTES: usize = 20;

/// A person's secret belongs to no organisation, so its seal is bound to their own id.
fn seal_owner(user: &User) -> Tenant {
    Tenant::whole(derived_id(&user.id.to_string()))
}

async fn new_secret(platform: &Platform, user: &User) -> Result<Sealed> {
    let secret = hex::decode(&random_token()[..2 * SECRET_BYTES]).map_err(Error::internal)?;
    platform.seal(&seal_owner(user), &secret).await
}

async fn generator(platform: &Platform, user: &User, secret: &Sealed) -> Result<Totp> {
    let secret: Vec<u8> = platform.unseal(&seal_owner(user), secret).await?;
    let builder = Builder::new().with_secret(secret).with_skew(1).with_issuer(Some("LegalWatchDog"));
    builder.with_account_name(user.email.as_str()).build().map_err(Error::internal)
}

/// The half minute that a code is right for: this one, the one before or the next.
async fn step_of(platform: &Platform, user: &User, secret: &Sealed, code: &str) -> Result<Option<u64>> {
    Ok(generator(platform, user, secret).await?.check(&as_meant(code), platform.now().seconds().unsigned_abs()))
}

/// Uses up a code of either kind. False if it is wrong, or was used before.
pub(crate) async fn spend(platform: &Platform, user: &User, code: &str) -> Result<bool> {
    retry_on_conflict(|| async {
        let old = user.again(platform).await?;
        let Some(mut second) = old.second_step.clone() else { return Ok(false) };
        let hash = sha256(as_meant(code));
        match step_of(platform, user, &second.secret, code).await? {
            Some(step) if step > second.last_step => second.last_step = step,
            _ if second.recovery_hashes.contains(&hash) => second.recovery_hashes.retain(|kept| *kept != hash),
            _ => return Ok(false),
        }
        let user = User { second_step: Some(second), ..old.draft() };
        platform.bookkeeping(&Deployment).update(&old, &user).commit().await.map(|()| true)
    })
    .await
}
