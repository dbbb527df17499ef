//! Digests: notifications wait as small records, and a timer gathers them into mails.

use std::time::Duration;

use anyhow::Context;
use jiff::{civil::Weekday, tz::TimeZone};
use lwd_platform::{
    Platform, ProjectId, Result, Time, UserId,
    access::{InWorkspace, Tenant},
    http::Paging,
    retry_on_conflict,
    table::{Change, Key, Record},
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::notification::{Notification, NotificationId};

const MORNING_HOUR: i8 = 7;
/// More go in a further mail. Gmail cuts a message short at about 100 KB.
const MOST_IN_A_MAIL: usize = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = DigestCadence)]
pub(crate) enum Cadence {
    Daily,
    Weekly,
}

impl Cadence {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Daily => "daily",
            Self::Weekly => "weekly",
        }
    }

    /// The next morning, or the next Monday's.
    fn next_after(self, now: Time, zone: &TimeZone) -> Option<Time> {
        let today = now.timestamp().to_zoned_datetime(zone.clone()).date();
        std::iter::successors(Some(today), |day| day.tomorrow().ok())
            .filter(|day| self == Self::Daily || day.weekday() == Weekday::Monday)
            .filter_map(|day| day.at(MORNING_HOUR, 0, 0, 0).to_zoned_datetime(zone.clone()).ok())
            .map(|morning| Time::from(morning.timestamp()))
            .find(|morning| *morning > now)
    }
}

fn partition(user: UserId) -> String {
    format!("DIGEST#{user}")
}

/// A notification that waits for a digest.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Held {
    user: UserId,
    cadence: Cadence,
    notification: NotificationId,
    project: ProjectId,
}

fn held_for(cadence: Cadence) -> String {
    format!("HELD#{}#", cadence.name())
}

impl Record for Held {
    const KIND: &'static str = "held notification";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (UserId, Cadence, NotificationId);

    fn id(&self) -> Self::Id {
        (self.user, self.cadence, self.notification)
    }

    fn key((user, cadence, notification): &Self::Id) -> Key {
        Key::new(partition(*user), format!("{}{notification}", held_for(*cadence)))
    }
}

/// Says that a timer is set for a digest, and that its gathering has not begun.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Plan {
    user: UserId,
    cadence: Cadence,
    due: Time,
}

impl Record for Plan {
    const KIND: &'static str = "planned digest";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (UserId, Cadence, Time);

    fn id(&self) -> Self::Id {
        (self.user, self.cadence, self.due)
    }

    fn key((user, cadence, due): &Self::Id) -> Key {
        Key::new(partition(*user), format!("PLAN#{}#{due}", cadence.name()))
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.due + Duration::from_hours(24))
    }
}

/// Adds to a change that a notification goes in its person's next digest.
pub(crate) async fn hold<'a>(
    platform: &Platform,
    tenant: Tenant,
    change: Change<'a, Tenant>,
    notification: &Notification,
    cadence: Cadence,
) -> Result<Change<'a, Tenant>> {
    let (user, project) = (notification.user, notification.notice.source.project_id);
    let zone = platform.organisation(&tenant).await?.zone();
    let plan = Plan { user, cadence, due: cadence.next_after(platform.now(), &zone).context("no morning is left")? };
    let change = change.create(&Held { user, cadence, notification: notification.id, project });
    Ok(match platform.table().find::<Plan>(&tenant, &plan.id()).await? {
        // If its gathering begins before this commits, this is tried again, and sets a timer of its own.
        Some(planned) => change.rely_on(&planned),
        None => change.create(&plan).enqueue_at(&Gather { user, batch: Batch::Regular(cadence, plan.due) }, plan.due),
    })
}

/// Which of a person's held notifications go out together.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Batch {
    /// The digest that is due at this time.
    Regular(Cadence, Time),
    /// What a project had waiting when the person left this digest.
    Leftover(Cadence, ProjectId),
}

impl Batch {
    pub(crate) fn cadence(self) -> Cadence {
        let (Self::Regular(cadence, _) | Self::Leftover(cadence, _)) = self;
        cadence
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Gather {
    pub user: UserId,
    pub batch: Batch,
}

impl Work for Gather {
    const KIND: &'static str = "digest.gather";
    const QUEUE: Queue = Queue::Notify;
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SendDigest {
    pub user: UserId,
    pub batch: Batch,
    pub notifications: Vec<NotificationId>,
}

impl Work for SendDigest {
    const KIND: &'static str = "digest.mail";
    const QUEUE: Queue = Queue::Notify;
}

impl Gather {
    pub(crate) async fn run(&self, platform: &Platform, tenant: Tenant) -> Result<()> {
        if let Batch::Regular(cadence, due) = self.batch {
            platform.table().discard::<Plan>(&tenant, &(self.user, cadence, due)).await?;
        }
        let mut paging = Some(Paging::of(MOST_IN_A_MAIL));
        while let Some(current) = paging {
            paging = retry_on_conflict(|| self.claim(platform, tenant, &current)).await?;
        }
        Ok(())
    }

    /// Removes a page of held notifications and queues their mail, in one transaction, so each is in exactly one.
    async fn claim(&self, platform: &Platform, tenant: Tenant, paging: &Paging) -> Result<Option<Paging>> {
        let Self { user, batch } = *self;
        let waiting =
            platform.table().list::<Held>(&tenant, &partition(user)).starting_with(&held_for(batch.cadence()));
        let belongs = |held: &Held| !matches!(batch, Batch::Leftover(_, project) if project != held.project);
        let page = waiting.page_where(paging, belongs).await?;
        if !page.items.is_empty() {
            let notifications = page.items.iter().map(|held| held.notification).collect();
            let change = page.items.iter().fold(platform.bookkeeping(&tenant), Change::remove);
            change.enqueue(&SendDigest { user, batch, notifications }).commit().await?;
        }
        Ok(paging.after(&page))
    }
}
