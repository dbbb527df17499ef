//! The submitting party: an outsider without an account, invited to one matter.

mod door;
mod guest;
mod invitations;
mod routes;

pub(crate) use guest::MatterGuest;
use lwd_platform::Platform;
use utoipa_axum::router::OpenApiRouter;

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    invitations::routes().merge(door::routes()).merge(routes::routes())
}
