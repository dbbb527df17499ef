//! Tickets, their timelines and their outside participants.

mod dossier;
mod guest;
pub mod proof;
mod reminders;
mod rule;
mod subscriber;
mod ticket;
mod timeline;

pub use dossier::{Dossier, dossier};
pub use guest::Participant;
use lwd_platform::{Platform, work::Crew};
pub use ticket::{Priority, Resolution, Status, Ticket};
pub use timeline::{
    ATTACHMENTS, Attachment, AttachmentId, Comment, Content, EarlierVersion, Entry, EntryId, Event, Mention,
};
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    ticket::routes().merge(timeline::routes()).merge(guest::routes()).merge(rule::routes())
}

/// Its workers for events, and on the notify queue.
pub fn subscribers(platform: &Platform) -> Crew {
    subscriber::crew(platform)
}
