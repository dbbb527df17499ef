//! A queue's workers, shared fairly between organisations and between the hosts that they visit.

use std::{
    collections::{HashMap, VecDeque},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use lwd_platform::{
    OrganisationId,
    work::{Envelope, Host, Queue},
};
use tokio::sync::oneshot;

/// A seat that comes free goes to the organisation that has fewest, and there to the host that has fewest.
pub(super) struct Seats {
    usual: usize,
    /// Beyond those, for an organisation that has none, so that it need not wait for slow work to end. Half of them
    /// are also for a host that has none.
    spare: usize,
    for_a_host: usize,
    hall: Mutex<Hall>,
}

#[derive(Default)]
struct Hall {
    all: Share,
    organisations: HashMap<OrganisationId, (Share, HashMap<Option<Host>, Line>)>,
}

/// The lesser has the better claim.
#[derive(Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Share {
    seats: usize,
    /// The number of the last seat that it was given.
    served: u64,
}

#[derive(Default)]
struct Line {
    share: Share,
    waiting: VecDeque<oneshot::Sender<Seat>>,
}

type Party = (OrganisationId, Option<Host>);

pub(super) struct Seat(Arc<Seats>, Party);

impl Seats {
    pub(super) fn of(queue: Queue) -> Arc<Self> {
        let (usual, spare, for_a_host) = match queue {
            Queue::Fetch | Queue::Notify => (32, 16, 8),
            Queue::Extract => (8, 4, 8),
            Queue::Render | Queue::Jobs | Queue::Documents => (2, 1, 1),
            // Subscribers add to an organisation's counters and logs, so a second would mostly lose races and start again.
            Queue::Events => (1, 0, 1),
        };
        Arc::new(Self { usual, spare, for_a_host, hall: Mutex::default() })
    }

    fn hall(&self) -> MutexGuard<'_, Hall> {
        self.hall.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) async fn take(self: &Arc<Self>, message: &Envelope) -> Option<Seat> {
        let ((sender, seat), party) = (oneshot::channel(), (message.tenant.organisation, message.host));
        let may_sit = {
            let Hall { all, organisations } = &mut *self.hall();
            let (own, lines) = organisations.entry(party.0).or_default();
            let line = lines.entry(party.1).or_default();
            line.waiting.push_back(sender);
            self.admits([*all, *own, line.share], party.1)
        };
        if may_sit {
            self.fill();
        }
        seat.await.ok()
    }

    fn admits(&self, [all, organisation, line]: [Share; 3], host: Option<Host>) -> bool {
        let spare = match (organisation.seats, line.seats) {
            (0, _) => self.spare,
            (_, 0) => self.spare / 2,
            _ => 0,
        };
        all.seats < self.usual + spare && (host.is_none() || line.seats < self.for_a_host)
    }

    /// Counts a seat as taken by the best claim that is admitted.
    fn next(&self) -> Option<(Party, oneshot::Sender<Seat>)> {
        let Hall { all, organisations } = &mut *self.hall();
        let claims = organisations.iter().flat_map(|(id, (own, lines))| {
            let open = lines.iter().filter(|(_, line)| line.waiting.front().is_some_and(|it| !it.is_closed()));
            open.map(move |(host, line)| ([*own, line.share], (*id, *host)))
        });
        let admitted = claims.filter(|([own, line], (_, host))| self.admits([*all, *own, *line], *host));
        let (_, party) = admitted.min_by_key(|(shares, _)| *shares)?;
        let (own, lines) = organisations.get_mut(&party.0)?;
        let (line, served) = (lines.get_mut(&party.1)?, all.served + 1);
        for share in [all, own, &mut line.share] {
            *share = Share { seats: share.seats + 1, served };
        }
        Some((party, line.waiting.pop_front()?))
    }

    fn fill(self: &Arc<Self>) {
        while let Some((party, waiter)) = self.next() {
            // A waiter leaves only when the runner stops.
            drop(waiter.send(Seat(self.clone(), party)));
        }
    }

    fn free(&self, (organisation, host): Party) -> Option<()> {
        let Hall { all, organisations } = &mut *self.hall();
        let (own, lines) = organisations.get_mut(&organisation)?;
        let line = lines.get_mut(&host)?;
        for share in [all, own, &mut line.share] {
            share.seats -= 1;
        }
        if line.share.seats == 0 && line.waiting.is_empty() {
            lines.remove(&host);
        }
        if lines.is_empty() {
            organisations.remove(&organisation);
        }
        Some(())
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.0.free(self.1);
        self.0.fill();
    }
}
