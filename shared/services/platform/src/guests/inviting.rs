//! Inviting a guest, and revoking their access. The caller has checked that the member may open the subject.

use serde::{Deserialize, Serialize};

use super::{Invitation, Limit, News, Step};
use crate::{
    Error, Platform, Result,
    access::{Caller, InWorkspace, Person},
    retry_on_conflict,
    table::{Key, Record, Stored},
    validate,
};

/// One transaction holds a letter for each.
pub const MOST_WITH_ACCESS: usize = 25;
pub const MOST_INVITATIONS: usize = 200;

/// Each invitation writes it, so that two at once cannot both pass a check.
#[derive(Serialize, Deserialize)]
struct Sent {
    partition: String,
    count: usize,
}

impl Record for Sent {
    const KIND: &'static str = "invitations sent";
    const AUDITED: bool = false;
    const INVENTORIED: bool = false;
    type Level = InWorkspace;
    type Id = String;

    fn id(&self) -> String {
        self.partition.clone()
    }

    fn key(partition: &String) -> Key {
        Key::new(partition, "INVITATIONS")
    }
}

/// Inviting an address that has access mails it another link.
pub async fn invite<I: Invitation>(
    platform: &Platform,
    caller: &Caller,
    subject: I::SubjectId,
    (email, name): (&str, Option<&str>),
    news: &News,
) -> Result<I> {
    let name = name.filter(|name| !name.trim().is_empty()).map(|name| validate::name("name", name)).transpose()?;
    let by = Person::from(&caller.member);
    retry_on_conflict(|| async {
        let partition = I::partition(subject);
        let sent = platform.table().find::<Sent>(caller, &partition).await?;
        let mut present = I::list(platform, caller, subject).all().await?;
        let count = match &sent {
            Some(sent) => sent.count + 1,
            None => I::sent_earlier(platform, &caller.tenant, subject).await? + 1,
        };
        present.retain(|guest| guest.has_access());
        let old = present.iter().find(|guest| guest.person().email == email);
        if count > MOST_INVITATIONS {
            return Err(Error::conflict(I::refusal(Limit::Invitations)));
        } else if old.is_none() && present.len() >= MOST_WITH_ACCESS {
            return Err(Error::conflict(I::refusal(Limit::Guests)));
        }
        let draft = old.map_or_else(|| I::new(subject, email.to_owned(), &by, platform.now()), Stored::draft);
        let step = Step::Invited { name: name.clone(), again: old.is_some() };
        let (new, change) = I::take(platform, caller, &by, old, draft, step);
        let letter = news.to(platform, caller, &new).await?;
        change.save(sent.as_ref(), &Sent { partition, count }).enqueue(&letter).commit().await.map(|()| new)
    })
    .await
}

/// Their links and sessions stop at once.
pub async fn revoke<I: Invitation>(platform: &Platform, caller: &Caller, id: I::Id) -> Result<()> {
    retry_on_conflict(|| async {
        let old = platform.table().get::<I>(caller, &id).await?;
        if !old.has_access() {
            return Ok(());
        }
        let (_, change) =
            I::take(platform, caller, &Person::from(&caller.member), Some(&old), old.draft(), Step::Revoked);
        change.commit().await
    })
    .await
}
