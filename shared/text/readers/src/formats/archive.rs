//! The zip container, unpacked within a budget, and which kind of file one is.

use std::io::{self, Cursor, Read};

use lwd_document::{Format, Unreadable, UnreadableKind};
use zip::ZipArchive;
use zip::result::ZipError;

use super::corrupt;
use super::limits::{Budget, MAX_EXPANDED_BYTES};
use super::tree::{self, Element};
use crate::encoding;

/// Office's older container, which it also wraps around a file that has a password.
pub(super) const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
pub(super) const GZIP: &[u8] = b"\x1f\x8b\x08";

/// `None` if the bytes are no container at all; `Some(None)` if they are one that cannot be read.
pub(super) fn sniff(bytes: &[u8], hint: Option<Format>) -> Option<Option<Format>> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Some(compound_format(bytes, hint));
    }
    if bytes.starts_with(GZIP) {
        return Some(Some(Format::Zip));
    }
    if !bytes.starts_with(b"PK\x03\x04") && !bytes.starts_with(b"PK\x05\x06") {
        return None;
    }
    // An archive that was cut short is reported as damaged, whatever it held.
    let Ok(mut archive) = Archive::open(bytes) else { return Some(Some(Format::Zip)) };
    let mut kind = String::new();
    if let Ok(part) = archive.zip.by_name("mimetype") {
        _ = part.take(100).read_to_string(&mut kind);
    }
    let names = archive.names();
    let has = |prefix: &str| names.iter().any(|name| name.starts_with(prefix));
    Some(match kind.strip_prefix("application/vnd.oasis.opendocument.").map(str::trim) {
        Some(kind) if kind.starts_with("text") => Some(Format::Odt),
        Some(kind) if kind.starts_with("spreadsheet") => Some(Format::Ods),
        None if has("word/document") => Some(Format::Docx),
        None if has("xl/workbook.xml") => Some(Format::Xlsx),
        // The parts of a presentation or a drawing are no documents of their own.
        None if !has("[Content_Types].xml") => Some(Format::Zip),
        _ => None,
    })
}

/// By the names of its streams. A document or a message can have a workbook within it.
fn compound_format(bytes: &[u8], hint: Option<Format>) -> Option<Format> {
    let has = |name: &str| {
        let name: Vec<u8> = name.bytes().flat_map(|byte| [byte, 0]).collect();
        bytes.chunks(128).any(|entry| entry.starts_with(&name))
    };
    match () {
        _ if has("EncryptedPackage") => Some(Format::Docx),
        _ if ["WordDocument", "PowerPoint Document", "__properties_version"].into_iter().any(has) => None,
        _ if has("Workbook\0") || has("Book\0") => Some(Format::Xls),
        _ => hint.filter(|format| *format == Format::Xls),
    }
}

/// A zip file, from which only so much is unpacked in all.
pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    budget: Budget,
}

pub(super) fn damaged() -> Unreadable {
    corrupt("The file is damaged or incomplete, and cannot be read.")
}

pub(super) fn locked() -> Unreadable {
    Unreadable::new(UnreadableKind::Encrypted, "The file is protected by a password. Save a copy without one.")
}

impl<'a> Archive<'a> {
    /// Reads its table of contents.
    pub fn open(bytes: &'a [u8]) -> Result<Self, Unreadable> {
        if bytes.starts_with(COMPOUND_FILE) {
            return Err(locked());
        }
        Ok(Archive { zip: ZipArchive::new(Cursor::new(bytes)).map_err(|_| damaged())?, budget: Budget::default() })
    }

    /// The paths of its parts.
    pub fn names(&self) -> Vec<String> {
        self.zip.file_names().filter_map(Result::ok).map(|name| name.to_string()).collect()
    }

    /// Unpacks a part, if there is one by that name. The size that the archive declares is not believed.
    pub fn copy(&mut self, name: &str, to: &mut impl io::Write) -> Result<bool, Unreadable> {
        let Some(index) = self.zip.index_for_name(name) else { return Ok(false) };
        self.copy_at(index, to).map(|()| true)
    }

    fn copy_at(&mut self, index: usize, to: &mut impl io::Write) -> Result<(), Unreadable> {
        let part = self.zip.by_index(index).map_err(|error| match error {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => locked(),
            ZipError::CompressionMethodNotSupported(_) => {
                Unreadable::new(UnreadableKind::Unsupported, "The file is packed by a method that cannot be read.")
            }
            _ => damaged(),
        })?;
        let copied = io::copy(&mut part.take(self.budget.left() as u64 + 1), to).map_err(|_| damaged())?;
        self.budget.spend(copied as usize)
    }

    /// Its parts in the order of their names, each with its index.
    pub(super) fn members(&self) -> Vec<(String, usize)> {
        let names = self.zip.file_names().map(|name| name.map(|name| name.to_string()).unwrap_or_default());
        let mut members: Vec<_> = names.zip(0..).collect();
        members.sort();
        members
    }

    pub(super) fn member(&mut self, index: usize) -> Result<Vec<u8>, Unreadable> {
        let mut bytes = Vec::new();
        self.copy_at(index, &mut bytes).map(|()| bytes)
    }

    /// The root of a part, which is empty if there is no such part.
    pub(super) fn xml(&mut self, name: &str) -> Result<Element, Unreadable> {
        let mut bytes = Vec::new();
        match self.copy(name, &mut bytes)? {
            true => tree::parse(&encoding::decode(&bytes, None, None), &[]),
            false => Ok(Element::default()),
        }
    }

    /// Measures all of it, before it is given to a library that unpacks without a limit.
    pub(super) fn unpacked_size(&mut self) -> Result<usize, Unreadable> {
        (0..self.zip.len()).try_for_each(|index| self.copy_at(index, &mut io::sink()))?;
        Ok(MAX_EXPANDED_BYTES - self.budget.left())
    }

    /// Fails if an OpenDocument file has a password.
    pub(super) fn check_manifest(&mut self) -> Result<(), Unreadable> {
        let manifest = self.xml("META-INF/manifest.xml")?;
        if manifest.elements().any(|entry| entry.child("encryption-data").is_some()) { Err(locked()) } else { Ok(()) }
    }
}
