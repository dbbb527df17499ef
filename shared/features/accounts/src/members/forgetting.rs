//! What becomes of people when their organisation is deleted.

use lwd_platform::{
    OrganisationId, Platform, Result,
    access::{Deployment, Member},
    retry_on_conflict,
};

use crate::{
    sessions::end_sessions,
    user::{User, wallet},
};

/// Takes an organisation that is being deleted from one of its people. Whoever is left with none is forgotten
/// altogether. Safe to run twice.
pub async fn forget_member(platform: &Platform, organisation: OrganisationId, member: &Member) -> Result<()> {
    end_sessions(platform, member.user, |session| session.tenant.organisation == organisation).await?;
    retry_on_conflict(|| async {
        let Some(old) = User::at(platform, &member.email).await? else { return Ok(()) };
        let user = old.without(organisation);
        if !user.tenants.is_empty() {
            return platform.bookkeeping(&Deployment).update(&old, &user).commit().await;
        }
        // The password goes first: after the user, nothing would name it for a second try.
        if let Some(account) = user.account() {
            platform.identity()?.remove(account).await?;
        }
        wallet::release(platform, platform.bookkeeping(&Deployment), &old.wallets).await?.remove(&old).commit().await
    })
    .await
}
