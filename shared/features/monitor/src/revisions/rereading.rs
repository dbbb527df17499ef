//! A revision's text as today's reader gives it, so that one from an earlier release can be cited and compared.

use std::time::Duration;

use lwd_analysis::Reader;
use lwd_document::Document;
use lwd_platform::{Platform, Result, access::HasTenant};
use lwd_readers::EXTRACTOR_VERSION;

use super::Body;
use crate::{checks::SNAPSHOTS, sources::Source};

/// Someone is waiting for the answer.
const LARGEST_SNAPSHOT: usize = 10 << 20;
const LONGEST_READ: Duration = Duration::from_secs(20);

impl Body {
    /// `stored` is the document of this body's revision. It stands if the snapshot cannot be read again.
    pub(crate) async fn read_today(
        &self,
        platform: &Platform,
        tenant: &impl HasTenant,
        source: &Source,
        stored: Document,
    ) -> Result<Document> {
        let (snapshot, is_scan) = (&self.snapshot, !stored.recognised_pages.is_empty());
        if self.reader_version == Some(EXTRACTOR_VERSION) || is_scan || snapshot.size > LARGEST_SNAPSHOT {
            return Ok(stored);
        }
        let options = if self.reader_version.is_some() { &self.read_options } else { &source.read_options };
        let bytes = platform.blobs(tenant)?.get(SNAPSHOTS, &snapshot.sha256).await?;
        let reader = Reader { time: LONGEST_READ, ..Reader::default() };
        let read = reader.read(bytes, snapshot.header("content-type"), snapshot.location(), options.clone());
        Ok(read.await.unwrap_or(stored))
    }
}
