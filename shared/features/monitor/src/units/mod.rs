//! A source as a lawyer cites it: its contents, each provision with its history, its entries and its rows.

mod history;
mod ledger;
mod lists;
mod memory;
mod outline;
mod provisions;

pub(crate) use ledger::LEDGERS;
use lwd_context::Context;
use lwd_document::Document;
use lwd_platform::{Error, ErrorKind, Platform, Result, RevisionId, SourceId, Time, access::HasTenant, table::Stored};
pub(crate) use memory::{DuePage, Memory};
pub(crate) use outline::Contents;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use utoipa_axum::router::OpenApiRouter;

use crate::{
    engine::Baseline,
    revisions::{DOCUMENTS, Revision},
    sources::Watched,
};

pub(crate) fn routes() -> OpenApiRouter<Context> {
    outline::routes().merge(provisions::routes()).merge(history::routes()).merge(lists::routes())
}

/// A provision's page in the web app.
pub fn provision_path(source: SourceId, citation: &str) -> String {
    // Brackets are escaped too, as a mail reader would leave a closing one out of the link.
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.');
    format!("/sources/{source}/provisions/{}", utf8_percent_encode(citation, ESCAPED))
}

/// A source that has been read.
struct Known {
    watched: Watched,
    baseline: Stored<Baseline>,
}

/// A source's text, and the revision that it belongs to.
struct Version {
    revision: RevisionId,
    document: Document,
}

impl Known {
    async fn get(platform: &Platform, tenant: &impl HasTenant, id: SourceId) -> Result<Self> {
        let unread = || Error::new(ErrorKind::NotFound, "This source has not been read yet.");
        Self::find(platform, tenant, id).await?.ok_or_else(unread)
    }

    /// `None` until it has been read, and a 404 if there is no such source.
    async fn find(platform: &Platform, tenant: &impl HasTenant, id: SourceId) -> Result<Option<Self>> {
        let (watched, baseline) =
            futures::try_join!(Watched::get(platform, tenant, id), platform.table().find::<Baseline>(tenant, &id))?;
        Ok(baseline.map(|baseline| Self { watched, baseline }))
    }

    /// As it was known at that moment, or as it is now.
    async fn version(&self, platform: &Platform, tenant: &impl HasTenant, moment: Option<Time>) -> Result<Version> {
        let latest = self.baseline.revision;
        let at = moment.map_or(latest.at, |moment| moment.min(latest.at));
        let history = Revision::history(platform, tenant, latest.source);
        let revision = history.up_to(&Revision::sort_key(RevisionId { at, ..latest })).first().await?;
        let revision = revision.ok_or_else(|| Error::new(ErrorKind::NotFound, "It had not been read by then."))?;
        // The baseline has the same main text as its revision, and the latest notes and metadata.
        let hash = if moment.is_none() { &self.baseline.document } else { &revision.document };
        let mut document: Document = platform.blobs(tenant)?.get_json(DOCUMENTS, hash).await?;
        if document.units.is_empty() {
            let body = revision.body(platform, tenant).await?;
            document = body.read_today(platform, tenant, &self.watched.source, document).await?;
        }
        Ok(Version { revision: revision.head.id, document })
    }
}
