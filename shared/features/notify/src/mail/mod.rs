//! Mail: letters, notices and digests, in one frame, through one door.

mod look;
mod suppression;

use std::collections::BTreeMap;

use look::Look;
use lwd_platform::{
    MessageId, Platform, Result, UserId,
    access::Tenant,
    crypto::derived_id,
    letter::Letter,
    organisation::Organisation,
    ports::{Mail, Sent},
    table::{Record, Stored},
    validate::{one_line, shorten},
    wall::Walls,
};
use minijinja::{Value, context, value::Serde};
use serde::Serialize;
pub(crate) use suppression::routes;
pub use suppression::take_ses_event;

use crate::{
    digest::{Batch, Cadence},
    line::Line,
    notice::{held_back, page_url},
    notification::{Notification, NotificationId},
    pass::member,
    subscriptions::{Exit, Subscription, Topic},
    templates::render,
};

/// A mail before it has its frame.
struct Draft {
    template: &'static str,
    subject: String,
    body: Value,
    /// Why the reader gets it.
    reason: String,
}

impl Draft {
    async fn send(self, platform: &Platform, id: MessageId, to: String, look: Look, exit: Option<Exit>) -> Result<()> {
        if suppression::stops(platform, &to).await? {
            tracing::info!(mail = %id, "mail to this address is stopped");
            return Ok(());
        }
        let subject = one_line(&self.subject);
        let whole = context! {
            look => Serde(&look),
            subject => subject.as_str(),
            body => self.body,
            reason => self.reason,
            exit => Serde(&exit),
        };
        let part = |ending| render(&format!("{}.{ending}", self.template), whole.clone());
        let (text, html) = (part("txt")?, part("html")?);
        let mail = Mail { id, to, subject, text, html, unsubscribe: exit.map(|exit| exit.one_click) };
        match platform.mailer()?.send(&mail).await? {
            Sent::Accepted => Ok(()),
            Sent::Bounced => suppression::stop(platform, &mail.to, suppression::Cause::Bounce).await,
        }
    }

    fn of_notice(
        platform: &Platform,
        tenant: Tenant,
        organisation: &Organisation,
        notification: &Notification,
    ) -> Self {
        let notice = &notification.notice;
        let body = context! {
            notice => Serde(notice),
            lines => Serde(Line::all(&notice.differences, platform, tenant)),
            time => look::time_in(organisation, notification.created_at),
            label => notice.kind.action(),
            url => page_url(platform, tenant, &notice.link),
        };
        Self { template: "notice", subject: notice.subject(), body, reason: notice.kind.reason().to_owned() }
    }

    fn of_digest(
        platform: &Platform,
        tenant: Tenant,
        organisation: &Organisation,
        cadence: Cadence,
        all: &[Stored<Notification>],
    ) -> Self {
        let mut projects = BTreeMap::<&str, Vec<Entry>>::new();
        let told = || all.iter().filter(|notification| !notification.notice.is_tally);
        for notification in told() {
            let notice = &notification.notice;
            projects.entry(&notice.source.project_name).or_default().push(Entry {
                title: shorten(&one_line(&notice.title), 200),
                source: shorten(&notice.source.name, 80),
                time: look::time_in(organisation, notification.created_at),
                detail: shorten(&one_line(&notice.quote.clone().unwrap_or_else(|| notice.remarks.join(" "))), 240),
                url: page_url(platform, tenant, &notice.link),
            });
        }
        let mut held = BTreeMap::new();
        for notification in all.iter().filter(|notification| notification.notice.held_back > 0) {
            let tally = held.entry(notification.notice.source.id).or_insert((0, notification));
            *tally = (tally.0 + notification.notice.held_back, notification);
        }
        for (count, last) in held.values() {
            let source = &last.notice.source;
            projects.entry(&source.project_name).or_default().push(Entry {
                title: held_back(*count),
                source: shorten(&source.name, 80),
                time: look::time_in(organisation, last.created_at),
                detail: String::new(),
                url: page_url(platform, tenant, &format!("/sources/{}/revisions", source.id)),
            });
        }
        let updates = match told().count() {
            0 => format!("{} held back", held.values().map(|(count, _)| count).sum::<usize>()),
            1 => "1 update".to_owned(),
            count => format!("{count} updates"),
        };
        let place = match projects.keys().next().filter(|_| projects.len() == 1) {
            Some(only) => shorten(only, 60),
            None => format!("{} projects", projects.len()),
        };
        let cadence = cadence.name();
        Self {
            template: "digest",
            subject: format!("Your {cadence} digest: {updates} in {place}"),
            body: context! { projects => Serde(projects.into_iter().collect::<Vec<_>>()) },
            reason: format!("You get this because you chose a {cadence} digest."),
        }
    }
}

/// One notice in a digest.
#[derive(Serialize)]
struct Entry {
    title: String,
    source: String,
    time: String,
    detail: String,
    url: String,
}

/// A letter goes out whatever the state of its organisation, as it may be the news of that state.
pub(crate) async fn send_letter(platform: &Platform, tenant: Tenant, id: MessageId, letter: Letter) -> Result<()> {
    let organisation = platform.table().find::<Organisation>(&tenant, &()).await?;
    let look = organisation.map_or_else(Look::plain, |organisation| Look::of(platform, &organisation));
    let (label, url) = letter.action.map(|(label, path)| (label, platform.link(&path))).unzip();
    let body = context! { paragraphs => Serde(&letter.paragraphs), label => Serde(label), url => Serde(url) };
    let draft = Draft { template: "letter", subject: letter.subject, body, reason: letter.footer };
    draft.send(platform, id, letter.to, look, None).await
}

#[derive(Clone, Copy)]
pub(crate) enum Form {
    Single,
    Digest(Batch),
}

/// Those not yet mailed, oldest first, without those of projects whose mail was turned off while they waited.
async fn unsent(
    platform: &Platform,
    tenant: Tenant,
    user: UserId,
    ids: &[NotificationId],
) -> Result<Vec<Stored<Notification>>> {
    let found = platform.table().find_many::<Notification>(&tenant, ids.iter().map(|id| (user, *id)).collect()).await?;
    let mut unsent = Vec::new();
    for notification in found.into_values().filter(|notification| !notification.mailed) {
        if Subscription::find(platform, &tenant, user, notification.notice.source.project_id).await?.choice().mails() {
            unsent.push(notification);
        }
    }
    unsent.sort_by_key(|notification| (notification.created_at, notification.id));
    Notification::still_theirs(Walls::new(platform, &tenant, user), unsent).await
}

/// Sends, and then marks. A crash between the two sends it again: a second mail does less harm than none.
pub(crate) async fn send_notices(
    platform: &Platform,
    tenant: Tenant,
    user: UserId,
    ids: &[NotificationId],
    form: Form,
) -> Result<()> {
    let (member, organisation, all) = futures::try_join!(
        member(platform, tenant, user),
        platform.table().find::<Organisation>(&tenant, &()),
        unsent(platform, tenant, user, ids)
    )?;
    let organisation = organisation.filter(|organisation| organisation.is_active());
    let (Some(member), Some(organisation), Some(first)) = (member, organisation, all.first()) else { return Ok(()) };
    let draft = match form {
        Form::Single => Draft::of_notice(platform, tenant, &organisation, first),
        Form::Digest(batch) => Draft::of_digest(platform, tenant, &organisation, batch.cadence(), &all),
    };
    let topic = match form {
        Form::Digest(Batch::Regular(cadence, _)) => Topic::Digest(cadence),
        _ => Topic::Project(first.notice.source.project_id),
    };
    let (look, exit) = (Look::of(platform, &organisation), Exit::new(platform, tenant, user, topic).await?);
    draft.send(platform, derived_id(&format!("{} {user}", first.id)), member.email.clone(), look, Some(exit)).await?;
    let sent: Vec<_> = all.iter().map(|notification| notification.id()).collect();
    Notification::mark(platform, &tenant, sent, |notification| &mut notification.mailed).await
}
