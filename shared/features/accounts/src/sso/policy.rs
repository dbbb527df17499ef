//! Whether an organisation's single sign-on is on, and telling people that it is their way in.

use lwd_platform::{
    OrganisationId, Platform, Result,
    access::{Caller, HasTenant, InOrganisation},
    letter::{Letter, SendLetter},
    organisation::Organisation,
    table::{Key, Record, Stored},
};
use serde::{Deserialize, Serialize};

/// Stored only while an organisation's single sign-on is on.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SsoPolicy {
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
