//! The worker that turns an event into notifications, and those into mail.

use lwd_platform::{
    Platform, Result, UserId,
    access::Tenant,
    events::{self, Event},
    letter::SendLetter,
    retry_on_conflict,
    work::Crew,
    work::{Envelope, Handles, Queue, Work},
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

/// Tells people, in the app and by mail.
struct Notifier(Platform);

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

struct Mailer(Platform);

impl<E: Event> Handles<E> for Notifier {
    async fn handle(&self, message: &Envelope, _: E) -> Result<()> {
        for (notice, recipients) in Notice::for_people(message)? {
            for user in recipients {
                retry_on_conflict(|| self.notify(message, message.tenant, user, &notice)).await?;
            }
        }
        Ok(())
    }
}

pub(crate) fn crew(platform: &Platform) -> Crew {
    let (mailer, notifier) = (|| Mailer(platform.clone()), || Notifier(platform.clone()));
    Crew::default()
        .with::<SendLetter>(mailer())
        .with::<SendMail>(mailer())
        .with::<SendDigest>(mailer())
        .with::<Gather>(mailer())
        .with::<events::RevisionChanged>(notifier())
        .with::<events::RevisionSettled>(notifier())
        .with::<events::SourceFailing>(notifier())
        .with::<events::SourceRecovered>(notifier())
        .with::<events::TicketCreated>(notifier())
        .with::<events::TicketAssigned>(notifier())
        .with::<events::TicketCommented>(notifier())
        .with::<events::TicketDue>(notifier())
        .with::<events::TicketResolved>(notifier())
        .with::<events::TicketReopened>(notifier())
        .with::<events::MatterAssigned>(notifier())
        .with::<events::MatterDue>(notifier())
        .with::<events::ReviewAssigned>(notifier())
        .with::<events::RevisionRequested>(notifier())
        .with::<events::RequestAnswered>(notifier())
        .with::<events::ReviewCompleted>(notifier())
        .with::<events::OpinionSubmitted>(notifier())
        .with::<events::OpinionDecided>(notifier())
        .with::<events::OpinionIssued>(notifier())
        .with::<events::RelianceChanged>(notifier())
}

impl Notifier {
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
