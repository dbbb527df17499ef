//! Which events people are told of, and the worker that turns one into their notifications.

use lwd_platform::{
    Platform, Result, UserId,
    events::{self, Event, MatterNews},
    retry_on_conflict,
    work::{Crew, Envelope, Handles},
};

use crate::{
    digest,
    mailer::SendMail,
    notice::{
        Notice,
        NotificationKind::{Mention, Reply},
    },
    notification::{Notification, NotificationId},
    pass::member,
    subscriptions::Subscription,
};

/// Each with who is to have it. Someone who is named twice gets the first.
type Notices = Vec<(Notice, Vec<UserId>)>;

struct Notifier<E>(Platform, fn(E) -> Notices);

impl<E: Event> Handles<E> for Notifier<E> {
    async fn handle(&self, message: &Envelope, event: E) -> Result<()> {
        let Some(event) = self.0.with_words(message, event).await? else { return Ok(()) };
        let notices = self.1(event);
        tell(&self.0, message, notices).await
    }
}

/// Counts, for the digests of a project's watchers, what was held back altogether.
struct Tallier(Platform);

impl Handles<events::RevisionChanged> for Tallier {
    async fn handle(&self, message: &Envelope, event: events::RevisionChanged) -> Result<()> {
        if !event.muted || event.held_back == 0 {
            return Ok(());
        }
        let watchers = lwd_monitor::lookup::watchers(&self.0, &message.tenant, event.source.project_id).await?;
        tell(&self.0, message, vec![(Notice::of_tally(event), watchers)]).await
    }
}

fn of_matter(mut news: MatterNews) -> Notices {
    let recipients = std::mem::take(&mut news.recipients);
    vec![(Notice::of_matter(news), recipients)]
}

pub(crate) fn crew(platform: &Platform) -> Crew {
    let on = || platform.clone();
    Crew::default()
        .with::<events::RevisionChanged>(Tallier(on()))
        .with(Notifier(on(), |it: events::RevisionChanged| vec![(Notice::of_fresh_change(&it), it.recipients)]))
        .with(Notifier(on(), |events::RevisionSettled(it)| vec![(Notice::of_settled_change(&it), it.recipients)]))
        .with(Notifier(on(), |it: events::SourceFailing| vec![(Notice::of_failure(it.clone()), it.recipients)]))
        .with(Notifier(on(), |it: events::SourceRecovered| vec![(Notice::of_recovery(it.source), it.recipients)]))
        .with(Notifier(on(), |it: events::TicketAssigned| vec![(Notice::of_assignment(&it), vec![it.assignee])]))
        .with(Notifier(on(), |it: events::TicketCommented| {
            let [mention, reply] = [Mention, Reply].map(|kind| Notice::of_comment(kind, &it));
            vec![(mention, it.mentioned), (reply, it.recipients)]
        }))
        .with(Notifier(on(), |it: events::TicketDue| vec![(Notice::of_due(&it), it.recipients)]))
        .with(Notifier(on(), |events::MatterAssigned(news)| of_matter(news)))
        .with(Notifier(on(), |events::MatterDue(news)| of_matter(news)))
        .with(Notifier(on(), |events::MatterOpenedByOwner(news)| of_matter(news)))
        .with(Notifier(on(), |events::ReviewAssigned(news)| of_matter(news)))
        .with(Notifier(on(), |events::RevisionRequested(news)| of_matter(news)))
        .with(Notifier(on(), |events::RequestAnswered(news)| of_matter(news)))
        .with(Notifier(on(), |events::ReviewCompleted(news)| of_matter(news)))
        .with(Notifier(on(), |events::OpinionSubmitted(news)| of_matter(news)))
        .with(Notifier(on(), |events::OpinionDecided(news)| of_matter(news)))
        .with(Notifier(on(), |events::OpinionIssued(news)| of_matter(news)))
        .with(Notifier(on(), |events::RelianceChanged(news)| of_matter(news)))
}

async fn tell(platform: &Platform, event: &Envelope, notices: Notices) -> Result<()> {
    for (notice, recipients) in notices {
        for user in recipients {
            retry_on_conflict(|| notify(platform, event, user, &notice)).await?;
        }
    }
    Ok(())
}

async fn notify(platform: &Platform, event: &Envelope, user: UserId, notice: &Notice) -> Result<()> {
    let (tenant, id) = (event.tenant, NotificationId::of(event.id));
    let known = platform.table().find::<Notification>(&tenant, &(user, id)).await?.is_some();
    if known || member(platform, tenant, user).await?.is_none() {
        return Ok(());
    }
    let created_at = event.not_before;
    let notification =
        Notification { id, user, notice: notice.clone(), read: notice.is_tally, mailed: false, created_at };
    let change = platform.bookkeeping(&tenant).create(&notification);
    let choice = Subscription::find(platform, &tenant, user, notice.source.project_id).await?.choice();
    let change = match choice.cadence().filter(|_| !notice.kind.is_pressing()) {
        Some(cadence) => digest::hold(platform, tenant, change, &notification, cadence).await?,
        None if notice.is_tally => return Ok(()),
        None if !choice.mails() => change,
        None => change.enqueue(&SendMail { user, notification: id }),
    };
    change.commit().await
}
