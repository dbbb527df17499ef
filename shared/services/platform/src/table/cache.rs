//! Items that were lately read by their key, for a process that sees every write to its table. AWS has none.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use super::schema::{Item, PRIMARY, text_in};

/// For each of the two generations.
const BYTES: usize = 2 << 20;
const BYTES_AN_ATTRIBUTE: usize = 150;
const STRIPES: usize = 1024;
/// Bounds the harm of a write that was not announced, such as one made with another tool.
const LONGEST_KEPT: Duration = Duration::from_secs(10);

/// A partition key and a sort key.
pub type ItemKey = (String, String);

/// `None` records that there is no such item.
type Known = Option<Arc<Item>>;

/// What is known of the writes to some keys.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Writes {
    under_way: u32,
    ended: u64,
}

struct State {
    newer: HashMap<ItemKey, Known>,
    older: HashMap<ItemKey, Known>,
    bytes: usize,
    stripes: Vec<Writes>,
    stamp: u64,
    emptied: Instant,
}

/// It answers as a consistent read would: no item is held while a write to it is under way.
pub struct ItemCache {
    state: Mutex<State>,
    hasher: RandomState,
    stamp: Box<dyn Fn() -> u64 + Send + Sync>,
}

/// A write under way. It ends when this is dropped.
pub struct Writing<'a> {
    cache: &'a ItemCache,
    targets: Vec<Target>,
    succeeded: bool,
}

struct Target {
    stripe: usize,
    /// The stripe's count of ended writes as this one began.
    ended: u64,
    /// Its key, if the item was held. What was read before a write is mostly read again after it.
    held: Option<ItemKey>,
    next: Option<Item>,
}

pub(super) fn key_of(item: &Item) -> ItemKey {
    let part = |name| text_in(item, name).unwrap_or_default().to_owned();
    (part(PRIMARY.partition), part(PRIMARY.sort))
}

impl State {
    fn hold(&mut self, key: ItemKey, known: Known) {
        let values = known.iter().flat_map(|item| item.values());
        self.bytes += values.map(|value| BYTES_AN_ATTRIBUTE + value.as_s().map_or(0, String::len)).sum::<usize>();
        self.bytes += BYTES_AN_ATTRIBUTE + key.0.len();
        self.newer.insert(key, known);
        if self.bytes > BYTES {
            (self.older, self.bytes) = (std::mem::take(&mut self.newer), 0);
        }
    }
}

impl ItemCache {
    /// `stamp` gives another number once another process has written.
    pub fn new(stamp: impl Fn() -> u64 + Send + Sync + 'static) -> Self {
        let (newer, older, stripes) = (HashMap::new(), HashMap::new(), vec![Writes::default(); STRIPES]);
        let state = State { newer, older, bytes: 0, stripes, stamp: stamp(), emptied: Instant::now() };
        Self { state: Mutex::new(state), hasher: RandomState::new(), stamp: Box::new(stamp) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn stripe(&self, key: &ItemKey) -> usize {
        self.hasher.hash_one(key) as usize % STRIPES
    }

    /// Call it before these items are written, and hold the answer until they have been.
    pub fn writing(&self, keys: &[ItemKey]) -> Writing<'_> {
        let mut state = self.state();
        let begin = |key| {
            let stripe = self.stripe(key);
            state.stripes[stripe].under_way += 1;
            let held = state.newer.remove_entry(key).or(state.older.remove_entry(key)).map(|(key, _)| key);
            Target { stripe, ended: state.stripes[stripe].ended, held, next: None }
        };
        Writing { cache: self, targets: keys.iter().map(begin).collect(), succeeded: false }
    }

    /// For each key the item, or else what [`ItemCache::learn`] needs once it has been read.
    pub(super) fn recall(&self, keys: &[ItemKey]) -> Vec<Result<Known, Writes>> {
        let (stamp, mut state) = ((self.stamp)(), self.state());
        if state.stamp != stamp || state.emptied.elapsed() > LONGEST_KEPT {
            state.newer.clear();
            state.older.clear();
            state.stripes.iter_mut().for_each(|writes| writes.ended += 1);
            (state.bytes, state.stamp, state.emptied) = (0, stamp, Instant::now());
        }
        let recall = |key: &ItemKey| {
            if let Some(known) = state.newer.get(key) {
                return Ok(known.clone());
            }
            let (key, known) = state.older.remove_entry(key).ok_or(state.stripes[self.stripe(key)])?;
            state.hold(key, known.clone());
            Ok(known)
        };
        keys.iter().map(recall).collect()
    }

    /// Keeps what was read, unless a write may have come between.
    pub(super) fn learn(&self, key: ItemKey, before: Writes, known: Known) {
        let mut state = self.state();
        if before.under_way == 0 && state.stripes[self.stripe(&key)] == before {
            state.hold(key, known);
        }
    }
}

impl Writing<'_> {
    /// Offers what the item with the key at this place will be. It is kept if the write succeeds, with no rival.
    pub fn offer(&mut self, place: usize, item: impl FnOnce() -> Option<Item>) {
        if let Some(target) = self.targets.get_mut(place).filter(|target| target.held.is_some()) {
            target.next = item();
        }
    }

    /// Ends a write that was committed.
    pub fn succeed(mut self) {
        self.succeeded = true;
    }
}

impl Drop for Writing<'_> {
    fn drop(&mut self) {
        let mut state = self.cache.state();
        self.targets.iter().for_each(|target| state.stripes[target.stripe].under_way -= 1);
        for target in self.targets.iter_mut().filter(|_| self.succeeded) {
            if state.stripes[target.stripe] == (Writes { under_way: 0, ended: target.ended })
                && let Some((key, item)) = target.held.take().zip(target.next.take())
            {
                state.hold(key, Some(Arc::new(item)));
            }
        }
        self.targets.iter().for_each(|target| state.stripes[target.stripe].ended += 1);
    }
}
