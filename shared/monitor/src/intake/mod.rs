//! Adding and listing sources in bulk, for imports and exports.

mod adding;
mod claim;
mod draft;
mod listing;
mod tree;

pub use adding::{Added, Intake, SOURCES_A_BATCH};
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
