//! Organisations, the people in them, and getting in.

pub mod branding;
mod free_mail;
mod me;
pub mod operator;
mod organisations;
mod passwords;
mod records;
mod sessions;
mod setup_links;

use lwd_platform::Platform;
pub use organisations::has_organisations;
pub use setup_links::issue_setup_link;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    (OpenApiRouter::new().merge(setup_links::routes()).merge(organisations::routes()))
        .merge(sessions::routes())
        .merge(me::routes())
        .merge(branding::routes())
}
