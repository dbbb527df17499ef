//! Following the chain from its start, while others go on writing to it.

use lwd_platform::{
    Platform, Result, Time,
    access::Tenant,
    audit::{AuditEntry, ChainLink, Head, LANES, Link, time_of},
    crypto::sha256,
    table::RawItem,
};
use serde::{Deserialize, Serialize};

use super::findings::{Findings, Kind};

const AT_ONCE: usize = 200;
const FOUNDED: &str = "organisation.created";

/// The entry that was read last in a lane.
#[derive(Serialize, Deserialize)]
struct Last {
    sequence: u64,
    /// `None` if it was found altered.
    hash: Option<String>,
    at: Option<Time>,
}

impl Default for Last {
    fn default() -> Self {
        Self { sequence: 0, hash: Some(String::new()), at: None }
    }
}

/// How far a verification has come. It travels in a message.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Reading {
    pub entries: u64,
    pub findings: Findings,
    /// The position and the hash of the newest entry.
    pub newest: (String, String),
    /// A hash that must be in the trail, until it has been met.
    awaited: Option<String>,
    /// The same for the heads that a checkpoint names.
    #[serde(default)]
    vouched: Vec<String>,
    /// `None` stands for the first.
    lane: Option<u8>,
    after: Option<String>,
    last: Last,
    has_start: bool,
}

/// What an item says, if it is the very entry that was hashed, at the place that it names.
fn genuine(item: &RawItem, lane: u8) -> Option<(AuditEntry, ChainLink)> {
    let link = item.open::<Link>()?;
    let entry = link.entry()?;
    let chain = entry.chain.clone()?;
    let in_place = chain.lane == lane && entry.position() == item.sort && entry.subject == link.subject;
    (in_place && sha256(&link.text) == link.hash).then_some((entry, chain))
}

impl Reading {
    pub fn awaiting(fingerprint: Option<String>, vouched: Vec<String>) -> Self {
        Self { awaited: fingerprint, vouched, ..Self::default() }
    }

    /// Reads some entries, and tells whether they were the last.
    pub async fn step(&mut self, platform: &Platform, tenant: Tenant) -> Result<bool> {
        let lane = self.lane.unwrap_or(0);
        // The head is read first: the lane can only have grown since.
        let head = platform.table().find::<Head>(&tenant, &lane).await?;
        let (items, next) = Link::rows(platform, &tenant, lane).after(self.after.as_deref(), AT_ONCE).await?;
        let witnessed: Vec<Head> = items.iter().filter_map(|item| self.read(lane, item)).collect();
        self.look_for(platform, tenant, &witnessed).await?;
        self.after = next;
        if self.after.is_none() {
            self.end_lane(platform, tenant, lane, head.as_deref()).await?;
            (self.lane, self.last) = (Some(lane + 1), Last::default());
        }
        let finished = self.lane == Some(LANES);
        if finished && !self.has_start {
            self.findings.of_trail(Kind::Missing, "The start of the trail is missing or altered.");
        }
        if finished && self.awaited.is_some() {
            let detail = "No entry has the fingerprint that was given. Unless it comes from another organisation or \
                was mistyped, the trail has been rewritten or cut back since.";
            self.findings.of_trail(Kind::Missing, detail);
        }
        if finished && !self.vouched.is_empty() {
            let detail = "The trail has been rewritten or cut back since the checkpoint that was given.";
            self.findings.of_trail(Kind::Missing, detail);
        }
        Ok(finished)
    }

    /// Checks one entry against the one before it, and gives the entry of another lane that it vouches for.
    fn read(&mut self, lane: u8, item: &RawItem) -> Option<Head> {
        let (expected, at) = (self.last.sequence + 1, time_of(&item.sort));
        self.entries += 1;
        let Some((entry, chain)) = genuine(item, lane) else {
            self.findings.of_entries(Kind::Altered, lane, expected..=expected, at);
            self.last = Last { sequence: expected, hash: None, at };
            return None;
        };
        if chain.sequence > expected {
            self.findings.of_entries(Kind::Missing, lane, expected..=chain.sequence - 1, at);
        } else if let Some(before) = &self.last.hash {
            if chain.sequence < expected {
                self.findings.of_entries(Kind::Added, lane, chain.sequence..=chain.sequence, at);
            } else if *before != chain.previous {
                self.findings.of_entries(Kind::Altered, lane, self.last.sequence..=self.last.sequence, self.last.at);
            }
        }
        self.has_start |= entry.action == FOUNDED;
        self.awaited.take_if(|hash| *hash == chain.hash);
        self.vouched.retain(|hash| *hash != chain.hash);
        if item.sort > self.newest.0 {
            self.newest = (item.sort.clone(), chain.hash.clone());
        }
        self.last = Last { sequence: chain.sequence, hash: Some(chain.hash), at };
        chain.witnessed
    }

    /// This is what shows a lane that was cut back together with its head.
    async fn look_for(&mut self, platform: &Platform, tenant: Tenant, witnessed: &[Head]) -> Result<()> {
        let id = |head: &Head| (head.lane, head.position.clone());
        // A damaged item fails the whole batch. Whatever that does not confirm is read by itself.
        let found = platform.table().find_many::<Link>(&tenant, witnessed.iter().map(id).collect()).await;
        let found = found.unwrap_or_default();
        for head in witnessed {
            if found.get(&id(head)).is_some_and(|link| link.hash == head.hash) {
                continue;
            }
            let rows = Link::rows(platform, &tenant, head.lane).between(&head.position, &head.position);
            let kind = match rows.after(None, 1).await?.0.pop() {
                Some(item) if item.open::<Link>().is_some_and(|link| link.hash == head.hash) => continue,
                Some(_) => Kind::Altered,
                None => Kind::Missing,
            };
            self.findings.of_entries(kind, head.lane, head.sequence..=head.sequence, time_of(&head.position));
        }
        Ok(())
    }

    async fn end_lane(&mut self, platform: &Platform, tenant: Tenant, lane: u8, head: Option<&Head>) -> Result<()> {
        let Last { sequence, at, .. } = self.last;
        let Some(head) = head else {
            self.findings.of_trail(Kind::Missing, "The mark of where a part of the trail ends is missing.");
            return Ok(());
        };
        if head.sequence > sequence {
            self.findings.of_entries(Kind::Missing, lane, sequence + 1..=head.sequence, time_of(&head.position));
        } else if head.sequence == sequence && self.last.hash.as_ref().is_some_and(|hash| *hash != head.hash) {
            self.findings.of_entries(Kind::Altered, lane, sequence..=sequence, at);
        } else if head.sequence < sequence {
            let now = platform.table().find::<Head>(&tenant, &lane).await?.map_or(0, |head| head.sequence);
            if now < sequence {
                self.findings.of_entries(Kind::Added, lane, now + 1..=sequence, at);
            }
        }
        Ok(())
    }
}
