//! The tie between the law that is watched and the work that rests on it.

mod following;
mod impacts;
mod routes;
mod successor;
mod work;

use std::sync::Arc;

use lwd_platform::{Platform, work::Worker};
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    routes::routes().merge(impacts::routes())
}

/// Its workers on the notify queue.
pub fn subscribers(platform: &Platform) -> Vec<Arc<dyn Worker>> {
    vec![Arc::new(following::Follower(platform.clone()))]
}
