//! An owner's export and deletion of the whole organisation.

mod closing;
mod erasure;
mod export;
mod left_out;
mod packing;

pub(crate) use erasure::{Erase, Eraser};
pub(crate) use export::Pack;
pub use export::admit_download;
use lwd_platform::Platform;
use utoipa_axum::router::OpenApiRouter;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    export::routes().merge(closing::routes())
}
