//! What a bounce or a complaint stops: the routine mail of the organisation that sent it.

use std::time::Duration;

use lwd_platform::{
    Platform, Result, Time,
    access::{Deployment, EditMembers, Global, HasTenant, InOrganisation, Tenant},
    crypto::sha256,
    organisation::{Organisation, OrganisationStatus},
    ports::Sender,
    retry_on_conflict,
    table::{Change, Key, Record, Stored},
    work::{Envelope, Queue, Work},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use crate::{notice::Notice, notifier::tell, pass::member, stand_ins::allowed};

/// A participant has no settings in which to say that their mailbox works again.
const BOUNCE_LASTS: Duration = Duration::from_hours(30 * 24);
pub(super) const STOPS: &str = "MAIL_STOPS";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = MailStopCause)]
pub(super) enum Cause {
    Bounce,
    /// The reader marked a mail as spam.
    Complaint,
}

impl Cause {
    fn ends(self, since: Time) -> Option<Time> {
        (self == Self::Bounce).then(|| since + BOUNCE_LASTS)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Stop {
    pub mailbox: String,
    /// `None` for a matter's guest, whose address the admins may have no right to.
    pub email: Option<String>,
    pub cause: Cause,
    pub since: Time,
}

impl Record for Stop {
    const KIND: &'static str = "undelivered address";
    const HIDDEN: &'static [&'static str] = &["mailbox"];
    type Level = InOrganisation;
    type Id = String;

    fn id(&self) -> String {
        self.mailbox.clone()
    }

    fn key(mailbox: &String) -> Key {
        Key::new(STOPS, mailbox)
    }

    fn expires_at(&self) -> Option<Time> {
        self.cause.ends(self.since)
    }
}

/// A report that does not say whose mail it was. It becomes a [`Stop`] of each organisation that writes there.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Suppression {
    /// A hash, as this outlives any organisation that knew the address.
    mailbox: String,
    cause: Cause,
    since: Time,
}

impl Record for Suppression {
    const KIND: &'static str = "stopped address";
    const HIDDEN: &'static [&'static str] = &["mailbox"];
    type Level = Global;
    type Id = String;

    fn id(&self) -> String {
        self.mailbox.clone()
    }

    fn key(mailbox: &String) -> Key {
        Key::new(format!("SUPPRESSION#{mailbox}"), "SUPPRESSION")
    }

    fn expires_at(&self) -> Option<Time> {
        self.cause.ends(self.since)
    }
}

/// SES repeats an address as the remote server spelled it, at times with a name.
fn bare(address: &str) -> String {
    address.rsplit('<').next().unwrap_or(address).trim().trim_end_matches('>').to_lowercase()
}

pub(super) fn mailbox(address: &str) -> String {
    sha256(bare(address))
}

/// What stands between one organisation and one mailbox.
pub(super) struct Barrier {
    own: Option<Stored<Stop>>,
    common: Option<Stored<Suppression>>,
}

impl Barrier {
    pub(super) async fn find(platform: &Platform, tenant: Tenant, mailbox: &String) -> Result<Self> {
        let table = platform.table();
        let (own, common) =
            futures::try_join!(table.find::<Stop>(&tenant, mailbox), table.find::<Suppression>(&Deployment, mailbox))?;
        Ok(Self { own, common })
    }

    /// The graver cause, and since when.
    pub(super) fn cause(&self) -> Option<(Cause, Time)> {
        let own = self.own.as_ref().map(|it| (it.cause, it.since));
        own.max(self.common.as_ref().map(|it| (it.cause, it.since)))
    }

    pub(super) fn lift<'a, S: HasTenant>(&self, change: Change<'a, S>) -> Change<'a, S> {
        self.common.iter().fold(self.own.iter().fold(change, Change::remove), Change::remove)
    }
}

/// Whether routine mail to this address is stopped.
pub(super) async fn stops(platform: &Platform, sender: Sender, address: &str) -> Result<bool> {
    let barrier = Barrier::find(platform, sender.tenant, &mailbox(address)).await?;
    let Some((cause, since)) = barrier.cause() else { return Ok(false) };
    stop_since(platform, sender, address, cause, since).await.map(|()| true)
}

/// Before a letter that is always sent. It shows whether the mailbox works again, as another bounce stops it anew.
pub(super) async fn try_again(platform: &Platform, tenant: Tenant, address: &str) -> Result<()> {
    retry_on_conflict(|| async {
        let barrier = Barrier::find(platform, tenant, &mailbox(address)).await?;
        match barrier.cause() {
            Some((Cause::Bounce, _)) => barrier.lift(platform.bookkeeping(&tenant)).commit().await,
            _ => Ok(()),
        }
    })
    .await
}

pub(super) async fn stop(platform: &Platform, sender: Sender, address: &str, cause: Cause) -> Result<()> {
    let organisation = platform.table().find::<Organisation>(&sender.tenant, &()).await?;
    if organisation.is_none_or(|it| it.status == OrganisationStatus::Closing) {
        return Ok(());
    }
    stop_since(platform, sender, address, cause, platform.now()).await
}

async fn stop_since(platform: &Platform, sender: Sender, address: &str, cause: Cause, since: Time) -> Result<()> {
    let new = Stop { mailbox: mailbox(address), email: sender.matter.is_none().then(|| bare(address)), cause, since };
    retry_on_conflict(|| async {
        let old = platform.table().find::<Stop>(&sender.tenant, &new.mailbox).await?;
        if old.as_ref().is_some_and(|old| old.cause >= cause && (old.email.is_some() || new.email.is_none())) {
            return Ok(());
        }
        let news = MailStopped { sender, mailbox: new.mailbox.clone() };
        platform.bookkeeping(&sender.tenant).save(old.as_ref(), &new).enqueue(&news).commit().await
    })
    .await
}

async fn suppress(platform: &Platform, address: &str, cause: Cause) -> Result<()> {
    let new = Suppression { mailbox: mailbox(address), cause, since: platform.now() };
    retry_on_conflict(|| async {
        match platform.table().find::<Suppression>(&Deployment, &new.mailbox).await? {
            Some(old) if old.cause >= cause => Ok(()),
            old => platform.bookkeeping(&Deployment).save(old.as_ref(), &new).commit().await,
        }
    })
    .await
}

/// Tell the admins, and the member whose letter it was.
#[derive(Serialize, Deserialize)]
pub(crate) struct MailStopped {
    sender: Sender,
    mailbox: String,
}

impl Work for MailStopped {
    const KIND: &'static str = "mail.stopped";
    const QUEUE: Queue = Queue::Notify;
}

impl MailStopped {
    pub(crate) async fn run(self, platform: &Platform, message: &Envelope) -> Result<()> {
        let Sender { tenant, by, matter } = self.sender;
        let Some(stop) = platform.table().find::<Stop>(&tenant, &self.mailbox).await? else { return Ok(()) };
        let email = stop.email.as_deref().filter(|_| matter.is_none());
        let (who, whom) = (email.unwrap_or("A guest of a matter"), email.unwrap_or("this guest"));
        let (why, advice) = match stop.cause {
            Cause::Bounce => (
                format!("The mail server of {whom} refused a message, so they get no news by mail for 30 days."),
                "Check the address with them. A new invitation is always sent, and turns their mail back on.",
            ),
            Cause::Complaint => (
                format!("A message to {whom} was marked as spam, so they get no more news by mail."),
                "Reach them another way. A member can turn their own mail back on in the app.",
            ),
        };
        let admins = allowed::<EditMembers>(platform, tenant).await?;
        for user in admins.iter().copied().chain(by) {
            let page = if admins.contains(&user) { "/settings/undelivered-mail" } else { "/notifications" };
            let link = matter.map_or_else(|| page.to_owned(), |matter| format!("/matters/{matter}"));
            let notice =
                Notice::for_attention(format!("{who} is not getting mail"), vec![why.clone(), advice.into()], link);
            // The app tells that person itself.
            if member(platform, tenant, user).await?.is_some_and(|it| mailbox(&it.email) != self.mailbox) {
                tell(platform, message, &notice, &[user]).await?;
            }
        }
        Ok(())
    }
}

/// Stops mail to the recipients of a permanent bounce or a complaint, and ignores any other event.
///
/// `event` is SES's record, by itself or as the `detail` of an EventBridge event.
pub async fn take_ses_event(platform: &Platform, event: &Value) -> Result<()> {
    let record = event.get("detail").unwrap_or(event);
    let (bounce, complaint) = (&record["bounce"], &record["complaint"]);
    let (cause, recipients) = match record["eventType"].as_str().or(record["notificationType"].as_str()) {
        Some("Bounce") if bounce["bounceType"] == "Permanent" => (Cause::Bounce, &bounce["bouncedRecipients"]),
        Some("Complaint") if complaint["complaintFeedbackType"] != "not-spam" => {
            (Cause::Complaint, &complaint["complainedRecipients"])
        }
        _ => return Ok(()),
    };
    let sender = Sender::from_tags(|name| record["mail"]["tags"][name][0].as_str());
    for recipient in recipients.as_array().map_or(&[][..], Vec::as_slice) {
        match (recipient["emailAddress"].as_str(), sender) {
            (Some(address), Some(sender)) => stop(platform, sender, address, cause).await?,
            (Some(address), None) => suppress(platform, address, cause).await?,
            (None, _) => {}
        }
    }
    Ok(())
}
