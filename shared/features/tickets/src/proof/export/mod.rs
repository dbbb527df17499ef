//! The routes that export a ticket, and publish the key.

mod gather;
mod history;
mod markdown;
mod passages;
mod report;

use axum::extract::State;
use lwd_platform::{
    Platform, Result, TicketId, Time,
    access::{Allowed, InWorkspace, ReadTickets},
    blocking,
    crypto::sha256,
    http::{Json, Path, Query},
    ports::{Download, SCRATCH_LIFETIME},
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::proof::{
    keys::{ALGORITHM, SigningKey},
    pack,
};

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(export_evidence)).routes(routes!(get_evidence_key))
}

lwd_platform::id!(ExportId);

/// It lasts as long as its file. Its audit entry then goes on saying which bytes were handed out.
#[derive(Serialize, Deserialize)]
struct Export {
    id: ExportId,
    sha256: String,
    internal: bool,
    at: Time,
}

impl Record for Export {
    const KIND: &'static str = "evidence bundle";
    type Level = InWorkspace;
    type Id = ExportId;

    fn id(&self) -> ExportId {
        self.id
    }

    fn key(id: &ExportId) -> Key {
        Key::new("BUNDLES", id)
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.at + SCRATCH_LIFETIME)
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Choice {
    /// Include internal notes, their attachments, and prompts. They are left out unless this is `true`.
    internal: Option<bool>,
}

#[derive(Serialize, ToSchema)]
struct EvidenceBundle {
    /// Signed, and good for 15 minutes.
    url: String,
    file_name: String,
    size: usize,
    sha256: String,
    /// Of the key that signed it.
    fingerprint: String,
}

/// Export a ticket as a signed zip, which `legalwatchdog verify` checks offline.
///
/// It holds both snapshots whole, and up to 100 MB of attachments. Any more are listed with their hashes.
#[utoipa::path(get, path = "/tickets/{id}/evidence", params(Choice), responses((status = 200, body = EvidenceBundle)))]
async fn export_evidence(
    caller: Allowed<ReadTickets>,
    State(platform): State<Platform>,
    Path(id): Path<TicketId>,
    Query(choice): Query<Choice>,
) -> Result<Json<EvidenceBundle>> {
    let internal = choice.internal.unwrap_or(false);
    let contents = gather::contents(&platform, &caller, id, internal).await?;
    let file_name =
        format!("evidence-ticket-{}{}.zip", contents.record.ticket.number, if internal { "-internal" } else { "" });
    let key = SigningKey::of(&platform).await?;
    let fingerprint = key.public().fingerprint();
    let zip = blocking(move || {
        let report = report::document(&contents, key.public());
        pack::zip(&report, contents.files, &contents.record, contents.record.exported_at, &key)
    })
    .await?;

    let export = Export { id: ExportId::generate(), sha256: sha256(&zip), internal, at: platform.now() };
    let (scratch, name, size) = (platform.scratch(&caller)?, format!("bundles/{}", export.id), zip.len());
    scratch.put(&name, zip.into()).await?;
    platform.change(&caller, "ticket.evidence_exported", id).create(&export).commit().await?;
    let url = scratch.download_url(&name, &Download::Attachment(file_name.clone())).await?;
    Ok(Json(EvidenceBundle { url, file_name, size, sha256: export.sha256, fingerprint }))
}

#[derive(Serialize, ToSchema)]
struct EvidenceKey {
    algorithm: &'static str,
    /// The 32 bytes, in base64.
    public_key: String,
    pem: String,
    /// The SHA-256 of the key's DER form, in hex.
    fingerprint: String,
}

/// Get the public key that this deployment signs evidence bundles with.
#[utoipa::path(get, path = "/evidence/key", security(()), responses((status = 200, body = EvidenceKey)))]
async fn get_evidence_key(State(platform): State<Platform>) -> Result<Json<EvidenceKey>> {
    let key = SigningKey::of(&platform).await?.public();
    Ok(Json(EvidenceKey {
        algorithm: ALGORITHM,
        public_key: key.base64(),
        pem: key.pem(),
        fingerprint: key.fingerprint(),
    }))
}
