//! Revisions that outlive their source, because a ticket is linked to them.

use lwd_platform::{
    RevisionId, TicketId,
    access::{HasTenant, InWorkspace},
    table::{Change, Key, Record},
};
use serde::{Deserialize, Serialize};

use crate::sources::Source;

const PIN: &str = "PIN#";

#[derive(Serialize, Deserialize)]
struct Pin {
    revision: RevisionId,
    ticket: TicketId,
}

impl Record for Pin {
    const KIND: &'static str = "pin";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (RevisionId, TicketId);

    fn id(&self) -> Self::Id {
        (self.revision, self.ticket)
    }

    fn key((revision, ticket): &Self::Id) -> Key {
        Key::new(Source::partition(revision.source), format!("{PIN}{}#{ticket}", revision.at))
    }
}

/// Keeps a revision and the one before it from every purge, with their facts, documents and snapshots.
pub fn pin<S: HasTenant>(change: Change<'_, S>, revision: RevisionId, ticket: TicketId) -> Change<'_, S> {
    change.create(&Pin { revision, ticket })
}
