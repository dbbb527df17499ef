//! The hash chains. An organisation has several lanes, each a partition with its own head, so that its writes do not
//! queue for one item.

use std::{
    sync::{
        LazyLock,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::AuditEntry;
use crate::{
    AuditId, Platform, Result, Time,
    access::{InOrganisation, Tenant},
    crypto::sha256,
    table::{Key, Record, Stored},
};

/// Fixed for good: a lane without a head counts as tampering.
pub const LANES: u8 = 8;

/// A process takes the lanes in turn, from one of its own, so that its writes at one moment do not clash.
static TURN: LazyLock<AtomicUsize> = LazyLock::new(|| fastrand::usize(..usize::from(LANES)).into());

/// An entry's place in its lane.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct ChainLink {
    pub lane: u8,
    /// From 1.
    pub sequence: u64,
    /// The hash of the entry before it in the lane. Empty for the first.
    pub previous: String,
    /// The newest entry of the other lanes when this was written, so that a lane cannot be cut back unseen.
    pub witnessed: Option<Head>,
    /// SHA-256 of the entry as compact JSON, without this field.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub hash: String,
}

/// An entry as it is stored: the very text that was hashed, which neither the table's numbers and key order nor a
/// later release's fields can alter.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Link {
    pub lane: u8,
    pub position: String,
    pub subject: String,
    pub text: String,
    pub hash: String,
}

impl Link {
    pub fn partition(lane: u8) -> String {
        format!("AUDIT#{lane}")
    }

    pub(super) fn about(subject: &str) -> String {
        format!("AUDIT#ABOUT#{subject}")
    }

    /// What its text says, whether or not that has been tampered with.
    pub fn entry(&self) -> Option<AuditEntry> {
        let mut entry: AuditEntry = serde_json::from_str(&self.text).ok()?;
        entry.chain.as_mut()?.hash.clone_from(&self.hash);
        Some(entry)
    }
}

impl Record for Link {
    const KIND: &'static str = "audit link";
    const AUDITED: bool = false;
    type Level = InOrganisation;
    type Id = (u8, String);

    fn id(&self) -> Self::Id {
        (self.lane, self.position.clone())
    }

    fn key((lane, position): &Self::Id) -> Key {
        Key::new(Self::partition(*lane), position)
    }

    fn indexes(&self) -> [Option<Key>; 2] {
        [Some(Key::new(Self::about(&self.subject), &self.position)), None]
    }
}

/// The last entry of a lane.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = ChainHead)]
pub struct Head {
    pub lane: u8,
    pub sequence: u64,
    pub hash: String,
    pub position: String,
}

impl Record for Head {
    const KIND: &'static str = "audit head";
    const AUDITED: bool = false;
    type Level = InOrganisation;
    type Id = u8;

    fn id(&self) -> u8 {
        self.lane
    }

    fn key(lane: &u8) -> Key {
        Key::new(Link::partition(*lane), "HEAD")
    }
}

/// The time in an entry's position.
pub fn time_of(position: &str) -> Option<Time> {
    position.split('#').next()?.to_owned().try_into().ok()
}

/// What adding one entry writes.
pub(crate) struct Lanes {
    pub link: Link,
    /// Each head as it was, and as it will be.
    pub heads: Vec<(Option<Stored<Head>>, Head)>,
}

impl Lanes {
    /// Puts `entry` at the end of the next lane. The first entry begins every lane. A head that goes missing
    /// after that is not made again, and so stays as evidence.
    pub(crate) async fn extended_by(platform: &Platform, tenant: &Tenant, entry: &AuditEntry) -> Result<Self> {
        let known = platform.table().find_many::<Head>(tenant, (0..LANES).collect()).await?;
        let mut known: Vec<_> = known.into_values().collect();
        known.sort_by_key(|head| head.lane);
        let old = known.get(TURN.fetch_add(1, Ordering::Relaxed) % known.len().max(1));
        let last = old.map(Stored::draft).unwrap_or_default();
        let (lane, sequence) = (last.lane, last.sequence + 1);
        let others = known.iter().filter(|head| head.lane != lane && head.sequence > 0);
        let witnessed = others.max_by(|a, b| a.position.cmp(&b.position)).map(Stored::draft);
        let chain = Some(ChainLink { lane, sequence, previous: last.hash, witnessed, hash: String::new() });
        let mut entry = AuditEntry { id: AuditId::generate(), at: platform.now(), chain, ..entry.clone() };
        // Within a lane, the order of time is that of the chain, whatever the writers' clocks say.
        if entry.position() <= last.position {
            entry.at = time_of(&last.position).unwrap_or(entry.at) + Duration::from_millis(1);
        }
        let (text, position) = (serde_json::to_string(&entry)?, entry.position());
        let hash = sha256(&text);
        let mut heads = vec![(old.cloned(), Head { lane, sequence, hash: hash.clone(), position: position.clone() })];
        if known.is_empty() {
            heads.extend((1..LANES).map(|lane| (None, Head { lane, ..Head::default() })));
        }
        Ok(Self { link: Link { lane, position, subject: entry.subject, text, hash }, heads })
    }
}
