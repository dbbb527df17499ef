//! Templates: a checklist, shared documents and evidence that carries over, in versions that never change.

mod batches;
mod carrying;
mod record;
mod routes;

pub(crate) use batches::crew;
pub(crate) use carrying::copy_into;
use lwd_platform::Platform;
pub(crate) use record::{TemplateId, TemplateRef, Version};
use utoipa_axum::router::OpenApiRouter;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    routes::routes().merge(batches::routes())
}
