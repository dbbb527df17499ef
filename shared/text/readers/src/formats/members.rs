//! Files that hold files. Each member is read by its own reader, and they make up one document.

use std::io::Read;

use flate2::read::MultiGzDecoder;
use lwd_document::{Block, Document, Format, Input, Status, UnitKind, Unreadable, UnreadableKind};
use mail_parser::{Message, MimeHeaders, PartType};

use super::archive::{Archive, GZIP, damaged};
use super::limits::{Budget, MAX_DEPTH, Tally, too_deep, too_large};
use super::{mail, one_line, sniff};
use crate::{MAX_DOCUMENT_BYTES, ReadOptions, units};

/// Stands for a file that nothing can read.
pub(super) fn hashed(bytes: &[u8]) -> Document {
    Document::new(Format::Binary, vec![Block::hash(bytes)])
}

/// Reads one file of a known format.
type Reader<'a> = &'a dyn Fn(Format, &Input) -> Result<Document, Unreadable>;

/// Reads a zip or a saved e-mail.
pub(super) fn read(format: Format, input: &Input, reader: Reader) -> Result<Document, Unreadable> {
    let mut members =
        Members { reader, url: input.url, read: Vec::new(), unpacked: Budget::default(), text: Tally::default() };
    members.open(format, input.bytes, "", 0)?;
    let is_unread = !members.read.is_empty() && members.read.iter().all(|(_, it)| it.format == Format::Binary);
    Ok(Document { format: if is_unread { Format::Binary } else { format }, ..joined(members.read)? })
}

/// What has been read so far. Archives within archives share its limits.
struct Members<'a> {
    reader: Reader<'a>,
    url: Option<&'a str>,
    read: Vec<(String, Document)>,
    unpacked: Budget,
    text: Tally,
}

/// Left in an archive by the system that made it.
fn is_litter(name: &str) -> bool {
    name.ends_with('/') || name.split('/').any(|part| matches!(part, "__MACOSX" | ".DS_Store" | "Thumbs.db"))
}

fn path(outer: &str, name: &str) -> String {
    let name = &name[..name.floor_char_boundary(255)];
    if outer.is_empty() { one_line(name) } else { one_line(&format!("{outer} › {name}")) }
}

impl Members<'_> {
    fn open(&mut self, format: Format, bytes: &[u8], name: &str, depth: usize) -> Result<(), Unreadable> {
        if depth >= MAX_DEPTH {
            return Err(too_deep());
        }
        if format == Format::Email {
            return self.add_message(&mail::parse(bytes)?, name, depth);
        }
        if bytes.starts_with(GZIP) {
            let mut member = Vec::new();
            let limit = MAX_DOCUMENT_BYTES as u64 + 1;
            MultiGzDecoder::new(bytes).take(limit).read_to_end(&mut member).map_err(|_| damaged())?;
            let own = if name.is_empty() { self.url.unwrap_or_default() } else { name };
            let own = own.split('?').next().unwrap_or(own).rsplit('/').next().unwrap_or(own).trim_end_matches(".gz");
            return self.add(own, &member, None, depth);
        }
        let mut archive = Archive::open(bytes)?;
        for (inner, index) in archive.members().into_iter().filter(|(inner, _)| !is_litter(inner)) {
            match archive.member(index) {
                Err(failure) if failure.kind == UnreadableKind::Unsupported => return self.keep(name, hashed(bytes)),
                member => self.add(&path(name, &inner), &member?, None, depth)?,
            }
        }
        Ok(())
    }

    fn add_message(&mut self, message: &Message, name: &str, depth: usize) -> Result<(), Unreadable> {
        if depth >= MAX_DEPTH {
            return Err(too_deep());
        }
        self.keep(name, mail::read(message)?)?;
        mail::attachments(message).try_for_each(|part| {
            let name = path(name, part.attachment_name().unwrap_or("Attachment"));
            let kind = part.content_type().map(|it| format!("{}/{}", it.ctype(), it.subtype().unwrap_or_default()));
            match &part.body {
                PartType::Message(forwarded) => self.add_message(forwarded, &name, depth + 1),
                _ => self.add(&name, part.contents(), kind.as_deref(), depth),
            }
        })
    }

    /// Reads a member of a file that is itself `depth` files deep.
    fn add(&mut self, name: &str, bytes: &[u8], kind: Option<&str>, depth: usize) -> Result<(), Unreadable> {
        self.unpacked.spend(bytes.len())?;
        if bytes.len() > MAX_DOCUMENT_BYTES {
            return Err(too_large(format!("“{name}” is larger than the limit of {} MB.", MAX_DOCUMENT_BYTES >> 20)));
        }
        if bytes.trim_ascii().is_empty() {
            return Ok(());
        }
        let file = name.replace(['?', '#'], "_");
        let input = Input { bytes, content_type: kind, url: Some(&file) };
        let read = match sniff(&input) {
            Some(format @ (Format::Zip | Format::Email)) => return self.open(format, bytes, name, depth + 1),
            Some(format @ (Format::Docx | Format::Xlsx | Format::Odt | Format::Ods)) => Archive::open(bytes)
                .and_then(|mut archive| self.unpacked.spend(archive.unpacked_size()?))
                .and_then(|()| (self.reader)(format, &input)),
            Some(format) => (self.reader)(format, &input),
            None => Ok(hashed(bytes)),
        };
        match read {
            // Text recognition does not reach into an archive, and an unread page must not pass as unchanged.
            Ok(mut document) if !document.unread_pages().is_empty() => {
                document.blocks.push(Block::hash(bytes));
                self.keep(name, document)
            }
            Ok(document) => self.keep(name, document),
            Err(Unreadable { kind, reason }) => match kind {
                UnreadableKind::NothingSelected => Ok(()),
                UnreadableKind::Corrupt | UnreadableKind::Encrypted | UnreadableKind::TooLarge => {
                    Err(Unreadable::new(kind, format!("“{name}”: {reason}")))
                }
                _ => self.keep(name, hashed(bytes)),
            },
        }
    }

    fn keep(&mut self, name: &str, document: Document) -> Result<(), Unreadable> {
        document.blocks.iter().try_for_each(|block| self.text.count(block))?;
        self.read.push((name.to_owned(), document));
        Ok(())
    }
}

fn joined(members: Vec<(String, Document)>) -> Result<Document, Unreadable> {
    let (mut whole, has_several) = (Document::new(Format::Zip, Vec::new()), members.len() > 1);
    for (name, mut member) in members {
        // Each has its own numbering, tables and status, which are found in the way of its own format.
        units::recognise(&mut member, &ReadOptions::default())?;
        if has_several {
            hand_down_status(&mut member);
            whole.blocks.extend((!name.is_empty()).then(|| Block::file_name(name)));
        } else {
            (whole.status, whole.status_date) = (member.status, member.status_date.take());
        }
        append(&mut whole, member);
    }
    Ok(whole)
}

/// One of several texts can be repealed, or not yet in force, while the others are law.
fn hand_down_status(member: &mut Document) {
    let outermost = member.units.iter_mut().filter(|unit| unit.parent.is_none() && unit.kind == UnitKind::Provision);
    for unit in outermost.filter(|unit| unit.status.is_in_force() && member.status != Status::InForce) {
        unit.status = member.status;
        unit.date = member.status_date.clone().or(unit.date.take());
    }
}

fn append(whole: &mut Document, member: Document) {
    let (units, registers) = (whole.units.len() as u32, whole.registers.len() as u32);
    // Pages and regions are those of a file that a screen can show.
    let placed = |block: Block| Block {
        unit: block.unit.map(|unit| unit + units),
        page: None,
        region: None,
        lines: Vec::new(),
        ..block
    };
    whole.blocks.extend(member.blocks.into_iter().map(placed));
    for mut unit in member.units {
        unit.parent = unit.parent.map(|parent| parent + units);
        unit.register = unit.register.map(|register| register + registers);
        whole.units.push(unit);
    }
    whole.registers.extend(member.registers);
    whole.links.extend(member.links);
    whole.title = whole.title.take().or(member.title);
    whole.is_list |= member.is_list;
}
