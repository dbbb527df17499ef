//! A person's place in one organisation, and their way into it.

use futures::future::try_join_all;
use lwd_platform::{
    OrganisationId, Platform, Result, UserId, WorkspaceId,
    access::{Acting, Member, Origin, Standing, Tenant},
    organisation::Organisation,
};

pub(crate) struct Membership {
    pub member: Member,
    pub organisation: Organisation,
    /// The workspace that they were last in, which may be closed to them by now.
    pub last: Tenant,
}

impl Membership {
    pub async fn read(platform: &Platform, last: Tenant, user: UserId) -> Result<Option<Self>> {
        let table = platform.table();
        let (member, organisation) =
            futures::try_join!(table.find::<Member>(&last, &user), table.find::<Organisation>(&last, &()))?;
        Ok(member.zip(organisation).map(|(member, organisation)| Self {
            member: member.into_inner(),
            organisation: organisation.into_inner(),
            last,
        }))
    }

    pub fn entry(&self) -> Option<Entry> {
        Entry::near(&self.member, self.last)
    }

    pub fn is_open(&self) -> bool {
        self.organisation.is_active() && self.entry().is_some()
    }

    pub fn acting(&self, origin: &Origin) -> Acting {
        Acting(self.last, Some(origin.actor(&self.member)))
    }
}

/// A workspace that is open to someone, and their rights in it.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub tenant: Tenant,
    pub standing: Standing,
}

impl Entry {
    pub fn at(member: &Member, organisation: OrganisationId, workspace: WorkspaceId) -> Option<Self> {
        Some(Self { tenant: Tenant { organisation, workspace }, standing: member.standing(workspace)? })
    }

    /// The wanted workspace, or else the first that is open to them.
    pub fn near(member: &Member, wanted: Tenant) -> Option<Self> {
        let mut workspaces = [&wanted.workspace].into_iter().chain(member.workspaces.keys());
        workspaces.find_map(|workspace| Self::at(member, wanted.organisation, *workspace))
    }
}

/// Writes an entry about the person's account into the audit trail of each of these organisations.
pub(crate) async fn audit_in(platform: &Platform, places: &[Membership], origin: &Origin, action: &str) -> Result<()> {
    let mut notes = Vec::new();
    for place in places.iter().filter(|place| place.organisation.is_active()) {
        notes.push(async { platform.change(&place.acting(origin), action, place.member.user).commit().await });
    }
    try_join_all(notes).await.map(drop)
}

fn is_named(organisation: &Organisation, name: &str) -> bool {
    let by_code = organisation.code.as_ref().is_some_and(|code| code.eq_ignore_ascii_case(name));
    by_code || name.parse() == Ok(organisation.id)
}

/// The organisation that is named if it is open, or else the first that is.
pub(crate) fn way_in<'a>(places: &'a mut [Membership], wanted: Option<&str>) -> Option<(&'a Membership, Entry)> {
    let wanted = wanted.unwrap_or_default().trim();
    places.sort_by_key(|place| !is_named(&place.organisation, wanted));
    places.iter().find(|place| place.is_open()).and_then(|place| Some((place, place.entry()?)))
}
