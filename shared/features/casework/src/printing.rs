//! Turning a report or an opinion into a file that someone can save.

use lwd_platform::{
    Error, MessageId, Platform, Result, Time, access::HasTenant, blocking, downloads::Leave, http::Json,
    organisation::Organisation, ports::Download,
};
use lwd_typeset::{Block, Document};
use serde::Serialize;
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub struct FileLink {
    /// A download address.
    pub url: String,
}

/// The day in the organisation's time zone.
pub fn day(organisation: &Organisation, at: Time) -> String {
    at.timestamp().to_zoned_datetime(organisation.zone()).strftime("%-d %B %Y").to_string()
}

/// On the organisation's letterhead.
pub async fn pdf(
    platform: &Platform,
    organisation: &Organisation,
    title: String,
    blocks: Vec<Block>,
) -> Result<Vec<u8>> {
    let letterhead = lwd_context::letterhead(platform, organisation).await?;
    let missing_glyphs_note = "Characters that this document's type lacks show as boxes.".to_owned();
    let document = Document { title, letterhead, blocks, missing_glyphs_note };
    blocking(move || document.to_pdf().map_err(Error::internal)).await
}

/// For a file that can be made again, and so is not kept.
pub async fn hand_over(
    platform: &Platform,
    tenant: &impl HasTenant,
    leave: &Leave,
    file_name: String,
    bytes: Vec<u8>,
) -> Result<Json<FileLink>> {
    let (scratch, name) = (platform.scratch(tenant)?, format!("printed/{}", MessageId::generate()));
    scratch.put(&name, bytes.into()).await?;
    Ok(Json(FileLink { url: scratch.download_url(&name, &Download::Attachment(file_name), leave).await? }))
}
