//! Saved e-mail: its subject, sender and body, and then its attachments.

use itertools::Itertools;
use lwd_document::{Block, BlockKind, Document, Format, Unreadable};
use mail_parser::{Addr, Address, Message, MessageParser, MessagePart, MimeHeaders, PartType};

use super::archive::damaged;
use super::{one_line, text};
use crate::html::fragment_blocks;

/// Headers that a mail program writes, and the author of a memo does not.
const TRANSPORT: [&str; 4] = ["return-path", "message-id", "mime-version", "delivered-to"];

/// Whether a text opens with the headers of a message. A memo's "Fee:" must not be passed over as one of them.
pub(super) fn opens(text: &str, is_named_so: bool) -> bool {
    let lines = text.lines().skip(usize::from(text.starts_with("From "))).take_while(|line| !line.is_empty());
    let mut headers = lines.filter(|line| !line.starts_with([' ', '\t'])).map_while(|line| {
        line.split_once(':').filter(|(name, _)| name.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'<'))
    });
    headers.any(|(name, value)| match name.to_ascii_lowercase().as_str() {
        "from" | "subject" => is_named_so,
        "received" => value.starts_with(" from ") && value.contains(['.', '(']),
        name => TRANSPORT.contains(&name),
    })
}

pub(super) fn parse(bytes: &[u8]) -> Result<Message<'_>, Unreadable> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    let message = MessageParser::default().parse(bytes).ok_or_else(damaged)?;
    // What is missing from a message that was cut short would be reported as removed.
    let end = message.content_type().and_then(|kind| kind.attribute("boundary")).map(|mark| format!("--{mark}--"));
    if end.is_some_and(|end| !bytes.rsplit(|byte| *byte == b'\n').any(|line| line.starts_with(end.as_bytes()))) {
        return Err(damaged());
    }
    Ok(message)
}

/// The message without its attachments.
pub(super) fn read(message: &Message) -> Result<Document, Unreadable> {
    let title = message.subject().map(one_line).filter(|subject| !subject.is_empty());
    let mut blocks: Vec<Block> = title.iter().map(|subject| Block::heading(1, subject)).collect();
    blocks.extend(message.from().map(|from| Block::new(BlockKind::Paragraph, format!("From: {}", people(from)))));
    let sent = [
        ("To", message.to().map(people)),
        ("Cc", message.cc().map(people)),
        ("Date", message.date().map(|date| date.to_rfc3339())),
        ("Message-ID", message.message_id().map(one_line)),
    ];
    blocks.extend(sent.into_iter().filter_map(|(label, value)| Some(Block::metadata(format!("{label}: {}", value?)))));
    // Of a body that is sent in both forms, this gives the HTML, which can strike words out.
    for part in message.html_bodies() {
        match &part.body {
            PartType::Html(html) => blocks.extend(fragment_blocks(html)),
            PartType::Text(body) => blocks.extend(text::read(body)?.blocks),
            _ => {}
        }
    }
    Ok(Document { title, ..Document::new(Format::Text, blocks) })
}

/// In the order of their names.
pub(super) fn attachments<'a>(message: &'a Message) -> impl Iterator<Item = &'a MessagePart<'a>> {
    let files = message.attachments().filter(|part| !is_signature(part));
    files.sorted_by_key(|part| part.attachment_name().unwrap_or_default())
}

/// It differs each time that the same words are sent.
fn is_signature(part: &MessagePart) -> bool {
    part.content_type().and_then(|kind| kind.subtype()).is_some_and(|kind| kind.ends_with("-signature"))
}

fn people(addresses: &Address) -> String {
    let person = |person: &Addr| match (person.name(), person.address()) {
        (Some(name), Some(address)) => format!("{name} <{address}>"),
        (name, address) => name.or(address).unwrap_or_default().to_owned(),
    };
    one_line(&addresses.iter().map(person).join(", "))
}
