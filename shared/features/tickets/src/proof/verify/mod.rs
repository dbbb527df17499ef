//! Checking a bundle with nothing but the bundle.

mod archive;
mod quotes;
mod snapshots;

use std::{
    fmt,
    io::{Read, Seek},
};

use archive::Archive;
use lwd_platform::{Time, validate::one_line};
use serde::Serialize;

use crate::proof::{
    ExpectedKey,
    keys::PublicKey,
    manifest::{FORMAT, MANIFEST, PUBLIC_KEY, Record, SIGNATURE, Seal},
};

/// Why nothing can be said about a file.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unreadable(String);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum FaultKind {
    Altered,
    Missing,
    Added,
    Duplicated,
    /// The signature does not fit the manifest.
    Signature,
    /// The signer is not the one expected.
    Signer,
    /// A quote is not in its snapshot.
    Quote,
}

#[derive(Debug, Serialize)]
pub struct Fault {
    pub kind: FaultKind,
    /// A path in the bundle. Null for the zip as a whole.
    pub file: Option<String>,
    pub detail: String,
}

impl Fault {
    /// A stranger may have named the file, and both are shown in a terminal.
    fn new(kind: FaultKind, file: &str, what: &str) -> Self {
        Self { kind, file: Some(one_line(file)), detail: one_line(&format!("{file} {what}")) }
    }
}

/// What a signed manifest says that the bundle is about.
#[derive(Debug, Serialize)]
pub struct Subject {
    pub organisation: String,
    pub ticket_number: u64,
    pub ticket_title: String,
    pub exported_at: Time,
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { organisation, ticket_number, ticket_title, exported_at } = self;
        let at = exported_at.timestamp().strftime("%-d %B %Y, %H:%M UTC");
        f.write_str(&one_line(&format!("Ticket {ticket_number}, “{ticket_title}”, exported by {organisation} on {at}")))
    }
}

/// The bundle is whole if there are no faults.
#[derive(Debug, Default, Serialize)]
pub struct Verification {
    pub faults: Vec<Fault>,
    /// What does not make it fail, and should be known.
    pub notes: Vec<String>,
    /// Of the key that signed the manifest. Null if none did.
    pub fingerprint: Option<String>,
    pub subject: Option<Subject>,
    /// How many files and quotes were found to be right.
    pub files: usize,
    pub quotes: usize,
}

/// Checks the signature, the hash of each file, and each quote against its snapshot.
pub async fn verify(bundle: impl Read + Seek, expected: Option<&ExpectedKey>) -> Result<Verification, Unreadable> {
    let mut archive = Archive::open(bundle)?;
    if ![MANIFEST, SIGNATURE, PUBLIC_KEY].iter().any(|name| archive.has(name)) {
        return Err(Unreadable(format!("it is a zip file, but has no {MANIFEST}, and so is not an evidence bundle")));
    }
    let mut found = Verification::default();
    let [manifest, signature] = [MANIFEST, SIGNATURE].map(|name| found.unless_faulty(archive.read(name)));
    let Some(manifest) = manifest else { return Ok(found) };
    let seal = serde_json::from_slice::<Seal>(&manifest).ok();
    let Some((seal, key)) = seal.and_then(|seal| PublicKey::parse(&seal.signer.public_key).map(|key| (seal, key)))
    else {
        found.faults.push(Fault::new(FaultKind::Altered, MANIFEST, "was altered: it can no longer be read."));
        return Ok(found);
    };

    let signed = signature.is_some_and(|signature| found.check_signature(key, &manifest, &signature, expected));
    if signed && seal.format > FORMAT {
        return Err(Unreadable(format!("it is in format {}, from a later release. Upgrade to check it", seal.format)));
    }
    found.faults.extend(archive.strangers(&seal.files));
    for file in &seal.files {
        found.files += found.unless_faulty(archive.check(file)).map_or(0, |()| 1);
    }
    // Snapshots are parsed only once it is known that they are what was signed.
    if signed && found.faults.iter().all(|fault| fault.kind == FaultKind::Signer) {
        found.check_record(&mut archive, &manifest, &seal, key).await;
    }
    Ok(found)
}

impl Verification {
    pub fn is_whole(&self) -> bool {
        self.faults.is_empty()
    }

    fn unless_faulty<T>(&mut self, outcome: Result<T, Fault>) -> Option<T> {
        outcome.map_err(|fault| self.faults.push(fault)).ok()
    }

    fn check_signature(
        &mut self,
        key: PublicKey,
        manifest: &[u8],
        signature: &[u8],
        expected: Option<&ExpectedKey>,
    ) -> bool {
        if !key.signed(manifest, signature) {
            let what = format!("or {SIGNATURE} was altered: the signature does not fit the manifest.");
            self.faults.push(Fault::new(FaultKind::Signature, MANIFEST, &what));
            return false;
        }
        self.fingerprint = Some(key.fingerprint());
        if expected.is_some_and(|expected| !expected.is(key)) {
            self.faults.push(Fault::new(
                FaultKind::Signer,
                MANIFEST,
                "was signed with another key than the one given.",
            ));
        }
        true
    }

    async fn check_record(
        &mut self,
        archive: &mut Archive<impl Read + Seek>,
        manifest: &[u8],
        seal: &Seal,
        key: PublicKey,
    ) {
        // Someone who compares only the key file with the published key must not be misled by it.
        if archive.read(PUBLIC_KEY).ok() != Some(key.pem().into_bytes()) || seal.signer.fingerprint != key.fingerprint()
        {
            self.faults.push(Fault::new(FaultKind::Altered, PUBLIC_KEY, "is not the key that signed the manifest."));
        }
        let record = serde_json::from_slice::<Record>(manifest)
            .map_err(|error| Fault::new(FaultKind::Altered, MANIFEST, &format!("is not a whole manifest: {error}.")));
        let Some(record) = self.unless_faulty(record) else { return };
        snapshots::check(self, archive, &record).await;
        let Record { organisation, exported_at, ticket, .. } = record;
        self.subject =
            Some(Subject { organisation, ticket_number: ticket.number, ticket_title: ticket.title, exported_at });
    }
}
