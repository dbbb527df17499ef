//! Organisations, the people in them, and getting in.

pub mod branding;
mod free_mail;
mod invitations;
mod limiter;
mod me;
mod members;
pub mod operator;
mod organisations;
mod passwords;
mod proving;
mod roster;
mod sessions;
mod setup_links;
pub mod sso;
pub mod sso_policy;
mod totp;
mod user;
mod wallets;
mod workspaces;

pub use free_mail::is_free_mail;
use lwd_platform::Platform;
pub use organisations::has_organisations;
pub use proving::confirm_password;
pub use sessions::{AccessToken, Cookie, cookie, read_cookie};
pub use setup_links::issue_setup_link;
pub use user::forget_member;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    let parts = [
        setup_links::routes(),
        organisations::routes(),
        sessions::routes(),
        passwords::routes(),
        totp::routes(),
        wallets::routes(),
        me::routes(),
        invitations::routes(),
        members::routes(),
        workspaces::routes(),
        branding::routes(),
    ];
    parts.into_iter().fold(OpenApiRouter::new(), OpenApiRouter::merge)
}
