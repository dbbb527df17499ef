//! What an evidence bundle needs of a revision. None of it depends on the source, which may have been deleted.

use bytes::Bytes;
use lwd_analysis::{Change, Reading};
use lwd_document::Document;
use lwd_platform::{Platform, Result, RevisionId, Time, access::HasTenant};
use lwd_readers::ReadOptions;

use crate::{
    checks::{SCREENSHOTS, SNAPSHOTS},
    lookup::Finding,
    revisions::Revision,
};

/// A revision, and the one before it.
pub struct Evidence {
    pub finding: Finding,
    pub changes: Vec<Change>,
    pub before: Option<Version>,
    pub after: Version,
}

/// A snapshot, and what was read from it.
pub struct Version {
    pub revision: RevisionId,
    pub bytes: Bytes,
    /// As it was recorded when the bytes were stored.
    pub sha256: String,
    pub is_upload: bool,
    /// The final address, or the file's name.
    pub location: String,
    pub fetched_at: Time,
    pub status: u16,
    pub headers: Vec<(String, String)>,
    pub content_type: Option<String>,
    /// A PNG, if it was read in a browser.
    pub screenshot: Option<Bytes>,
    pub read_options: ReadOptions,
    pub reader_version: Option<u32>,
    /// See [`whole_text`].
    pub text: String,
    pub reading: Reading,
    pub prompt: String,
}

/// One block a line, menus included: a change can quote a passage that has left the main text.
pub fn whole_text(document: &Document) -> String {
    document.blocks.iter().flat_map(|block| [block.text.as_str(), "\n"]).collect()
}

/// An address can hold a password.
fn without_credentials(address: String) -> String {
    let Ok(mut url) = url::Url::parse(&address) else { return address };
    let _ = (url.set_username(""), url.set_password(None));
    url.into()
}

async fn version(platform: &Platform, tenant: &impl HasTenant, revision: &Revision) -> Result<(Version, Vec<Change>)> {
    let (blobs, body) = (platform.blobs(tenant)?, revision.body(platform, tenant).await?);
    let (snapshot, is_upload) = (&body.snapshot, body.snapshot.origin.url().is_none());
    let (bytes, document) =
        futures::try_join!(blobs.get(SNAPSHOTS, &snapshot.sha256), revision.document(platform, tenant))?;
    let screenshot = match &snapshot.screenshot {
        Some(hash) => Some(blobs.get(SCREENSHOTS, hash).await?),
        None => None,
    };
    let location = snapshot.location().unwrap_or_default();
    let version = Version {
        revision: revision.head.id,
        bytes,
        sha256: snapshot.sha256.clone(),
        is_upload,
        location: if is_upload { location } else { without_credentials(location) },
        fetched_at: snapshot.fetched_at,
        status: snapshot.status,
        headers: snapshot.headers.iter().map(|header| (header.name.clone(), header.value.clone())).collect(),
        content_type: snapshot.header("content-type"),
        screenshot,
        read_options: body.read_options,
        reader_version: body.reader_version,
        text: whole_text(&document),
        reading: body.reading,
        prompt: body.compiled_prompt,
    };
    Ok((version, body.changes))
}

impl Evidence {
    pub async fn of(platform: &Platform, tenant: &impl HasTenant, id: RevisionId) -> Result<Self> {
        let revision = platform.table().get::<Revision>(tenant, &id).await?.into_inner();
        let (after, changes) = version(platform, tenant, &revision).await?;
        let before = match revision.head.previous_id {
            Some(id) => {
                Some(version(platform, tenant, &*platform.table().get::<Revision>(tenant, &id).await?).await?.0)
            }
            None => None,
        };
        Ok(Self { finding: Finding::of(&revision), changes, before, after })
    }
}
