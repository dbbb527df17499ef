//! Files on comments. The bytes go to the scratch shelf by a signed address, and are kept once a comment claims them.

use axum::http::StatusCode;
use lwd_platform::{
    Error, Platform, Result, TicketId, UserId,
    access::{HasTenant, InWorkspace},
    downloads::Leave,
    http::Json,
    id,
    ports::Download,
    rules,
    table::{Key, Record, Stored},
    uploads::{Purpose, Upload},
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Ticket;

/// The blob folder, in which a file is named by its SHA-256.
pub const ATTACHMENTS: &str = "attachments";
const LARGEST_FILE: u64 = 25 << 20;
/// They are all read and stored within the request that posts the comment.
const LARGEST_TOTAL: u64 = 50 << 20;
const MOST_ON_A_COMMENT: usize = 10;
const MOST_UNCLAIMED: usize = 50;

id!(AttachmentId);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = CommentAttachment)]
pub struct Attachment {
    pub id: AttachmentId,
    pub file_name: String,
    pub size: u64,
    pub sha256: String,
}

/// Only whoever began it can put it on a comment, and only on this ticket.
#[derive(Serialize, Deserialize)]
pub(super) struct ForComment {
    id: AttachmentId,
    ticket_id: TicketId,
    by: UserId,
}

fn uploads_of(person: UserId) -> String {
    format!("UPLOAD#{person}#")
}

impl Record for ForComment {
    const KIND: &'static str = "attachment upload";
    type Level = InWorkspace;
    type Id = (TicketId, UserId, AttachmentId);

    fn id(&self) -> Self::Id {
        (self.ticket_id, self.by, self.id)
    }

    fn key((ticket, by, id): &Self::Id) -> Key {
        Key::new(Ticket::partition(*ticket), format!("{}{id}", uploads_of(*by)))
    }
}

fn not_arrived() -> Error {
    Error::invalid("attachment_ids", "A file has not arrived whole, or was uploaded too long ago. Attach it again.")
}

impl Purpose for ForComment {
    fn refusal(size: u64) -> Option<&'static str> {
        (!(1..=LARGEST_FILE).contains(&size)).then_some("A file cannot be empty, and can be at most 25 MB.")
    }

    fn blob(&self) -> String {
        format!("{ATTACHMENTS}/{}", self.id)
    }
}

impl ForComment {
    pub(super) async fn named(
        platform: &Platform,
        tenant: &impl HasTenant,
        (ticket, by): (TicketId, UserId),
        ids: &[AttachmentId],
    ) -> Result<Vec<Stored<Upload<Self>>>> {
        validate::count("attachment_ids", ids.len(), MOST_ON_A_COMMENT)?;
        let keys: Vec<_> = ids.iter().map(|id| (ticket, by, *id)).collect();
        let mut found = platform.table().find_many::<Upload<Self>>(tenant, keys.clone()).await?;
        let uploads: Vec<_> =
            keys.iter().map(|key| found.remove(key).ok_or_else(not_arrived)).collect::<Result<_>>()?;
        if uploads.iter().map(|upload| upload.size).sum::<u64>() > LARGEST_TOTAL {
            return Err(Error::invalid("attachment_ids", "The files of one comment can come to at most 50 MB."));
        }
        Ok(uploads)
    }

    /// Copies the bytes to where the signed address can no longer replace them.
    pub(super) async fn keep(
        platform: &Platform,
        tenant: &impl HasTenant,
        upload: &Upload<Self>,
    ) -> Result<Attachment> {
        let bytes = upload.bytes(platform, tenant).await?.ok_or_else(not_arrived)?;
        let sha256 = platform.blobs(tenant)?.put_by_hash(ATTACHMENTS, bytes).await?;
        Ok(Attachment { id: upload.id, file_name: upload.file_name.clone(), size: upload.size, sha256 })
    }
}

#[derive(Deserialize, ToSchema)]
pub(crate) struct NewAttachment {
    #[serde(with = "rules::Name")]
    file_name: String,
    /// In bytes, at most 25 MB.
    size: u64,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct StartedAttachment {
    /// Name it in a comment's `attachment_ids` within a day.
    id: AttachmentId,
    /// `PUT` the bytes here within 15 minutes, with no `Authorization` header.
    upload_url: String,
}

impl NewAttachment {
    pub(crate) async fn start(
        self,
        platform: &Platform,
        who: &impl HasTenant,
        (ticket_id, by): (TicketId, UserId),
    ) -> Result<(StatusCode, Json<StartedAttachment>)> {
        let purpose = ForComment { id: AttachmentId::generate(), ticket_id, by };
        let upload = Upload::new(platform, purpose, self.file_name, self.size)?;
        let unclaimed = platform.table().list::<Upload<ForComment>>(who, &Ticket::partition(ticket_id));
        if unclaimed.starting_with(&uploads_of(by)).all().await?.len() >= MOST_UNCLAIMED {
            return Err(Error::conflict("Too many of your files were uploaded here and never sent. Try tomorrow."));
        }
        let upload_url = upload.address(platform, who).await?;
        platform.change(who, "ticket.upload_started", ticket_id).create(&upload).commit().await?;
        Ok((StatusCode::CREATED, Json(StartedAttachment { id: upload.id, upload_url })))
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = AttachmentLink)]
pub(crate) struct DownloadLink {
    /// A download address, good for 15 minutes while you have access.
    url: String,
}

impl DownloadLink {
    pub(crate) async fn to(
        platform: &Platform,
        tenant: &impl HasTenant,
        leave: &Leave,
        files: &[Attachment],
        id: AttachmentId,
    ) -> Result<Json<Self>> {
        let file = files.iter().find(|file| file.id == id).ok_or_else(|| Error::not_found("file"))?;
        let (name, download) = (format!("{ATTACHMENTS}/{}", file.sha256), Download::Attachment(file.file_name.clone()));
        Ok(Json(Self { url: platform.blobs(tenant)?.download_url(&name, &download, leave).await? }))
    }
}
