//! The mail that guests get. Each letter holds a link of its own.

use super::{
    Invitation,
    pass::{Pass, Use},
};
use crate::{
    Platform, Result,
    access::HasTenant,
    letter::{Letter, SendLetter},
    table::Record,
};

/// What a letter has to say, which is nothing that the guest's page would not show.
pub struct News {
    pub subject: String,
    pub paragraphs: Vec<String>,
}

impl News {
    pub(super) async fn to<I: Invitation>(
        &self,
        platform: &Platform,
        from: &impl HasTenant,
        guest: &I,
    ) -> Result<SendLetter> {
        let (subject, id) = guest.id();
        let token = Pass::new(platform, Use::Link, from.tenant(), subject.into(), id).sign(platform, Use::Link).await?;
        let days = Use::Link.lifetime().as_secs() / (24 * 60 * 60);
        let letter = Letter {
            to: guest.person().email,
            subject: self.subject.clone(),
            paragraphs: self.paragraphs.clone(),
            action: Some((format!("Open the {}", I::Subject::KIND), format!("{}?token={token}", I::PAGE))),
            footer: format!(
                "{} The link is yours alone, works once and is good for {days} days. After that, it lets you ask for \
                 a fresh one.",
                I::WHY_MAILED
            ),
        };
        Ok(SendLetter { matter: guest.matter(), ..platform.letter(from, &letter).await? })
    }

    /// A letter for each of the subject's guests who has access and is `wanted`.
    pub async fn to_all<I: Invitation>(
        &self,
        platform: &Platform,
        from: &impl HasTenant,
        subject: I::SubjectId,
        wanted: impl Fn(&I) -> bool,
    ) -> Result<Vec<SendLetter>> {
        let mut letters = Vec::new();
        for guest in I::list(platform, from, subject).all().await? {
            if guest.has_access() && wanted(&guest) {
                letters.push(SendLetter { is_routine: true, ..self.to::<I>(platform, from, &guest).await? });
            }
        }
        Ok(letters)
    }
}
