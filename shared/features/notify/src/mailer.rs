//! The worker that sends mail.

use lwd_platform::{
    Platform, Result, UserId,
    letter::SendLetter,
    work::{Crew, Envelope, Handles, Queue, Work},
};
use serde::{Deserialize, Serialize};

use crate::{
    digest::{Gather, SendDigest},
    mail::{self, Form},
    notification::NotificationId,
};

/// A message of its own, so that one refused address holds up nobody else's mail.
#[derive(Serialize, Deserialize)]
pub(crate) struct SendMail {
    pub user: UserId,
    pub notification: NotificationId,
}

impl Work for SendMail {
    const KIND: &'static str = "notification.mail";
    const QUEUE: Queue = Queue::Notify;
}

struct Mailer(Platform);

impl Handles<SendLetter> for Mailer {
    async fn handle(&self, message: &Envelope, SendLetter { letter }: SendLetter) -> Result<()> {
        mail::send_letter(&self.0, message.tenant, message.id, self.0.unseal(&message.tenant, &letter).await?).await
    }
}

impl Handles<SendMail> for Mailer {
    async fn handle(&self, message: &Envelope, work: SendMail) -> Result<()> {
        mail::send_notices(&self.0, message.tenant, work.user, &[work.notification], Form::Single).await
    }
}

impl Handles<SendDigest> for Mailer {
    async fn handle(&self, message: &Envelope, work: SendDigest) -> Result<()> {
        mail::send_notices(&self.0, message.tenant, work.user, &work.notifications, Form::Digest(work.batch)).await
    }
}

impl Handles<Gather> for Mailer {
    async fn handle(&self, message: &Envelope, work: Gather) -> Result<()> {
        work.run(&self.0, message.tenant).await
    }
}

pub(crate) fn crew(platform: &Platform) -> Crew {
    let mailer = || Mailer(platform.clone());
    Crew::default()
        .with::<SendLetter>(mailer())
        .with::<SendMail>(mailer())
        .with::<SendDigest>(mailer())
        .with::<Gather>(mailer())
}
