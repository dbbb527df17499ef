//! The worker that turns an event into notifications, and those into mail.

use async_trait::async_trait;
use lwd_platform::{
    Platform, Result, UserId,
    access::Tenant,
    events::MatterNews,
    letter::SendLetter,
    retry_on_conflict,
    work::{Envelope, Queue, Work, Worker},
};
use serde::{Deserialize, Serialize};

use crate::{
    digest::{self, Gather, SendDigest},
    mail::{self, Form},
    notice::Notice,
    notification::{Notification, NotificationId},
    pass::member,
    subscriptions::Subscription,
};

/// A message of its own, so that one refused address holds up nobody else's mail.
#[derive(Serialize, Deserialize)]
struct SendMail {
    user: UserId,
    notification: NotificationId,
}

impl Work for SendMail {
    const KIND: &'static str = "notification.mail";
    const QUEUE: Queue = Queue::Notify;
}

/// Whether a message is an event that someone may be told of.
pub(crate) fn is_news(kind: &str) -> bool {
    ["revision.", "source.", "ticket."].iter().any(|family| kind.starts_with(family))
}

/// Tells people, in the app and by mail.
pub struct Notifier(Platform);

#[async_trait]
impl Worker for Notifier {
    fn takes(&self, kind: &str) -> bool {
        [SendMail::KIND, SendLetter::KIND, Gather::KIND, SendDigest::KIND].contains(&kind)
            || is_news(kind)
            || MatterNews::KINDS.contains(&kind)
    }

    async fn handle(&self, message: &Envelope) -> Result<()> {
        let (platform, tenant) = (&self.0, message.tenant);
        if let Some(SendLetter { letter }) = message.open()? {
            mail::send_letter(platform, tenant, message.id, platform.unseal(&tenant, &letter).await?).await
        } else if let Some(SendMail { user, notification }) = message.open()? {
            mail::send_notices(platform, tenant, user, &[notification], Form::Single).await
        } else if let Some(SendDigest { user, batch, notifications }) = message.open()? {
            mail::send_notices(platform, tenant, user, &notifications, Form::Digest(batch)).await
        } else if let Some(gather) = message.open::<Gather>()? {
            gather.run(platform, tenant).await
        } else {
            for (notice, recipients) in Notice::for_people(message)? {
                for user in recipients {
                    retry_on_conflict(|| self.notify(message, tenant, user, &notice)).await?;
                }
            }
            Ok(())
        }
    }
}

impl Notifier {
    pub fn new(platform: Platform) -> Self {
        Self(platform)
    }

    async fn notify(&self, event: &Envelope, tenant: Tenant, user: UserId, notice: &Notice) -> Result<()> {
        let (platform, id) = (&self.0, NotificationId::of(event.id));
        let known = platform.table().find::<Notification>(&tenant, &(user, id)).await?.is_some();
        if known || member(platform, tenant, user).await?.is_none() {
            return Ok(());
        }
        let created_at = event.not_before;
        let notification = Notification { id, user, notice: notice.clone(), read: false, mailed: false, created_at };
        let change = platform.bookkeeping(&tenant).create(&notification);
        let choice = Subscription::find(platform, &tenant, user, notice.source.project_id).await?.choice();
        let change = match choice.cadence().filter(|_| !notice.kind.is_pressing()) {
            Some(cadence) => digest::hold(platform, tenant, change, &notification, cadence).await?,
            None if !choice.mails() => change,
            None => change.enqueue(&SendMail { user, notification: id }),
        };
        change.commit().await
    }
}
