//! API keys, and the read-only routes that take them.

use lwd_platform::Platform;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
}

pub fn key_routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
}
