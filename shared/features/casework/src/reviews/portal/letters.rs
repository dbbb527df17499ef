//! The mail that a matter's guests get. Each holds a link of its own, and nothing that their page would not show.

use crate::matters::Matter;
use lwd_platform::{
    Platform, Result,
    access::HasTenant,
    guests::{Pass, Use},
    letter::{Letter, SendLetter},
};

use super::MatterGuest;

pub(super) async fn to_one(
    platform: &Platform,
    from: &impl HasTenant,
    matter: &Matter,
    to: &MatterGuest,
    subject: &str,
    words: &str,
) -> Result<SendLetter> {
    let token =
        Pass::new(platform, Use::Link, from.tenant(), matter.id.into(), to.id).sign(platform, Use::Link).await?;
    let (name, days) = (matter.name(), Use::Link.lifetime().as_secs() / (24 * 60 * 60));
    let letter = Letter {
        to: to.email.clone(),
        subject: format!("{subject}: {name}"),
        paragraphs: vec![name, words.to_owned()],
        action: Some(("Open the matter".to_owned(), format!("/portal?token={token}"))),
        footer: format!(
            "You get this because you were invited to this one matter. The link is yours alone, works once and is \
             good for {days} days. After that, it lets you ask for a fresh one."
        ),
    };
    platform.letter(from, &letter).await
}

pub(crate) async fn to_all(
    platform: &Platform,
    from: &impl HasTenant,
    matter: &Matter,
    subject: &str,
    words: &str,
) -> Result<Vec<SendLetter>> {
    let mut letters = Vec::new();
    for to in MatterGuest::list(platform, from, matter.id).all().await? {
        if to.revoked_at.is_none() {
            letters.push(to_one(platform, from, matter, &to, subject, words).await?);
        }
    }
    Ok(letters)
}
