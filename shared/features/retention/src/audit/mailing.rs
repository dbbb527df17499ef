//! Mailing each organisation's owners a checkpoint, so that one lies where the deployment cannot reach.

use std::time::Duration;

use lwd_platform::{
    Platform, Result, Time,
    access::{Deployment, Global, InOrganisation, Member, OrganisationRole, Tenant},
    audit::Checkpoint,
    http::Paging,
    letter::Letter,
    organisation::Organisation,
    table::{Key, Record},
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};

use crate::task::{Task, unless_overtaken};

const BETWEEN_ROUNDS: Duration = Duration::from_hours(24);
/// A week, less what a round may be early by.
const BETWEEN_MAILS: Duration = Duration::from_hours(6 * 24 + 12);
const ORGANISATIONS_A_TICK: usize = 100;

/// How far the day's round of the organisations has come.
#[derive(Serialize, Deserialize)]
struct Round {
    due_at: Time,
    /// `None` before it has begun.
    rest: Option<Paging>,
}

impl Record for Round {
    const KIND: &'static str = "checkpoint round";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("CHECKPOINT_ROUND", "CHECKPOINT_ROUND")
    }
}

/// For each tick of the scheduler. Once a day, it asks of every organisation whether its mail is due.
pub async fn enqueue_checkpoints(platform: &Platform) -> Result<()> {
    let (round, now) = (platform.table().find::<Round>(&Deployment, &()).await?, platform.now());
    if round.as_ref().is_some_and(|round| round.due_at > now) {
        return Ok(());
    }
    let paging = round.as_ref().and_then(|round| round.rest.clone()).unwrap_or(Paging::of(ORGANISATIONS_A_TICK));
    let page = Organisation::all(platform).page(&paging).await?;
    // Someone who is still setting up has no use for one yet.
    for organisation in page.items.iter().filter(|it| now.since(it.created_at) >= BETWEEN_ROUNDS) {
        platform.bookkeeping(&Tenant::whole(organisation.id)).enqueue(&MailCheckpoint {}).commit().await?;
    }
    let rest = paging.after(&page);
    let next = Round { due_at: if rest.is_some() { now } else { now + BETWEEN_ROUNDS }, rest };
    unless_overtaken(platform.bookkeeping(&Deployment).save(round.as_ref(), &next).commit().await)
}

/// The last one that was mailed.
#[derive(Serialize, Deserialize)]
struct Mailed {
    at: Time,
    heads: Vec<String>,
}

impl Record for Mailed {
    const KIND: &'static str = "mailed checkpoint";
    const AUDITED: bool = false;
    type Level = InOrganisation;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("CHECKPOINT", "MAILED")
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct MailCheckpoint {}

impl Work for MailCheckpoint {
    const KIND: &'static str = "audit.mail_checkpoint";
    const QUEUE: Queue = Queue::Jobs;
}

fn letter(to: &Member, organisation: &Organisation, checkpoint: &Checkpoint) -> Letter {
    let day = checkpoint.at.timestamp().to_zoned_datetime(organisation.zone()).strftime("%-d %B %Y").to_string();
    let paragraphs = vec![
        "Please keep this mail. There is nothing else to do.".to_owned(),
        format!(
            "The lines below are a signed checkpoint of the audit trail of {}. If you ever doubt the trail, paste them \
             into “Verify the trail”. That shows whether anything recorded up to {day} has been rewritten or removed.",
            organisation.name
        ),
        checkpoint.to_string(),
        format!(
            "The key that signed it also signs your evidence. Its fingerprint is {}.",
            checkpoint.key.fingerprint()
        ),
    ];
    Letter {
        to: to.email.clone(),
        subject: format!("Keep this: your audit trail's checkpoint of {day}"),
        paragraphs,
        action: Some(("Open the audit trail".to_owned(), format!("/settings/audit?organisation={}", organisation.id))),
        footer: format!(
            "You get this as an owner of {}, once in each week in which its trail grows.",
            organisation.name
        ),
    }
}

impl Task for MailCheckpoint {
    async fn run(self, platform: &Platform, tenant: Tenant) -> Result<()> {
        let last = platform.table().find::<Mailed>(&tenant, &()).await?;
        if last.as_ref().is_some_and(|last| platform.now().since(last.at) < BETWEEN_MAILS) {
            return Ok(());
        }
        let checkpoint = Checkpoint::take(platform, &tenant).await?;
        if last.as_ref().is_some_and(|last| last.heads == checkpoint.heads) {
            return Ok(());
        }
        let (organisation, members) =
            (platform.organisation(&tenant).await?, Member::all(platform, &tenant).all().await?);
        // One transaction has no room for any number of owners. A crash between two can double a mail, and loses none.
        for owner in members.iter().filter(|it| it.role == OrganisationRole::Owner && !it.deactivated) {
            let letter = platform.letter(&tenant, &letter(owner, &organisation, &checkpoint)).await?;
            platform.bookkeeping(&tenant).enqueue(&letter).commit().await?;
        }
        let mailed = Mailed { at: checkpoint.at, heads: checkpoint.heads };
        unless_overtaken(platform.bookkeeping(&tenant).save(last.as_ref(), &mailed).commit().await)
    }
}
