mod actions;
mod conversations;
mod guests;
mod messages;

pub use messages::streaming_routes;
use utoipa_axum::router::OpenApiRouter;

use crate::Assistant;

pub fn routes() -> OpenApiRouter<Assistant> {
    messages::routes().merge(conversations::routes()).merge(actions::routes()).merge(guests::routes())
}
