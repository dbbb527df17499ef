//! What single sign-on needs of accounts. A provider's word opens its own organisation, for the people whom that
//! organisation added as single sign-on members, and nothing else.

use lwd_platform::{
    Error, ErrorKind, OrganisationId, Platform, Result,
    access::{Caller, HasTenant, InOrganisation, Member, Origin, SignInMethod, Tenant},
    letter::{Letter, SendLetter},
    organisation::Organisation,
    table::{Key, Record, Stored},
    validate::shorten,
};
use serde::{Deserialize, Serialize};

use crate::{
    sessions::{AccessToken, Cookie, SignIn},
    user::User,
};

/// Stored only while an organisation's single sign-on is on.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SsoPolicy {
    /// Changes when the provider is replaced, and then the sessions that it began cannot be refreshed.
    pub provider: String,
}

impl SsoPolicy {
    pub(crate) async fn of(platform: &Platform, tenant: &impl HasTenant) -> Result<Option<Self>> {
        Ok(platform.table().find::<Self>(tenant, &()).await?.map(Stored::into_inner))
    }
}

impl Record for SsoPolicy {
    const KIND: &'static str = "single sign-on policy";
    type Level = InOrganisation;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("SETTINGS", "SSO_POLICY")
    }
}

pub(crate) fn login_path(organisation: OrganisationId, email: &str) -> String {
    let email: String = url::form_urlencoded::byte_serialize(email.as_bytes()).collect();
    format!("/login?tenant={organisation}&email={email}")
}

pub(crate) enum Occasion {
    Added,
    /// From a password.
    Moved,
}

/// The mail that tells someone of their way in.
pub(crate) async fn welcome(platform: &Platform, by: &Caller, email: &str, occasion: Occasion) -> Result<SendLetter> {
    let Organisation { id, name, .. } = platform.organisation(by).await?.into_inner();
    let who = format!("{} ({})", by.member.name, by.member.email);
    let (subject, news) = match occasion {
        Occasion::Added => (format!("You've been added to {name}"), format!("{who} has added you to {name}.")),
        Occasion::Moved => (
            format!("You now sign in to {name} with your work account"),
            format!("{who} has moved you to single sign-on. Your password no longer opens {name}."),
        ),
    };
    let letter = Letter {
        to: email.to_owned(),
        subject,
        paragraphs: vec![news, format!("Sign in as {email} with your work account. There is no password to set.")],
        action: Some(("Sign in".to_owned(), login_path(id, email))),
        footer: format!("You get this mail because {name} gave your address access to its LegalWatchDog."),
    };
    platform.letter(by, &letter).await
}

/// The member at an address, deactivated or not.
pub async fn member_at(platform: &Platform, organisation: OrganisationId, email: &str) -> Result<Option<Member>> {
    let Some(user) = User::at(platform, email).await? else { return Ok(None) };
    Ok(user.membership(platform, organisation).await?.map(|place| place.member))
}

/// Signs in the person whom an organisation's provider has vouched for. A refusal is audited too.
pub async fn start_session(
    platform: &Platform,
    organisation: OrganisationId,
    provider: &str,
    email: &str,
    origin: Origin,
) -> Result<(Cookie, AccessToken)> {
    let (whole, email) = (Tenant::whole(organisation), shorten(&email.trim().to_ascii_lowercase(), 254));
    platform.organisation(&whole).await?.admit()?;
    let forbidden = |detail: &str| Error::new(ErrorKind::Forbidden, detail);
    if SsoPolicy::of(platform, &whole).await?.is_none_or(|policy| policy.provider != provider) {
        return Err(forbidden("This organisation's single sign-on has been changed or turned off. Sign in again."));
    }
    let user = User::at(platform, &email).await?;
    let place = match &user {
        Some(user) => user.membership(platform, organisation).await?,
        None => None,
    };
    let Some((user, place)) = user.zip(place) else {
        platform.change(&whole, "session.refused", &email).commit().await?;
        return Err(forbidden(&format!("Nobody has invited {email} to this organisation. Ask an administrator.")));
    };
    let detail = match (place.entry(), place.member.sign_in) {
        (Some(entry), SignInMethod::Sso) => {
            return SignIn::by_provider(platform, provider, &place.member, entry, &origin).start(platform, &user).await;
        }
        (Some(_), SignInMethod::Password) => "You sign in to this organisation with your password.",
        (None, _) => "You are no longer an active member of this organisation. Ask an administrator.",
    };
    platform.change(&place.acting(&origin), "session.refused", user.id).commit().await?;
    Err(forbidden(detail))
}
