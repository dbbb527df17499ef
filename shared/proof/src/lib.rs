//! Evidence bundles: making one, and checking it offline.

use lwd_platform::Platform;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
}
