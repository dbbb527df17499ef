//! An organisation's head count. Each change that moves it writes it too, so that of two that race to take the last
//! seat, or to remove the last two owners, one fails.

use lwd_platform::{
    Error, Platform, Result,
    access::{HasTenant, InOrganisation, Member, OrganisationRole},
    table::{Change, Key, Record, Stored},
};
use serde::{Deserialize, Serialize};

use crate::invitations::Invitation;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
struct HeadCount {
    active: u64,
    owners: u64,
}

impl HeadCount {
    fn of(member: &Member) -> Self {
        let active = !member.deactivated;
        Self { active: active.into(), owners: (active && member.role == OrganisationRole::Owner).into() }
    }

    fn moved(self, from: Option<&Member>, to: &Member) -> Self {
        let (from, to) = (from.map(Self::of).unwrap_or_default(), Self::of(to));
        Self {
            active: (self.active + to.active).saturating_sub(from.active),
            owners: (self.owners + to.owners).saturating_sub(from.owners),
        }
    }
}

impl Record for HeadCount {
    const KIND: &'static str = "head count";
    const AUDITED: bool = false;
    type Level = InOrganisation;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("ROSTER", "ROSTER")
    }
}

/// The head count as a change in the making will leave it.
#[derive(Default)]
pub(crate) struct Roster {
    stored: Option<Stored<HeadCount>>,
    count: HeadCount,
    seat_claimed: bool,
}

fn full(limit: u64) -> Error {
    Error::conflict(format!(
        "This organisation has reached its limit of people, which is {limit} and counts open invitations. Deactivate \
         someone, revoke an invitation, or ask whoever runs this service for more."
    ))
}

impl Roster {
    pub async fn read(platform: &Platform, tenant: &impl HasTenant) -> Result<Self> {
        let stored = platform.table().get::<HeadCount>(tenant, &()).await?;
        Ok(Self { count: *stored, stored: Some(stored), seat_claimed: false })
    }

    async fn seats_taken(&self, platform: &Platform, tenant: &impl HasTenant) -> Result<u64> {
        let invitations = Invitation::all(platform, tenant).all().await?;
        let held = invitations.iter().filter(|invitation| invitation.holds_seat(platform.now())).count();
        Ok(self.count.active + held as u64)
    }

    /// Refuses one more member or invitation if that would pass the operator's limit.
    pub async fn claim_seat(&mut self, platform: &Platform, tenant: &impl HasTenant) -> Result<()> {
        let Some(limit) = platform.organisation(tenant).await?.limits.users else { return Ok(()) };
        self.seat_claimed = true;
        if self.seats_taken(platform, tenant).await? >= limit { Err(full(limit)) } else { Ok(()) }
    }

    /// For a seat that an invitation held: the limit may have been lowered since.
    pub fn stay_within(&self, limit: Option<u64>) -> Result<()> {
        limit.filter(|limit| self.count.active > *limit).map_or(Ok(()), |limit| Err(full(limit)))
    }

    /// Adds the write of a member to a change.
    pub fn write<'a, S: HasTenant>(
        &mut self,
        change: Change<'a, S>,
        old: Option<&Stored<Member>>,
        new: &Member,
    ) -> Change<'a, S> {
        self.count = self.count.moved(old.map(|old| &**old), new);
        change.save(old, new)
    }

    /// Commits the change together with the head count, unless it would leave the organisation without an owner.
    pub async fn commit<S: HasTenant>(self, change: Change<'_, S>) -> Result<()> {
        if self.count.owners == 0 {
            return Err(Error::conflict("An organisation needs an owner. Make someone else an owner first."));
        }
        if !self.seat_claimed && self.stored.as_deref() == Some(&self.count) {
            return change.commit().await;
        }
        change.save(self.stored.as_ref(), &self.count).commit().await
    }
}
