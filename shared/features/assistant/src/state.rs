//! What this crate's handlers are given.

use axum::{Router, extract::FromRef};
use lwd_context::Context;
use lwd_platform::Platform;

#[derive(Clone, FromRef)]
pub struct Assistant {
    pub context: Context,
    /// The routes of sources, tickets, matters and guests, without the API's prefix.
    pub api: Router,
}

impl FromRef<Assistant> for Platform {
    fn from_ref(assistant: &Assistant) -> Self {
        Self::from_ref(&assistant.context)
    }
}
