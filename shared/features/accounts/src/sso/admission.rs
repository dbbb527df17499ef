//! A provider's word opens its own organisation, for the people whom that organisation added as single sign-on
//! members, and nothing else.

use lwd_platform::{
    Error, ErrorKind, Platform, Result,
    access::{Acting, Origin, SignInMethod, Tenant},
};

use super::{attempt::Person, links::Link, policy::SsoPolicy, provider::Provider};
use crate::{
    sessions::{AccessToken, Cookie, SignIn},
    user::User,
};

/// Signs in the person whom a provider has vouched for, if they are a member and the one who came before. A refusal
/// is audited too.
pub(super) async fn admit(
    platform: &Platform,
    tenant: Tenant,
    provider: &Provider,
    person: &Person,
    origin: &Origin,
) -> Result<(Cookie, AccessToken)> {
    let (email, user) = (&person.email, User::at(platform, &person.email).await?);
    let place = match &user {
        Some(user) => user.membership(platform, tenant.organisation).await?,
        None => None,
    };
    let member = place.as_ref().map(|place| &place.member);
    let mut judged = person.verified();
    if judged.is_ok() && member.is_some_and(|it| it.sign_in == SignInMethod::Sso && !it.deactivated) {
        judged = Link::new(provider, person).bind(platform, &tenant).await?;
    }
    if let Err(trouble) = judged {
        let who = Acting(tenant, member.map(|member| origin.actor(member)));
        platform.change(&who, "session.refused", email).commit().await?;
        return Err(trouble.into());
    }
    // The provider's answer took time, in which either may have changed.
    platform.organisation(&tenant).await?.admit()?;
    let (provider, forbidden) = (provider.id.to_string(), |detail: &str| Error::new(ErrorKind::Forbidden, detail));
    if SsoPolicy::of(platform, &tenant).await?.is_none_or(|policy| policy.provider != provider) {
        return Err(forbidden("This organisation's single sign-on has been changed or turned off. Sign in again."));
    }
    let Some((user, place)) = user.zip(place) else {
        platform.change(&tenant, "session.refused", email).commit().await?;
        return Err(forbidden(&format!("Nobody has invited {email} to this organisation. Ask an administrator.")));
    };
    let detail = match (place.entry(), place.member.sign_in) {
        (Some(entry), SignInMethod::Sso) => {
            return SignIn::by_provider(platform, &provider, &place.member, entry, origin).start(platform, &user).await;
        }
        (Some(_), SignInMethod::Password) => "You sign in to this organisation with your password.",
        (None, _) => "You are no longer an active member of this organisation. Ask an administrator.",
    };
    platform.change(&place.acting(origin), "session.refused", user.id).commit().await?;
    Err(forbidden(detail))
}
