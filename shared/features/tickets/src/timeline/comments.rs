//! Writing and editing comments.

use std::collections::BTreeSet;

use lwd_platform::access::Person;
use lwd_platform::{
    Error, ErrorKind, Platform, Result, TicketId, Time, UserId,
    access::{Caller, HasTenant, InWorkspace},
    events::TicketCommented,
    indexing::Indexed,
    retry_on_conflict,
    table::{Change, Key, Listing, Record, Stored},
    validate::{self, one_line, shorten},
};
use pulldown_cmark::{Event as Markup, Parser, TagEnd};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Attachment, AttachmentId, Content, Entry, EntryId, Mention, Thread, attachments::Upload, mentions};
use crate::{Ticket, guest::letters};

const LONGEST_BODY: usize = 20_000;
const LONGEST_EXCERPT: usize = 500;
const MOST_EDITS: u32 = 50;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = CommentContent)]
pub struct Comment {
    /// Markdown.
    pub body: String,
    /// An internal note, which participants never see.
    pub internal: bool,
    pub mentions: Vec<Mention>,
    pub attachments: Vec<Attachment>,
    pub edits: u32,
    pub edited_at: Option<Time>,
}

/// The start of a comment, without its Markdown.
fn excerpt(markdown: &str, attachments: &[Attachment]) -> String {
    let mut plain = String::new();
    for markup in Parser::new(markdown) {
        match markup {
            Markup::Text(text) | Markup::Code(text) | Markup::Html(text) | Markup::InlineHtml(text) => plain += &text,
            Markup::Start(_) | Markup::End(TagEnd::Emphasis | TagEnd::Strong | TagEnd::Link) => {}
            _ => plain.push(' '),
        }
    }
    let files = attachments.iter().map(|file| format!(" [{}]", file.file_name));
    shorten(&one_line(&files.fold(plain, |text, file| text + &file)), LONGEST_EXCERPT)
}

impl Comment {
    pub(super) fn mentioned(&self) -> BTreeSet<UserId> {
        self.mentions.iter().map(|mention| mention.person.id).collect()
    }

    /// For participants: someone who was mentioned by their address is named instead.
    pub(crate) fn public_body(&self) -> String {
        let name = |body: String, it: &Mention| body.replace(&it.text, &format!("@{}", it.person.public_name()));
        self.mentions.iter().filter(|mention| mention.text.matches('@').count() > 1).fold(self.body.clone(), name)
    }

    /// The event that tells the team. Nobody is told of their own words, or twice.
    fn announcement(
        &self,
        ticket: &Ticket,
        author: &Person,
        mentioned: &BTreeSet<UserId>,
        others: &BTreeSet<UserId>,
    ) -> TicketCommented {
        TicketCommented {
            ticket: ticket.reference(),
            author: author.name.clone(),
            excerpt: excerpt(&self.body, &self.attachments),
            internal: self.internal,
            mentioned: mentioned.iter().copied().filter(|id| *id != author.id).collect(),
            recipients: others.difference(mentioned).copied().filter(|id| *id != author.id).collect(),
            edited: self.edits > 0,
        }
    }
}

fn checked_body(body: &str, has_files: bool) -> Result<String> {
    let body = validate::text("body", body, LONGEST_BODY)?;
    if body.is_empty() && !has_files { Err(Error::invalid("body", "Write something first.")) } else { Ok(body) }
}

/// A comment that a member or a participant is about to add.
pub(crate) struct Post {
    pub author: Person,
    pub body: String,
    pub internal: bool,
    pub attachment_ids: Vec<AttachmentId>,
}

impl Post {
    pub(crate) async fn add(self, platform: &Platform, who: &impl HasTenant, ticket: &Ticket) -> Result<Entry> {
        let Self { author, body, internal, attachment_ids } = &self;
        let body = checked_body(body, !attachment_ids.is_empty())?;
        // A participant could otherwise learn who is in the team by trying names.
        let mentions = if author.is_guest() { Vec::new() } else { mentions::find(platform, who, &body).await? };
        let uploads = || Upload::named(platform, who, (ticket.id, author.id), attachment_ids);
        let mut attachments = Vec::new();
        for upload in uploads().await? {
            attachments.push(upload.keep(platform, who).await?);
        }
        let comment = Comment { body, internal: *internal, mentions, attachments, edits: 0, edited_at: None };
        let letters = match internal {
            true => Vec::new(),
            false => {
                let said = excerpt(&comment.public_body(), &comment.attachments);
                letters::of_reply(platform, who, ticket, author, &said).await?
            }
        };
        retry_on_conflict(|| async {
            let (old, mut thread) = Thread::load(platform, who, ticket.id).await?;
            thread.add(author, &comment)?;
            let entry = Entry::new(platform, ticket.id, Some(author), Content::Comment(comment.clone()));
            let event = comment.announcement(ticket, author, &comment.mentioned(), &thread.members(ticket));
            let change = platform.change(who, "ticket.commented", ticket.id).create(&entry).save(old.as_ref(), &thread);
            let change = uploads().await?.iter().fold(change, Change::remove);
            letters
                .iter()
                .fold(change.enqueue(&event).reindex(Indexed::Ticket(ticket.id)), Change::enqueue)
                .commit()
                .await
                .map(|()| entry)
        })
        .await
    }
}

/// A comment as it stood before an edit.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = EarlierCommentVersion)]
pub struct EarlierVersion {
    pub ticket_id: TicketId,
    pub comment_id: EntryId,
    /// 1 is what was first written.
    pub number: u32,
    pub body: String,
    pub internal: bool,
    pub written_at: Time,
}

const EARLIER: &str = "EARLIER#";

impl EarlierVersion {
    /// Those of one comment, or of the whole ticket, oldest first.
    pub(crate) fn list<'a>(
        platform: &'a Platform,
        tenant: &impl HasTenant,
        ticket: TicketId,
        comment: Option<EntryId>,
    ) -> Listing<'a, Self> {
        let start = comment.map_or(EARLIER.to_owned(), |id| format!("{EARLIER}{id}"));
        platform.table().list(tenant, &Ticket::partition(ticket)).starting_with(&start)
    }

    pub(super) fn sort_key(comment: EntryId, number: u32) -> String {
        format!("{EARLIER}{comment}#{number:04}")
    }
}

impl Record for EarlierVersion {
    const KIND: &'static str = "earlier version";
    // The audit entry has the old text already, as the comment's.
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (TicketId, EntryId, u32);

    fn id(&self) -> Self::Id {
        (self.ticket_id, self.comment_id, self.number)
    }

    fn key((ticket, comment, number): &Self::Id) -> Key {
        Key::new(Ticket::partition(*ticket), Self::sort_key(*comment, *number))
    }
}

#[derive(Deserialize, ToSchema)]
pub(super) struct CommentEdit {
    /// The version that you edited. If it is no longer the latest, the answer is 409.
    version: u64,
    body: Option<String>,
    /// True takes a shared comment back from the participants. An internal note stays internal.
    internal: Option<bool>,
}

impl CommentEdit {
    async fn edited(&self, platform: &Platform, caller: &Caller, old: &Comment) -> Result<Comment> {
        if old.internal && self.internal == Some(false) {
            return Err(Error::invalid("internal", "An internal note cannot be shared. Write a new comment."));
        }
        if old.edits >= MOST_EDITS {
            return Err(Error::conflict(format!("A comment can be edited at most {MOST_EDITS} times.")));
        }
        let body = checked_body(self.body.as_ref().unwrap_or(&old.body), !old.attachments.is_empty())?;
        Ok(Comment {
            mentions: mentions::find(platform, caller, &body).await?,
            body,
            internal: self.internal.unwrap_or(old.internal),
            attachments: old.attachments.clone(),
            edits: old.edits + 1,
            edited_at: Some(platform.now()),
        })
    }

    pub(super) async fn save(
        &self,
        platform: &Platform,
        caller: &Caller,
        id: (TicketId, EntryId),
    ) -> Result<Stored<Entry>> {
        let (entry, old) = Entry::get_comment(platform, caller, id).await?;
        let author = Person::from(&caller.member);
        if entry.author.as_ref().is_none_or(|writer| writer.id != author.id) {
            return Err(Error::new(ErrorKind::Forbidden, "Only its author can edit a comment."));
        }
        entry.expect_version(Some(self.version))?;
        let new = self.edited(platform, caller, &old).await?;
        if new.body == old.body && new.internal == old.internal {
            return Ok(entry);
        }
        let called = &new.mentioned() - &old.mentioned();
        let (Comment { body, internal, edited_at, .. }, (ticket_id, comment_id)) = (old, id);
        let written_at = edited_at.unwrap_or(entry.at);
        let earlier = EarlierVersion { ticket_id, comment_id, number: new.edits, body, internal, written_at };
        let edited = Entry { content: Content::Comment(new.clone()), ..entry.draft() };
        let mut change = platform.change(caller, "ticket.comment_edited", ticket_id).update(&entry, &edited);
        if !called.is_empty() {
            let ticket = platform.table().get::<Ticket>(caller, &ticket_id).await?;
            let (stored, mut thread) = Thread::load(platform, caller, ticket_id).await?;
            thread.follow(called.iter().copied());
            let event = new.announcement(&ticket, &author, &called, &BTreeSet::new());
            change = change.save(stored.as_ref(), &thread).enqueue(&event);
        }
        change.create(&earlier).reindex(Indexed::Ticket(ticket_id)).commit().await.map(|()| entry.followed_by(edited))
    }
}
