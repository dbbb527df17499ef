//! A zip from a stranger. Nothing in it is written to disk, and nothing is unpacked beyond a bound.

use std::{
    collections::HashSet,
    io::{self, Read, Seek, SeekFrom},
};

use lwd_platform::crypto::sha256;
use zip::{ZipArchive, result::ZipError};

use super::{Fault, FaultKind, Unreadable};
use crate::proof::manifest::{ListedFile, MANIFEST, SIGNATURE, STAMP, STAMP_SIGNATURE, Seal};

const MOST_ENTRIES: usize = 10_000;
const LARGEST_FILE: u64 = 256 << 20;
const LARGEST_BUNDLE: u64 = 1 << 30;
const DIRECTORY_ENTRY: &[u8; 4] = b"PK\x01\x02";

pub(super) struct Archive<R> {
    zip: ZipArchive<R>,
    /// Of every entry, repeated ones too.
    names: Vec<String>,
    /// What is left of [`LARGEST_BUNDLE`] to unpack.
    budget: u64,
}

/// The names in the zip's directory. The `zip` crate shows only the last of two entries with one name.
fn names_from(reader: &mut (impl Read + Seek), start: u64) -> io::Result<Vec<String>> {
    reader.seek(SeekFrom::Start(start))?;
    let (mut names, mut entry) = (Vec::new(), [0; 46]);
    while names.len() <= MOST_ENTRIES && reader.read_exact(&mut entry).is_ok() && entry.starts_with(DIRECTORY_ENTRY) {
        let [name, extra, comment] = [28, 30, 32].map(|at| u16::from_le_bytes([entry[at], entry[at + 1]]));
        let mut name = vec![0; name.into()];
        reader.read_exact(&mut name)?;
        reader.seek_relative(i64::from(extra) + i64::from(comment))?;
        names.push(String::from_utf8_lossy(&name).into_owned());
    }
    Ok(names)
}

impl<R: Read + Seek> Archive<R> {
    pub(super) fn open(mut reader: R) -> Result<Self, Unreadable> {
        let broken = |_: ZipError| Unreadable("it is not a zip file, or it was cut short".to_owned());
        let too_large = || Unreadable("it is larger than any evidence bundle: over 1 GB, or 10,000 files".to_owned());
        if reader.seek(SeekFrom::End(0)).map_err(|error| broken(error.into()))? > LARGEST_BUNDLE {
            return Err(too_large());
        }
        let start = ZipArchive::new(&mut reader).map_err(broken)?.central_directory_start();
        let names = names_from(&mut reader, start).map_err(|error| broken(error.into()))?;
        let zip = ZipArchive::new(reader).map_err(broken)?;
        if names.len() > MOST_ENTRIES || zip.decompressed_size().is_some_and(|size| size > LARGEST_BUNDLE.into()) {
            return Err(too_large());
        }
        Ok(Self { zip, names, budget: LARGEST_BUNDLE })
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.zip.index_for_name(name).is_some()
    }

    pub(super) fn read(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        self.read_up_to(name, LARGEST_FILE)
    }

    /// The size that the zip declares is not believed.
    fn read_up_to(&mut self, name: &str, most: u64) -> Result<Vec<u8>, Fault> {
        let altered = |how: &str| Fault::new(FaultKind::Altered, name, &format!("was altered: {how}."));
        let file = self.zip.by_name(name).map_err(|error| match error {
            ZipError::FileNotFound => Fault::new(FaultKind::Missing, name, "is missing."),
            _ => altered("it cannot be unpacked"),
        })?;
        if file.is_symlink() {
            return Err(altered("it is now a link to another file"));
        }
        let (mut bytes, most) = (Vec::new(), most.min(LARGEST_FILE).min(self.budget));
        let unpacked = file.take(most + 1).read_to_end(&mut bytes);
        self.budget = self.budget.saturating_sub(bytes.len() as u64);
        match unpacked {
            _ if bytes.len() as u64 > most => Err(altered("it is larger than it should be")),
            Err(_) => Err(altered("it is damaged")),
            Ok(_) => Ok(bytes),
        }
    }

    pub(super) fn check(&mut self, listed: &ListedFile) -> Result<(), Fault> {
        if sha256(self.read_up_to(&listed.path, listed.size)?) != listed.sha256 {
            return Err(Fault::new(FaultKind::Altered, &listed.path, "was altered: it does not match its SHA-256."));
        }
        Ok(())
    }

    /// All that the zip holds beside one copy of each listed file. None of it is unpacked.
    pub(super) fn strangers(&mut self, seal: &Seal) -> Vec<Fault> {
        let mut known: HashSet<&str> = seal.files.iter().map(|file| file.path.as_str()).collect();
        known.extend([MANIFEST, SIGNATURE]);
        known.extend([STAMP, STAMP_SIGNATURE].into_iter().filter(|_| seal.time_stamped));
        let (mut faults, mut seen) = (Vec::new(), HashSet::new());
        for name in &self.names {
            // A program that zips the same files again adds an empty entry for each folder.
            let is_folder = name.ends_with('/')
                && known.iter().any(|path| path.starts_with(name))
                && self.zip.by_name(name).is_ok_and(|entry| entry.size() == 0);
            if !seen.insert(name) {
                faults.push(Fault::new(FaultKind::Duplicated, name, "is in the bundle more than once."));
            } else if !known.contains(name.as_str()) && !is_folder {
                faults.push(Fault::new(FaultKind::Added, name, "was added: the manifest does not list it."));
            }
        }
        if faults.is_empty() && self.zip.validate_header_consistency().is_err() {
            let detail =
                "The zip's directory disagrees with its contents: another program may unpack other files from it.";
            faults.push(Fault { kind: FaultKind::Altered, file: None, detail: detail.to_owned() });
        }
        faults
    }
}
