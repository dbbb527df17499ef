//! Writing and editing comments.

use std::collections::BTreeSet;

use lwd_platform::{
    Error, ErrorKind, Platform, Result, TicketId,
    access::{Caller, HasTenant, Person},
    indexing::Indexed,
    letter::SendLetter,
    retry_on_conflict, rules,
    table::{Change, Stored},
};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{
    AttachmentId, Comment, Content, EarlierVersion, Entry, EntryId, Thread, attachments::ForComment, comment::excerpt,
    mentions,
};
use crate::{Ticket, guest::letters};

pub(crate) const LONGEST_BODY: usize = 20_000;
const MOST_EDITS: u32 = 50;

fn expect_content(body: &str, has_files: bool) -> Result<()> {
    if body.is_empty() && !has_files { Err(Error::invalid("body", "Write something first.")) } else { Ok(()) }
}

/// The participants' mail about a comment, if it is for them.
async fn letters_about(
    platform: &Platform,
    who: &impl HasTenant,
    ticket: &Ticket,
    author: &Person,
    comment: &Comment,
) -> Result<Vec<SendLetter>> {
    if !comment.shared {
        return Ok(Vec::new());
    }
    letters::of_reply(platform, who, ticket, author, &excerpt(&comment.public_body(), &comment.attachments)).await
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
        let Self { ref author, body, internal, ref attachment_ids } = self;
        expect_content(&body, !attachment_ids.is_empty())?;
        // A participant could otherwise learn who is in the team by trying names.
        let mentions = if author.is_guest() { Vec::new() } else { mentions::find(platform, who, &body).await? };
        let uploads = || ForComment::named(platform, who, (ticket.id, author.id), attachment_ids);
        let mut attachments = Vec::new();
        for upload in uploads().await? {
            attachments.push(ForComment::keep(platform, who, &upload).await?);
        }
        let comment = Comment { body, internal, shared: !internal, mentions, attachments, edits: 0, edited_at: None };
        let letters = letters_about(platform, who, ticket, author, &comment).await?;
        retry_on_conflict(|| async {
            let (old, mut thread) = Thread::load(platform, who, ticket.id).await?;
            thread.add(author, &comment)?;
            let entry = Entry::new(platform, ticket.id, Some(author), Content::Comment(comment.clone()));
            let event = comment.announcement(ticket, author, &comment.mentioned(), &thread.members(ticket));
            let change = platform.change(who, "ticket.commented", ticket.id).create(&entry).save(old.as_ref(), &thread);
            let change = uploads().await?.iter().fold(change, Change::remove);
            let change = change.enqueue(&event).reindex(Indexed::Ticket(ticket.id));
            letters.iter().fold(change, Change::enqueue).commit().await.map(|()| entry)
        })
        .await
    }
}

#[derive(Deserialize, ToSchema)]
pub(super) struct CommentEdit {
    /// The version that you edited. If it is no longer the latest, the answer is 409.
    version: u64,
    #[serde(default, with = "rules::Text::<LONGEST_BODY>")]
    body: Option<String>,
    /// True takes it back from the participants. False shares it as it now stands, without its earlier wordings.
    internal: Option<bool>,
}

impl CommentEdit {
    async fn edited(&self, platform: &Platform, caller: &Caller, old: &Comment) -> Result<Comment> {
        if old.edits >= MOST_EDITS {
            return Err(Error::conflict(format!("A comment can be edited at most {MOST_EDITS} times.")));
        }
        let body = self.body.as_ref().unwrap_or(&old.body).clone();
        expect_content(&body, !old.attachments.is_empty())?;
        Ok(Comment {
            mentions: mentions::find(platform, caller, &body).await?,
            body,
            internal: self.internal.unwrap_or(old.internal),
            shared: self.internal.map_or(old.shared, |internal| !internal),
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
        if (&new.body, new.internal, new.shared) == (&old.body, old.internal, old.shared) {
            return Ok(entry);
        }
        let called = &new.mentioned() - &old.mentioned();
        let (Comment { body, internal, edited_at, .. }, (ticket_id, comment_id)) = (old, id);
        let written_at = edited_at.unwrap_or(entry.at);
        let earlier = EarlierVersion { ticket_id, comment_id, number: new.edits, body, internal, written_at };
        let edited = Entry { content: Content::Comment(new.clone()), ..entry.draft() };
        let mut change = platform.change(caller, "ticket.comment_edited", ticket_id).update(&entry, &edited);
        let ticket = platform.table().get::<Ticket>(caller, &ticket_id).await?;
        if internal {
            let letters = letters_about(platform, caller, &ticket, &author, &new).await?;
            change = letters.iter().fold(change, Change::enqueue);
        }
        if !called.is_empty() {
            let (stored, mut thread) = Thread::load(platform, caller, ticket_id).await?;
            thread.follow(called.iter().copied());
            let event = new.announcement(&ticket, &author, &called, &BTreeSet::new());
            change = change.save(stored.as_ref(), &thread).enqueue(&event);
        }
        change.create(&earlier).reindex(Indexed::Ticket(ticket_id)).commit().await.map(|()| entry.followed_by(edited))
    }
}
