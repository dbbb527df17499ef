//! WARC 1.1 (ISO 28500): one `warcinfo` record, and one for the snapshot.

use axum::http::{HeaderName, StatusCode};
use lwd_monitor::evidence::Version;
use lwd_platform::{
    Time,
    crypto::{derived_id, sha256},
    validate::one_line,
};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use uuid::Uuid;

use crate::proof::manifest::{Capture, Snapshot};

const BLANK_LINE: &[u8] = b"\r\n\r\n";
/// They describe the body as it travelled, and it is stored decoded.
const OF_THE_TRANSFER: [&str; 7] = [
    "content-encoding",
    "content-length",
    "transfer-encoding",
    "content-md5",
    "digest",
    "content-digest",
    "repr-digest",
];
/// A header whose name holds one of these may carry a credential.
const SECRETIVE: [&str; 8] = ["cookie", "auth", "token", "session", "secret", "key", "csrf", "xsrf"];

fn record(file: &mut Vec<u8>, kind: &str, at: Time, fields: &[(&str, String)], block: &[u8]) {
    let digest = sha256(block);
    let id = uuid::Builder::from_custom_bytes(derived_id::<Uuid>(&format!("{at} {fields:?} {digest}")).into_bytes());
    let mut head = format!("WARC/1.1\r\nWARC-Type: {kind}\r\nWARC-Record-ID: <{}>\r\n", id.into_uuid().urn());
    head.extend(fields.iter().map(|(name, value)| format!("{name}: {}\r\n", one_line(value))));
    head += &format!("WARC-Date: {at}\r\nWARC-Block-Digest: sha256:{digest}\r\nContent-Length: {}", block.len());
    for part in [head.as_bytes(), BLANK_LINE, block, BLANK_LINE] {
        file.extend_from_slice(part);
    }
}

fn http_message(version: &Version) -> Vec<u8> {
    let reason = StatusCode::from_u16(version.status).ok().and_then(|status| status.canonical_reason());
    let mut head = format!("HTTP/1.1 {} {}\r\n", version.status, reason.unwrap_or_default());
    for (name, value) in &version.headers {
        let Ok(name) = HeaderName::try_from(name) else { continue };
        if !OF_THE_TRANSFER.contains(&name.as_str()) && !SECRETIVE.iter().any(|word| name.as_str().contains(word)) {
            head += &format!("{name}: {}\r\n", one_line(value));
        }
    }
    head += &format!("content-length: {}", version.bytes.len());
    [head.as_bytes(), BLANK_LINE, &version.bytes].concat()
}

/// Only bytes that a server sent are a `response`. A rendered page, one packed with its frames, or an upload is a `resource`.
pub(crate) fn write(snapshot: &Snapshot, version: &Version) -> Vec<u8> {
    let (mut file, at) = (Vec::new(), snapshot.fetched_at);
    let info = format!(
        "software: LegalWatchDog\r\nformat: WARC File Format 1.1\r\ndescription: Revision {}\r\n",
        snapshot.revision_id
    );
    record(&mut file, "warcinfo", at, &[("Content-Type", "application/warc-fields".to_owned())], info.as_bytes());

    let target = match snapshot.capture {
        Capture::Uploaded => format!("file:///{}", utf8_percent_encode(&snapshot.location, NON_ALPHANUMERIC)),
        Capture::Served | Capture::Framed | Capture::Rendered => snapshot.location.clone(),
    };
    let fields = |content_type: &str| {
        let digest = format!("sha256:{}", snapshot.sha256);
        [
            ("WARC-Target-URI", target.clone()),
            ("WARC-Payload-Digest", digest),
            ("Content-Type", content_type.to_owned()),
        ]
    };
    if snapshot.capture == Capture::Served {
        record(&mut file, "response", at, &fields("application/http; msgtype=response"), &http_message(version));
    } else {
        let content_type = snapshot.reading.content_type.as_deref().unwrap_or("application/octet-stream");
        record(&mut file, "resource", at, &fields(content_type), &version.bytes);
    }
    file
}

fn split_head(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let end = bytes.windows(BLANK_LINE.len()).position(|window| window == BLANK_LINE)?;
    Some((&bytes[..end], &bytes[end + BLANK_LINE.len()..]))
}

/// The snapshot's bytes in a file that [`write`] made.
pub(crate) fn payload(mut file: &[u8]) -> Option<&[u8]> {
    loop {
        let (head, rest) = split_head(file)?;
        let head = str::from_utf8(head).ok()?;
        let field = |name: &str| head.lines().find_map(|line| line.strip_prefix(name));
        let (block, rest) = rest.split_at_checked(field("Content-Length: ")?.parse().ok()?)?;
        match field("WARC-Type: ")? {
            "response" => return split_head(block).map(|(_, body)| body),
            "resource" => return Some(block),
            _ => file = rest.strip_prefix(BLANK_LINE)?,
        }
    }
}
