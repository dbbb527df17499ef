//! The worker that turns an event into notifications, and each of those into a mail.

use async_trait::async_trait;
use lwd_platform::{
    Platform, Result, UserId,
    access::{Member, Tenant},
    crypto::derived_id,
    letter::{Letter, SendLetter},
    ports::Mail,
    retry_on_conflict,
    table::{Record, Stored},
    work::{Envelope, Queue, Work, Worker},
};
use serde::{Deserialize, Serialize};

use crate::{
    notice::Notice,
    notification::{Notification, NotificationId},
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

/// Handles the notify queue, and every event.
pub struct Notifier(Platform);

#[async_trait]
impl Worker for Notifier {
    fn takes(&self, kind: &str) -> bool {
        [SendMail::KIND, SendLetter::KIND].contains(&kind)
            || kind.starts_with("revision.")
            || kind.starts_with("source.")
    }

    async fn handle(&self, message: &Envelope) -> Result<()> {
        if let Some(SendLetter { letter }) = message.open()? {
            let Letter { to, subject, paragraphs, action, footer } = self.0.unseal(&message.tenant, &letter).await?;
            let action = action.map(|(label, path)| format!("{label}:\n{}", self.0.link(&path)));
            let text = paragraphs.into_iter().chain(action).chain([footer]).collect::<Vec<_>>().join("\n\n");
            let html = minijinja::Environment::new()
                .render_named_str("letter.html", "<pre>{{ text }}</pre>", minijinja::context! { text => text.as_str() })
                .map_err(lwd_platform::Error::internal)?;
            return self.0.mailer()?.send(&Mail { id: message.id, to, subject, text, html }).await;
        }
        if message.queue != Queue::Events {
            let SendMail { user, notification } = message.open()?.ok_or_else(|| message.unknown())?;
            return self.mail(message.tenant, user, notification).await;
        }
        let Some((notice, recipients)) = Notice::of(message)? else { return Ok(()) };
        for user in recipients {
            retry_on_conflict(|| self.notify(message, user, &notice)).await?;
        }
        Ok(())
    }
}

impl Notifier {
    pub fn new(platform: Platform) -> Self {
        Self(platform)
    }

    /// `None` for someone who has since lost access.
    async fn member(&self, tenant: Tenant, user: UserId) -> Result<Option<Stored<Member>>> {
        let member = self.0.table().find::<Member>(&tenant, &user).await?;
        Ok(member.filter(|member| member.standing(tenant.workspace).is_some()))
    }

    async fn notify(&self, event: &Envelope, user: UserId, notice: &Notice) -> Result<()> {
        let (tenant, id) = (event.tenant, NotificationId::of(event.id));
        let known = self.0.table().find::<Notification>(&tenant, &(user, id)).await?.is_some();
        if known || self.member(tenant, user).await?.is_none() {
            return Ok(());
        }
        let created_at = event.not_before;
        let notification = Notification { id, user, notice: notice.clone(), read: false, mailed: false, created_at };
        self.0.bookkeeping(&tenant).create(&notification).enqueue(&SendMail { user, notification: id }).commit().await
    }

    /// Sends, and then marks. A crash between the two sends it again: a second mail does less harm than none.
    async fn mail(&self, tenant: Tenant, user: UserId, id: NotificationId) -> Result<()> {
        let table = self.0.table();
        let notification = table.get::<Notification>(&tenant, &(user, id)).await?;
        let Some(member) = self.member(tenant, user).await?.filter(|_| !notification.mailed) else { return Ok(()) };
        let (text, html) = notification.notice.render(&self.0.link(&notification.notice.link))?;
        let (to, subject) = (member.email.clone(), notification.notice.subject());
        self.0.mailer()?.send(&Mail { id: derived_id(&format!("{id} {user}")), to, subject, text, html }).await?;
        retry_on_conflict(|| async {
            let current = table.get::<Notification>(&tenant, &notification.id()).await?;
            self.0
                .bookkeeping(&tenant)
                .update(&current, &Notification { mailed: true, ..current.draft() })
                .commit()
                .await
        })
        .await
    }
}
