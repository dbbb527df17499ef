//! A ticket's whole record, for its evidence bundle.

use lwd_platform::{Platform, Result, TicketId, access::HasTenant, guests::Invitation, table::Stored};

use crate::{
    Ticket,
    guest::Participant,
    timeline::{EarlierVersion, Entry},
};

/// It holds internal notes, and is for members only.
pub(super) struct Dossier {
    pub ticket: Ticket,
    /// Oldest first.
    pub timeline: Vec<Entry>,
    /// By comment, oldest first.
    pub earlier_versions: Vec<EarlierVersion>,
    pub participants: Vec<Participant>,
}

fn records<R>(stored: Vec<Stored<R>>) -> Vec<R> {
    stored.into_iter().map(Stored::into_inner).collect()
}

pub(super) async fn dossier(platform: &Platform, tenant: &impl HasTenant, id: TicketId) -> Result<Dossier> {
    let ticket = platform.table().get::<Ticket>(tenant, &id).await?.into_inner();
    Ok(Dossier {
        timeline: records(Entry::list(platform, tenant, id).all().await?),
        earlier_versions: records(EarlierVersion::list(platform, tenant, id, None).all().await?),
        participants: records(Participant::list(platform, tenant, id).all().await?),
        ticket,
    })
}
