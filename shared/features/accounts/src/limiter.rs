//! Five tries for an address, and five for a network, counted in the table so that every process shares them.
//! A browser that the account knows has five of its own instead.
//!
//! A try takes its places before the password is looked at, so guesses sent side by side gain nothing. One that turns
//! out right gives its places back, and a try that finds them all merely busy waits for that.

use std::time::{Duration, Instant};

use futures::future::try_join_all;
use lwd_platform::{
    Error, ErrorKind, Platform, Result, Time,
    access::{Deployment, Global, Origin, network_of},
    crypto::sha256,
    table::{Key, Record, Stored},
};
use serde::{Deserialize, Serialize};

const PLACES: u8 = 5;
const MINUTE: Duration = Duration::from_mins(1);
/// Frees the places of a process that died in the middle of a try.
const HELD_AT_MOST: Duration = Duration::from_secs(30);
const PATIENCE: Duration = Duration::from_secs(25);

pub(crate) struct Limit {
    name: &'static str,
    /// For how long a try counts against its address. Against its network, it counts for a minute.
    window: Duration,
}

pub(crate) const GUESSES: Limit = Limit { name: "guess", window: MINUTE };
pub(crate) const RESET_MAILS: Limit = Limit { name: "reset", window: Duration::from_hours(1) };

#[derive(Clone, Serialize, Deserialize)]
struct Place {
    gate: String,
    number: u8,
    counted: bool,
    expires_at: Time,
}

fn partition(gate: &str) -> String {
    format!("TRIES#{gate}")
}

impl Record for Place {
    const KIND: &'static str = "try";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = (String, u8);

    fn id(&self) -> Self::Id {
        (self.gate.clone(), self.number)
    }

    fn key((gate, number): &Self::Id) -> Key {
        Key::new(partition(gate), number)
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.expires_at)
    }
}

fn throttled(wait: Duration) -> Error {
    let when = match wait.as_secs().div_ceil(60) {
        ..=1 => "a minute".to_owned(),
        minutes => format!("{minutes} minutes"),
    };
    Error::new(ErrorKind::Throttled(wait), format!("There have been too many tries. Try again in {when}."))
}

/// `None` while tries under way hold all that are left.
async fn free_place(platform: &Platform, gate: &str) -> Result<Option<Place>> {
    let taken = platform.table().list::<Place>(&Deployment, &partition(gate)).all().await?;
    let counted: Vec<_> = taken.iter().filter(|place| place.counted).map(|place| place.expires_at).collect();
    if let Some(first) = counted.iter().min().filter(|_| counted.len() >= PLACES.into()) {
        return Err(throttled(first.since(platform.now())));
    }
    let free: Vec<_> = (0..PLACES).filter(|number| taken.iter().all(|place| place.number != *number)).collect();
    let expires_at = platform.now() + HELD_AT_MOST;
    Ok(fastrand::choice(free).map(|number| Place { gate: gate.to_owned(), number, counted: false, expires_at }))
}

/// A try under way. Dropped, as when its caller hangs up before any answer, it does not count.
pub(crate) struct Attempt {
    platform: Platform,
    /// Each with the time for which it would count.
    held: Vec<(Place, Duration)>,
}

impl Attempt {
    pub async fn begin(platform: &Platform, limit: &Limit, email: &str, origin: &Origin) -> Result<Self> {
        let gate = |subject: &str| sha256(format!("{} {subject}", limit.name));
        let mut gates = vec![(gate(email), limit.window)];
        gates.extend(origin.ip.as_deref().map(|ip| (gate(&network_of(ip)), MINUTE)));
        Self::through(platform, &gates).await
    }

    /// A guess at an account's password or code, from a browser or a session that it knows, or from anywhere.
    pub async fn guess(platform: &Platform, email: &str, origin: &Origin, browser: Option<String>) -> Result<Self> {
        match browser {
            Some(browser) => Self::through(platform, &[(sha256(format!("browser {browser}")), GUESSES.window)]).await,
            None => Self::begin(platform, &GUESSES, email, origin).await,
        }
    }

    async fn through(platform: &Platform, gates: &[(String, Duration)]) -> Result<Self> {
        let (start, mut longest_pause) = (Instant::now(), 40);
        while start.elapsed() < PATIENCE {
            if let Some(held) = Self::take(platform, gates).await? {
                return Ok(Self { platform: platform.clone(), held });
            }
            tokio::time::sleep(Duration::from_millis(fastrand::u64(10..longest_pause))).await;
            longest_pause = (longest_pause * 2).min(1_500);
        }
        Err(throttled(Duration::from_secs(5)))
    }

    async fn take(platform: &Platform, gates: &[(String, Duration)]) -> Result<Option<Vec<(Place, Duration)>>> {
        let (mut held, mut change) = (Vec::new(), platform.bookkeeping(&Deployment));
        for (gate, window) in gates {
            let Some(place) = free_place(platform, gate).await? else { return Ok(None) };
            change = change.create(&place);
            held.push((place, *window));
        }
        match change.commit().await {
            Err(error) if error.kind() == ErrorKind::Raced => Ok(None),
            outcome => outcome.map(|()| Some(held)),
        }
    }

    pub async fn count(mut self) -> Result<()> {
        let mut change = self.platform.bookkeeping(&Deployment);
        for (place, window) in std::mem::take(&mut self.held) {
            let counted = Place { counted: true, expires_at: self.platform.now() + window, ..place.clone() };
            change = change.update(&Stored::first(place), &counted);
        }
        change.commit().await
    }

    pub async fn forgive(mut self) -> Result<()> {
        give_back(self.platform.clone(), std::mem::take(&mut self.held)).await
    }
}

async fn give_back(platform: Platform, held: Vec<(Place, Duration)>) -> Result<()> {
    let ids: Vec<_> = held.iter().map(|(place, _)| place.id()).collect();
    let discards: Vec<_> = ids.iter().map(|id| platform.table().discard::<Place>(&Deployment, id)).collect();
    try_join_all(discards).await.map(drop)
}

impl Drop for Attempt {
    fn drop(&mut self) {
        if !self.held.is_empty()
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
        {
            runtime.spawn(give_back(self.platform.clone(), std::mem::take(&mut self.held)));
        }
    }
}
