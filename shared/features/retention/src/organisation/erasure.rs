//! Removing all that an organisation has, here and in the services around. It never gives up.

use std::time::Duration;

use lwd_platform::{
    Platform, Result, Time,
    access::{Global, Member, Tenant},
    crypto::{derived_id, random_token},
    id,
    organisation::Organisation,
    ports::Removal,
    table::{Key, Reach, Record, Walk},
    work::{Envelope, Handles, Queue, Work},
};
use serde::{Deserialize, Serialize};

use crate::task::{Shift, unless_overtaken};

/// By then all work that was under way has ended, and the index shows what it wrote.
const SECOND_ROUND_AFTER: Duration = Duration::from_hours(1);
const LOCKED_FILES_AFTER: Duration = Duration::from_hours(30 * 24);
const AFTER_A_FAULT: Duration = Duration::from_mins(1);
const RECEIPT_LASTS: Duration = Duration::from_hours(90 * 24);

id!(ErasureId);

#[derive(Serialize, Deserialize)]
pub(crate) struct Erase {
    pub(super) erasure: ErasureId,
}

impl Work for Erase {
    const KIND: &'static str = "organisation.erase";
    const QUEUE: Queue = Queue::Jobs;
}

#[derive(Clone, Serialize, Deserialize)]
enum Stage {
    Outside,
    Records(Walk),
    Files { scratch: bool, after: Option<String> },
    Resting { until: Time },
    Over { at: Time },
}

/// It names neither the organisation nor anyone in it.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Erasure {
    pub id: ErasureId,
    pub requested_at: Time,
    /// The end of the first round.
    pub finished_at: Option<Time>,
    pub files_locked: bool,
    stage: Stage,
}

impl Record for Erasure {
    const KIND: &'static str = "deletion";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = ErasureId;

    fn id(&self) -> ErasureId {
        self.id
    }

    fn key(id: &ErasureId) -> Key {
        Key::new(format!("ERASURE#{id}"), "ERASURE")
    }

    fn expires_at(&self) -> Option<Time> {
        if let Stage::Over { at } = self.stage { Some(at + RECEIPT_LASTS) } else { None }
    }
}

impl Erasure {
    pub fn new(requested_at: Time) -> Self {
        let id = derived_id(&random_token());
        Self { id, requested_at, finished_at: None, files_locked: false, stage: Stage::Outside }
    }

    fn waits_until(&self) -> Option<Time> {
        if let Stage::Resting { until } = self.stage { Some(until) } else { None }
    }

    async fn step(&mut self, platform: &Platform, tenant: Tenant) -> Result<()> {
        let (table, everything) = (platform.table(), Stage::Records(Walk::new(Reach::Everything)));
        match &mut self.stage {
            Stage::Outside => {
                lwd_monitor::external::detach_keys(platform, &tenant).await?;
                lwd_accounts::forget_providers(platform, &tenant).await?;
                self.stage = everything;
            }
            Stage::Records(walk) => {
                let Some(mut stretch) = walk.next(table, &tenant).await? else {
                    (self.stage, self.files_locked) = (Stage::Files { scratch: false, after: None }, false);
                    return Ok(());
                };
                // It goes last, so that the operator sees a deletion that is stuck.
                stretch.items.retain(|item| !item.is::<Organisation>());
                let members = stretch.items.iter().filter(|item| item.is::<Member>());
                for member in members.filter_map(|item| item.open()).collect::<Vec<Member>>() {
                    lwd_accounts::forget_member(platform, tenant.organisation, &member).await?;
                }
                if !stretch.items.is_empty() {
                    table.discard_items(&stretch.items).await?;
                    walk.again();
                }
            }
            Stage::Files { scratch, after } => {
                let blobs = if *scratch { platform.scratch(&tenant)? } else { platform.blobs(&tenant)? };
                let (removal, next) = blobs.of_organisation().clear(after.as_deref()).await?;
                self.files_locked |= removal == Removal::Deferred;
                *after = next;
                if after.is_none() && std::mem::replace(scratch, true) {
                    table.discard::<Organisation>(&tenant, &()).await?;
                    self.end_round(platform.now());
                }
            }
            Stage::Resting { .. } => self.stage = everything,
            Stage::Over { .. } => {}
        }
        Ok(())
    }

    fn end_round(&mut self, now: Time) {
        self.stage = match self.finished_at {
            None => Stage::Resting { until: now + SECOND_ROUND_AFTER },
            Some(_) if self.files_locked => Stage::Resting { until: now + LOCKED_FILES_AFTER },
            Some(_) => Stage::Over { at: now },
        };
        self.finished_at.get_or_insert(now);
    }
}

impl Erase {
    async fn run(&self, platform: &Platform, tenant: Tenant) -> Result<()> {
        let Some(stored) = platform.table().find::<Erasure>(&tenant, &self.erasure).await? else { return Ok(()) };
        // A timer can fire a little early by this machine's clock. Any earlier, and this is a second delivery.
        if stored.waits_until().is_some_and(|until| until > platform.now() + AFTER_A_FAULT) {
            return Ok(());
        }
        let (mut erasure, shift, change) = (stored.draft(), Shift::begin(platform), platform.bookkeeping(&tenant));
        let change = loop {
            erasure.step(platform, tenant).await?;
            match erasure.stage {
                Stage::Over { .. } => break change,
                Stage::Resting { until } => break change.enqueue_at(self, until),
                _ if shift.is_over() => break change.enqueue(self),
                _ => {}
            }
        };
        unless_overtaken(change.update(&stored, &erasure).commit().await)
    }
}

pub(crate) struct Eraser(pub Platform);

impl Handles<Erase> for Eraser {
    /// Nobody is left to retry a dead letter, so a fault sets a timer.
    async fn handle(&self, message: &Envelope, work: Erase) -> Result<()> {
        let Err(error) = work.run(&self.0, message.tenant).await else { return Ok(()) };
        tracing::error!(%error, "the deletion of an organisation is held up");
        self.abandon(message, work).await
    }

    async fn abandon(&self, message: &Envelope, work: Erase) -> Result<()> {
        self.0.bookkeeping(&message.tenant).enqueue_at(&work, self.0.now() + AFTER_A_FAULT).commit().await
    }
}
