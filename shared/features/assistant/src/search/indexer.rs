//! Keeping a workspace's index up to date. One worker at a time has the lease, and takes all that has been marked.

use std::{collections::HashSet, time::Duration};

use lwd_index::{Index, Manifest};
use lwd_monitor::lookup;
use lwd_platform::{
    ErrorKind, MessageId, Platform, Result, Time,
    access::{InWorkspace, Tenant},
    http::{Page, Paging},
    indexing::{Indexed, Reindex, Stale},
    organisation::{Organisation, OrganisationStatus},
    retry_on_conflict,
    table::{Key, Record, Stored},
    work::{Crew, Envelope, Handles, Queue, Work},
};
use lwd_tickets::Ticket;
use serde::{Deserialize, Serialize};

use crate::search::subjects::{Subject, key_of};

pub(crate) const NAME: &str = "workspace";
/// As long as a function can run.
const LEASE: Duration = Duration::from_mins(15);
/// A round ends with the entry that takes its text past this.
const BYTES_A_ROUND: usize = 16 << 20;

/// A round costs nearly the same for one mark as for a hundred, so in a busy workspace marks gather for this long.
const REST: Duration = Duration::from_secs(2);

/// The next round, for which the lease is being held.
#[derive(Serialize, Deserialize)]
struct Resume {
    holder: MessageId,
}

impl Work for Resume {
    const KIND: &'static str = "search.resume";
    const QUEUE: Queue = Queue::Jobs;
}

/// How far the indexing of what a workspace had before its index has come.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Backlog {
    Sources(Paging),
    Tickets(Paging),
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Shelved {
    pub manifest: Manifest,
    pub backlog: Option<Backlog>,
    lease: Option<(MessageId, Time)>,
}

impl Record for Shelved {
    const KIND: &'static str = "search index";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("SEARCH", "INDEX")
    }
}

pub(crate) async fn has_marks(platform: &Platform, tenant: &Tenant) -> Result<bool> {
    Ok(platform.table().list::<Stale>(tenant, Stale::PARTITION).first().await?.is_some())
}

struct Indexer(Platform);

impl Indexer {
    /// `None` if there is nothing to do, or if another has the lease. That one looks for marks again as it ends.
    async fn lease(&self, tenant: &Tenant, message: MessageId) -> Result<Option<Stored<Shelved>>> {
        let (platform, now) = (&self.0, self.0.now());
        let old = platform.table().find::<Shelved>(tenant, &()).await?;
        let first =
            || Shelved { manifest: Manifest::default(), backlog: Some(Backlog::Sources(Paging::of(50))), lease: None };
        let state = old.as_ref().map_or_else(first, Stored::draft);
        let is_taken = state.lease.is_some_and(|(holder, until)| holder != message && until > now);
        if is_taken || (state.backlog.is_none() && state.lease.is_none() && !has_marks(platform, tenant).await?) {
            return Ok(None);
        }
        let organisation = platform.table().find::<Organisation>(tenant, &()).await?;
        if organisation.is_none_or(|found| found.status == OrganisationStatus::Closing) {
            return Ok(None);
        }
        let leased = Shelved { lease: Some((message, now + LEASE)), ..state };
        platform.bookkeeping(tenant).save(old.as_ref(), &leased).commit().await?;
        Ok(Some(old.map_or_else(|| Stored::first(leased.clone()), |old| old.followed_by(leased.clone()))))
    }

    async fn older(&self, tenant: &Tenant, backlog: Option<&Backlog>) -> Result<(Vec<Indexed>, Option<Backlog>)> {
        Ok(match backlog {
            None => (Vec::new(), None),
            Some(Backlog::Sources(paging)) => {
                let page = lookup::source_ids(&self.0, tenant, paging).await?;
                let next = paging.after(&page).map_or(Backlog::Tickets(Paging::of(50)), Backlog::Sources);
                (page.map(Indexed::Source).items, Some(next))
            }
            Some(Backlog::Tickets(paging)) => {
                let page = Ticket::all(&self.0, tenant).page(paging).await?.map(|ticket| Indexed::Ticket(ticket.id));
                (page.items.clone(), paging.after(&page).map(Backlog::Tickets))
            }
        })
    }

    async fn round(&self, tenant: &Tenant, state: &Stored<Shelved>) -> Result<()> {
        let (platform, table) = (&self.0, self.0.table());
        let Page { items: mut marks, next_cursor } =
            table.list::<Stale>(tenant, Stale::PARTITION).page(&Paging::largest()).await?;
        let (older, backlog) = self.older(tenant, state.backlog.as_ref()).await?;
        let marked: Vec<_> = marks.iter().map(|mark| mark.subject).collect();
        let (mut entries, mut removed, mut done, mut bytes) = (Vec::new(), Vec::new(), HashSet::new(), 0);
        for (place, subject) in older.iter().chain(&marked).copied().enumerate() {
            if bytes > BYTES_A_ROUND && place > older.len() {
                marks.truncate(place - older.len());
                break;
            }
            if done.insert(subject) {
                match Subject::load(platform, tenant, subject).await?.map(|found| found.entry(subject)) {
                    Some(entry) => {
                        bytes += entry.text.len();
                        entries.push(entry);
                    }
                    None if place >= older.len() => removed.push(key_of(subject)),
                    None => {}
                }
            }
        }
        let manifest = match entries.len() + removed.len() {
            0 => state.manifest.clone(),
            _ => {
                Index::open(platform, *tenant, NAME, &state.manifest)
                    .await?
                    .write(platform, *tenant, entries, removed)
                    .await?
            }
        };
        let (superseded, goes_on) = (
            state.manifest.superseded_by(&manifest),
            backlog.is_some() || next_cursor.is_some() || bytes > BYTES_A_ROUND,
        );
        let written = Shelved { manifest, backlog, ..state.draft() };
        platform.bookkeeping(tenant).update(state, &written).commit().await?;
        // Still under the lease, or the next worker would index the same marks.
        for some in marks.iter().map(|mark| mark.id()).collect::<Vec<_>>().chunks(100) {
            table.discard_together::<Stale>(tenant, some).await?;
        }
        let (written, change) = (state.followed_by(written), platform.bookkeeping(tenant));
        if goes_on || marks.len() > 1 || has_marks(platform, tenant).await? {
            let (holder, rest) = (MessageId::generate(), if goes_on { Duration::ZERO } else { REST });
            let passed = Shelved { lease: Some((holder, platform.now() + LEASE)), ..written.draft() };
            change.update(&written, &passed).enqueue_after(&Resume { holder }, rest).commit().await?;
        } else {
            change.update(&written, &Shelved { lease: None, ..written.draft() }).commit().await?;
            if has_marks(platform, tenant).await? {
                platform.bookkeeping(tenant).enqueue(&Reindex {}).commit().await?;
            }
        }
        for name in superseded {
            platform.blobs(tenant)?.remove(&name, platform.now() + LEASE).await?;
        }
        Ok(())
    }
}

impl Indexer {
    async fn index(&self, tenant: &Tenant, holder: MessageId) -> Result<()> {
        // A message that is delivered twice at once has the lease twice, and one of the two loses.
        retry_on_conflict(|| async {
            let Some(state) = self.lease(tenant, holder).await? else { return Ok(()) };
            let outcome = self.round(tenant, &state).await;
            // A failure gives the lease up, so that later marks need not wait for this message's next attempt.
            if outcome.as_ref().is_err_and(|error| error.kind() != ErrorKind::Raced) {
                drop(self.0.table().replace(tenant, &state, &Shelved { lease: None, ..state.draft() }).await);
            }
            outcome
        })
        .await
    }
}

impl Handles<Reindex> for Indexer {
    async fn handle(&self, message: &Envelope, _: Reindex) -> Result<()> {
        self.index(&message.tenant, message.id).await
    }
}

impl Handles<Resume> for Indexer {
    async fn handle(&self, message: &Envelope, Resume { holder }: Resume) -> Result<()> {
        self.index(&message.tenant, holder).await
    }
}

pub(crate) fn crew(platform: &Platform) -> Crew {
    Crew::default().with::<Reindex>(Indexer(platform.clone())).with::<Resume>(Indexer(platform.clone()))
}
