//! Telling people what happened, in the app and by mail.

mod inbox;
mod notice;
mod notification;
mod notifier;

pub use inbox::routes;
pub use notifier::Notifier;

/// Its workers for events, and on the notify queue.
pub fn subscribers(platform: &lwd_platform::Platform) -> Vec<std::sync::Arc<dyn lwd_platform::work::Worker>> {
    vec![std::sync::Arc::new(Notifier::new(platform.clone()))]
}
