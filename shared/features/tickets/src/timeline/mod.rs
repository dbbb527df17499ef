//! A ticket's timeline: comments and events, in one order.

mod attachments;
mod comments;
mod event;
mod mentions;
mod routes;
mod thread;
mod view;

pub use attachments::{ATTACHMENTS, Attachment, AttachmentId};
pub(crate) use attachments::{DownloadLink, NewAttachment, StartedAttachment};
pub(crate) use comments::Post;
pub use comments::{Comment, EarlierVersion};
pub use event::Event;
use lwd_platform::access::Person;
use lwd_platform::{
    Error, Platform, Result, TicketId, Time,
    access::{HasTenant, InWorkspace},
    id,
    table::{Key, Listing, Record, Stored},
};
pub use mentions::Mention;
pub(crate) use routes::routes;
use serde::{Deserialize, Serialize};
pub(crate) use thread::Thread;

use crate::Ticket;

const ENTRY: &str = "ENTRY#";

id!(EntryId);

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Content {
    Comment(Comment),
    Event(Event),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Entry {
    pub id: EntryId,
    pub ticket_id: TicketId,
    pub at: Time,
    /// `None` for a project's rule.
    pub author: Option<Person>,
    pub content: Content,
}

impl Entry {
    fn new(platform: &Platform, ticket_id: TicketId, author: Option<&Person>, content: Content) -> Self {
        Self { id: EntryId::generate(), ticket_id, at: platform.now(), author: author.cloned(), content }
    }

    pub(crate) fn event(platform: &Platform, ticket: TicketId, author: Option<&Person>, event: Event) -> Self {
        Self::new(platform, ticket, author, Content::Event(event))
    }

    pub(crate) fn sort_key(id: EntryId) -> String {
        format!("{ENTRY}{id}")
    }

    /// Oldest first.
    pub fn list<'a>(platform: &'a Platform, tenant: &impl HasTenant, ticket: TicketId) -> Listing<'a, Self> {
        platform.table().list(tenant, &Ticket::partition(ticket)).starting_with(ENTRY)
    }

    pub fn comment(&self) -> Option<&Comment> {
        if let Content::Comment(comment) = &self.content { Some(comment) } else { None }
    }

    /// An entry that is a comment, with that comment.
    pub(crate) async fn get_comment(
        platform: &Platform,
        tenant: &impl HasTenant,
        id: (TicketId, EntryId),
    ) -> Result<(Stored<Self>, Comment)> {
        let entry = platform.table().find::<Self>(tenant, &id).await?;
        let comment = entry.as_ref().and_then(|entry| entry.comment().cloned());
        entry.zip(comment).ok_or_else(|| Error::not_found("comment"))
    }
}

impl Record for Entry {
    const KIND: &'static str = "timeline entry";
    type Level = InWorkspace;
    type Id = (TicketId, EntryId);

    fn id(&self) -> Self::Id {
        (self.ticket_id, self.id)
    }

    fn key((ticket, id): &Self::Id) -> Key {
        Key::new(Ticket::partition(*ticket), Self::sort_key(*id))
    }
}
