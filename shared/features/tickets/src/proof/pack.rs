//! Signing the files, and zipping them.

use std::io::{Cursor, Write};

use bytes::Bytes;
use lwd_platform::{Error, Result, Time, crypto::sha256};
use serde::Serialize;
use zip::{CompressionMethod, DateTime, ZipWriter, write::SimpleFileOptions};

use super::{
    keys::{ALGORITHM, SigningKey},
    manifest::{FORMAT, ListedFile, MANIFEST, Manifest, PUBLIC_KEY, SIGNATURE, Seal, Signer},
};

/// Larger files are mostly PDFs and pictures, which take seconds to deflate and gain nothing.
const LARGEST_DEFLATED: usize = 8 << 20;

/// Paths in the bundle, with their bytes.
pub(super) type Files = Vec<(String, Bytes)>;

/// `record` is what the manifest says beside the seal.
pub(super) fn zip(
    report: &lwd_typeset::Document,
    evidence: Files,
    record: &impl Serialize,
    at: Time,
    key: &SigningKey,
) -> Result<Vec<u8>> {
    let (public, report) = (key.public(), report.to_pdf().map_err(Error::internal)?);
    let mut files: Files = vec![("report.pdf".to_owned(), report.into()), (PUBLIC_KEY.to_owned(), public.pem().into())];
    files.extend(evidence);

    let listed = files.iter().map(|(path, bytes)| ListedFile {
        path: path.clone(),
        size: bytes.len() as u64,
        sha256: sha256(bytes),
    });
    let signer =
        Signer { algorithm: ALGORITHM.to_owned(), public_key: public.base64(), fingerprint: public.fingerprint() };
    let seal = Seal { format: FORMAT, signer, files: listed.collect() };
    let manifest = serde_json::to_vec_pretty(&Manifest { seal, record })?;
    let signature = key.sign(&manifest);
    files.extend([(MANIFEST.to_owned(), manifest.into()), (SIGNATURE.to_owned(), signature.into())]);

    let at = jiff::tz::TimeZone::UTC.to_datetime(at.timestamp());
    let [month, day, hour, minute, second] =
        [at.month(), at.day(), at.hour(), at.minute(), at.second()].map(i8::unsigned_abs);
    let time =
        DateTime::from_date_and_time(at.year().unsigned_abs(), month, day, hour, minute, second).unwrap_or_default();
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        let method =
            if bytes.len() > LARGEST_DEFLATED { CompressionMethod::Stored } else { CompressionMethod::Deflated };
        let options = SimpleFileOptions::default().compression_method(method).last_modified_time(time);
        zip.start_file(path, options).map_err(Error::internal)?;
        zip.write_all(&bytes).map_err(Error::internal)?;
    }
    Ok(zip.finish().map_err(Error::internal)?.into_inner())
}
