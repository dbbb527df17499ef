//! The zip container of Word and Excel files, unpacked within a budget.

use std::io::{self, Cursor, Read};

use lwd_document::{Format, Unreadable, UnreadableKind};
use zip::ZipArchive;
use zip::result::ZipError;

use super::corrupt;
use super::limits::Budget;

/// Office's older container, which it also wraps around a file that has a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// `None` if the bytes are no container at all; `Some(None)` if they are one that cannot be read.
pub(super) fn sniff(bytes: &[u8], hint: Option<Format>) -> Option<Option<Format>> {
    let hint = hint.filter(|format| matches!(format, Format::Docx | Format::Xlsx));
    if bytes.starts_with(COMPOUND_FILE) {
        let name: Vec<u8> = "EncryptedPackage".bytes().flat_map(|byte| [byte, 0]).collect();
        let is_locked = bytes.windows(name.len()).any(|window| window == name);
        return Some(is_locked.then(|| hint.unwrap_or(Format::Docx)));
    }
    if !bytes.starts_with(b"PK\x03\x04") {
        return None;
    }
    // An archive that was cut short is still reported as damaged, whichever of the two it was.
    let Ok(archive) = Archive::open(bytes) else { return Some(hint.or(Some(Format::Docx))) };
    let has = |prefix: &str| archive.names().iter().any(|name| name.starts_with(prefix));
    Some(
        [("word/document", Format::Docx), ("xl/workbook.xml", Format::Xlsx)]
            .iter()
            .find(|(part, _)| has(part))
            .map(|found| found.1),
    )
}

/// A zip file, from which only so much is unpacked in all.
pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    budget: Budget,
}

pub(super) fn damaged() -> Unreadable {
    corrupt("The file is damaged or incomplete, and cannot be read.")
}

fn locked() -> Unreadable {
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
        let part = match self.zip.by_name(name) {
            Err(ZipError::FileNotFound) => return Ok(false),
            other => other.map_err(|_| damaged())?,
        };
        let copied = io::copy(&mut part.take(self.budget.left() as u64 + 1), to).map_err(|_| damaged())?;
        self.budget.spend(copied as usize).map(|()| true)
    }
}
