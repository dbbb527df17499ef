//! All that a participant sees. These types name each field, so one that is added for the team never shows here.

use lwd_monitor::lookup::{Change, Effect, Finding, Renumbering, UnitRef, ValueChange};
use lwd_platform::{OrganisationId, Time, guests::Guest};
use serde::Serialize;
use url::Url;
use utoipa::ToSchema;

use super::Participant;
use crate::{
    Ticket,
    timeline::{AttachmentId, Entry, EntryId},
};

/// A change, without what the team's prompt or model makes of it.
#[derive(Serialize, ToSchema)]
struct GuestChange {
    /// Null for a change of wording.
    name: Option<String>,
    old_value: Option<String>,
    new_value: Option<String>,
    /// The earlier and the later quote.
    before: Option<String>,
    after: Option<String>,
    heading: Option<String>,
    page: Option<u32>,
    headline: Option<String>,
    effect: Option<Effect>,
    /// An entry's address is left out if it has parameters.
    unit: Option<UnitRef>,
    whole_text: bool,
    renumbered: Vec<Renumbering>,
    values: Vec<ValueChange>,
    /// What an entry links to.
    #[serde(skip_serializing_if = "Option::is_none")]
    document: Option<lwd_monitor::lookup::EntryDocument>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct GuestTicket {
    number: u64,
    title: String,
    resolved: bool,
    organisation_id: OrganisationId,
    organisation_name: String,
    /// Your own address.
    email: String,
    /// You are mailed of comments and of the resolution.
    mail_enabled: bool,
    source_name: String,
    /// Only the site, if the address has parameters. Null for a file.
    source_url: Option<String>,
    summary: String,
    detected_at: Time,
    effective_date: Option<String>,
    /// The first 500 of `change_count`.
    changes: Vec<GuestChange>,
    change_count: usize,
}

/// A password or a key can stand before the host or among the parameters.
fn public_url(address: &str) -> Option<String> {
    let url = Url::parse(address).ok()?;
    Some(url.origin().ascii_serialization() + if url.query().is_none() { url.path() } else { "/" })
}

impl From<Change> for GuestChange {
    fn from(change: Change) -> Self {
        let Change { name, old_value, new_value, before, after, heading, page, .. } = change;
        let Change { headline, effect, unit, whole_text, renumbered, values, document, .. } = change;
        let unit = unit.map(|unit| UnitRef { url: unit.url.filter(|url| !url.contains('?')), ..unit });
        Self {
            name,
            old_value,
            new_value,
            before,
            after,
            heading,
            page,
            headline,
            effect,
            unit,
            whole_text,
            renumbered,
            values,
            document,
        }
    }
}

impl GuestTicket {
    pub(super) fn new(guest: &Guest<Participant>, ticket: Ticket, finding: Finding, changes: Vec<Change>) -> Self {
        Self {
            number: ticket.number,
            resolved: ticket.is_resolved(),
            title: ticket.title,
            organisation_id: guest.organisation.id,
            organisation_name: guest.organisation.name.clone(),
            email: guest.invitation.email.clone(),
            mail_enabled: guest.invitation.mail_enabled,
            source_name: ticket.source.name,
            source_url: ticket.source.url.as_deref().and_then(public_url),
            summary: ticket.summary,
            detected_at: finding.detected_at,
            effective_date: finding.effective_date,
            changes: changes.into_iter().map(GuestChange::from).collect(),
            change_count: finding.change_count,
        }
    }
}

#[derive(Serialize, ToSchema)]
struct GuestAttachment {
    id: AttachmentId,
    file_name: String,
    size: u64,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum GuestCommentSide {
    You,
    Team,
    Participant,
}

#[derive(Serialize, ToSchema)]
pub(super) struct GuestComment {
    pub id: EntryId,
    created_at: Time,
    author_name: String,
    side: GuestCommentSide,
    /// Markdown.
    body: String,
    edited: bool,
    attachments: Vec<GuestAttachment>,
}

impl GuestComment {
    /// `None` for an event and for an internal note.
    pub(super) fn of(entry: &Entry, guest: &Guest<Participant>) -> Option<Self> {
        let (comment, author) = (entry.comment().filter(|comment| !comment.internal)?, entry.author.as_ref()?);
        let (side, name) = match author {
            author if author.id == guest.invitation.id => (GuestCommentSide::You, author.name.as_str()),
            author if author.is_guest() => (GuestCommentSide::Participant, author.public_name()),
            author => (GuestCommentSide::Team, author.public_name()),
        };
        let files = comment.attachments.iter();
        Some(Self {
            id: entry.id,
            created_at: entry.at,
            author_name: name.to_owned(),
            side,
            body: comment.public_body(),
            edited: comment.edits > 0,
            attachments: (files.map(|it| GuestAttachment {
                id: it.id,
                file_name: it.file_name.clone(),
                size: it.size,
            }))
            .collect(),
        })
    }
}
