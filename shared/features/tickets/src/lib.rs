//! Tickets, their timelines and their outside participants.

mod addresses;
mod downloads;
mod guest;
pub mod proof;
mod reminders;
mod rule;
mod ticket;
mod timeline;

pub use downloads::admit_download;
use lwd_platform::{Platform, due, work::Crew};
pub use ticket::{Status, Ticket};
pub use timeline::Entry;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    ticket::routes().merge(timeline::routes()).merge(guest::routes()).merge(rule::routes())
}

/// Its workers for events, and on the notify queue.
pub fn subscribers(platform: &Platform) -> Crew {
    rule::crew(platform).and(due::reminders::<Ticket>(platform))
}
