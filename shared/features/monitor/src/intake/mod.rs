//! Adding and listing sources in bulk, for imports and exports.

mod adding;
mod claim;
mod draft;
mod listing;
mod tree;

use std::time::Duration;

pub use adding::{Added, Intake};
use bytes::Bytes;
pub use draft::{Draft, DraftOptions, Identity};
pub use listing::{Listed, list_sources, project_name};
pub use lwd_browser::Step;
use lwd_platform::{Platform, Result, access::HasTenant};
pub use tree::{Folder, Tree};

pub use crate::sources::{RenderMode, UploadId, Weekday, upload_name};

/// The bytes of an upload, unless it has expired.
pub async fn uploaded(platform: &Platform, tenant: &impl HasTenant, id: UploadId) -> Result<Option<Bytes>> {
    platform.scratch(tenant)?.find(&id.blob()).await
}

/// Removes an upload's bytes before their time. On AWS only the jobs queue's workers may.
pub async fn discard_upload(platform: &Platform, tenant: &impl HasTenant, id: UploadId) -> Result<()> {
    platform.scratch(tenant)?.remove(&id.blob(), platform.now() + Duration::from_mins(5)).await.map(drop)
}
