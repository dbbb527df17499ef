//! Tickets, their timelines and their outside participants.

mod dossier;
mod guest;
mod person;
mod reminders;
mod rule;
mod subscriber;
mod ticket;
mod timeline;

use std::sync::Arc;

pub use dossier::{Dossier, dossier};
pub use guest::Participant;
use lwd_platform::{Platform, work::Worker};
pub use person::Person;
pub use ticket::{Priority, Resolution, Status, Ticket};
pub use timeline::{
    ATTACHMENTS, Attachment, AttachmentId, Comment, Content, EarlierVersion, Entry, EntryId, Event, Mention,
};
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Platform> {
    ticket::routes().merge(timeline::routes()).merge(guest::routes()).merge(rule::routes())
}

/// Its workers for events, and on the notify queue.
pub fn subscribers(platform: &Platform) -> Vec<Arc<dyn Worker>> {
    vec![Arc::new(subscriber::Subscriber(platform.clone()))]
}
