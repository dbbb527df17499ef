//! The assistant. Its tools only read, with the asker's rights. To write, it proposes a request that a person confirms.

mod actions;
pub mod answers;
pub mod bots;
mod conversations;
mod guests;
mod inner_api;
pub mod knowledge;
mod mcp;
mod messages;
pub mod search;
mod tools;
mod turn;

use axum::{Router, extract::FromRef};
use lwd_context::Context;
use lwd_platform::Platform;
pub use mcp::routes as mcp_routes;
pub use messages::streaming_routes;
use utoipa_axum::router::OpenApiRouter;

/// The state of the routes that call the product's own API, as whoever called them.
#[derive(Clone)]
pub struct Assistant {
    pub app: Context,
    /// The routes of sources, tickets, matters and guests, without the API's prefix.
    pub api: Router,
}

impl FromRef<Assistant> for Context {
    fn from_ref(assistant: &Assistant) -> Self {
        assistant.app.clone()
    }
}

impl FromRef<Assistant> for Platform {
    fn from_ref(assistant: &Assistant) -> Self {
        Self::from_ref(&assistant.app)
    }
}

pub fn routes() -> OpenApiRouter<Assistant> {
    [conversations::routes(), actions::routes(), guests::routes()]
        .into_iter()
        .fold(messages::routes(), OpenApiRouter::merge)
}
