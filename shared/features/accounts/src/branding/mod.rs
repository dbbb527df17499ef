//! An organisation's name, look and settings.

mod code;
mod look;
mod picture;
mod settings;

pub(crate) use code::{find as organisation_by_code, give_first_code};
use lwd_platform::Platform;
use utoipa_axum::router::OpenApiRouter;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    settings::routes().merge(look::routes())
}
