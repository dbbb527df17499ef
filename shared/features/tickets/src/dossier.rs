//! A ticket's whole record, for its evidence bundle.

use lwd_monitor::lookup::{self, Finding};
use lwd_platform::{Platform, Result, TicketId, access::HasTenant, table::Stored};
use serde::Serialize;

use crate::{EarlierVersion, Entry, Participant, Ticket};

/// It holds internal notes, and is for members only.
#[derive(Debug, Clone, Serialize)]
pub struct Dossier {
    pub ticket: Ticket,
    /// Oldest first.
    pub timeline: Vec<Entry>,
    /// By comment, oldest first.
    pub earlier_versions: Vec<EarlierVersion>,
    pub participants: Vec<Participant>,
    /// Newest first.
    pub later_changes: Vec<Finding>,
}

fn records<R>(stored: Vec<Stored<R>>) -> Vec<R> {
    stored.into_iter().map(Stored::into_inner).collect()
}

pub async fn dossier(platform: &Platform, tenant: &impl HasTenant, id: TicketId) -> Result<Dossier> {
    let ticket = platform.table().get::<Ticket>(tenant, &id).await?.into_inner();
    Ok(Dossier {
        timeline: records(Entry::list(platform, tenant, id).all().await?),
        earlier_versions: records(EarlierVersion::list(platform, tenant, id, None).all().await?),
        participants: records(Participant::list(platform, tenant, id).all().await?),
        later_changes: lookup::later_changes(platform, tenant, ticket.revision_id).await?,
        ticket,
    })
}
