//! Exporting and verifying the audit trail, which the platform writes and lists.

mod export;
mod findings;
mod mailing;
mod reading;
mod verification;

pub(crate) use export::ExportAudit;
use lwd_platform::Platform;
pub(crate) use mailing::MailCheckpoint;
pub use mailing::enqueue_checkpoints;
use utoipa_axum::router::OpenApiRouter;
pub(crate) use verification::Verify;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    export::routes().merge(verification::routes())
}
