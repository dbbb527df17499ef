//! The tie between the law that is watched and the work that rests on it.

mod following;
mod impacts;
mod routes;
mod successor;
mod work;

use lwd_platform::{Platform, work::Crew};
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    routes::routes().merge(impacts::routes())
}

/// Its workers on the notify queue.
pub fn subscribers(platform: &Platform) -> Crew {
    following::crew(platform)
}
