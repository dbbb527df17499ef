//! An answer's body: received within a limit, decompressed, and known to be whole.

use std::io::{self, ErrorKind, Read};

use bytes::Bytes;
use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};
use http::header::{CONTENT_ENCODING, CONTENT_LENGTH, TRANSFER_ENCODING};
use http::{HeaderMap, Version};

use crate::ending::{Ending, ending};
use crate::failure::causes;
use crate::{Failure, FailureKind};

pub(crate) const ACCEPT_ENCODING: &str = "gzip, deflate, br";
/// A longer one waits for room in the budget of memory.
const SHORT_BODY: usize = 8 << 20;

/// What to do with a body that is longer than this many bytes.
#[derive(Clone, Copy)]
pub(crate) enum Beyond {
    Fail(usize),
    Cut(usize),
}

impl Beyond {
    fn limit(self) -> usize {
        let (Beyond::Fail(limit) | Beyond::Cut(limit)) = self;
        limit
    }

    fn apply(self, mut body: Vec<u8>) -> Result<Vec<u8>, Failure> {
        match self {
            Beyond::Fail(limit) if body.len() > limit => return Err(too_large(limit)),
            _ => body.truncate(self.limit()),
        }
        Ok(body)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Coding {
    Gzip,
    Deflate,
    Brotli,
}

impl Coding {
    pub(crate) fn of(headers: &HeaderMap) -> Option<Coding> {
        match headers.get(CONTENT_ENCODING)?.to_str().ok()?.trim().to_ascii_lowercase().as_str() {
            "gzip" | "x-gzip" => Some(Coding::Gzip),
            "deflate" => Some(Coding::Deflate),
            "br" => Some(Coding::Brotli),
            _ => None,
        }
    }

    /// Stops one byte beyond the limit. A stream that lacks its end is an error.
    fn decode(self, packed: &[u8], limit: usize) -> io::Result<Vec<u8>> {
        let decoder: Box<dyn Read + '_> = match (self, packed) {
            (Coding::Gzip, _) => Box::new(MultiGzDecoder::new(packed)),
            // "deflate" should come in zlib's wrapping, and old servers send it bare.
            (Coding::Deflate, &[method, flags, ..])
                if method & 0x8f == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31) =>
            {
                Box::new(ZlibDecoder::new(packed))
            }
            (Coding::Deflate, _) => Box::new(DeflateDecoder::new(packed)),
            (Coding::Brotli, _) => Box::new(brotli_decompressor::Decompressor::new(packed, 8192)),
        };
        let mut body = Vec::new();
        decoder.take(limit as u64 + 1).read_to_end(&mut body).map(|_| body)
    }
}

pub(crate) async fn read(mut response: reqwest::Response, beyond: Beyond) -> Result<Bytes, Failure> {
    if let Beyond::Fail(limit) = beyond
        && response.content_length().is_some_and(|length| length > limit as u64)
    {
        return Err(too_large(limit));
    }
    let (headers, host) = (response.headers(), response.url().host_str().unwrap_or_default().to_owned());
    let coding = Coding::of(headers);
    let ends_by_closing = response.version() < Version::HTTP_2
        && !headers.contains_key(CONTENT_LENGTH)
        && !headers.contains_key(TRANSFER_ENCODING);

    let (mut body, announced) = (Vec::new(), response.content_length().filter(|_| coding.is_none()));
    while body.len() <= beyond.limit() {
        if body.len() > if coding.is_some() { SHORT_BODY / 8 } else { SHORT_BODY } {
            // A buffer that grows takes up to twice what it holds.
            lwd_memory::admit(2 * announced.unwrap_or(beyond.limit() as u64)).await;
        }
        match response.chunk().await {
            Ok(Some(chunk)) => body.extend_from_slice(&chunk),
            Ok(None) => break,
            Err(error) if ends_by_closing && is_whole_despite(&error, &body, coding) => break,
            Err(error) => return Err(error.into()),
        }
    }
    let body = beyond.apply(body)?;
    let Some(coding) = coding.filter(|_| !body.is_empty()) else { return Ok(body.into()) };
    match tokio::task::spawn_blocking(move || coding.decode(&body, beyond.limit())).await {
        Ok(Ok(body)) => beyond.apply(body).map(Bytes::from),
        _ => Err(Failure::broke_off(&host)),
    }
}

/// Many servers hang up without TLS's `close_notify`. Where no length was announced, only the body itself can then tell
/// whether all of it came. A reset may have thrown data away, so after one the body must prove it.
fn is_whole_despite(error: &reqwest::Error, body: &[u8], coding: Option<Coding>) -> bool {
    // A compressed body's end is checked as it is unpacked.
    let ending = || if coding.is_some() && !body.is_empty() { Ending::Whole } else { ending(body) };
    causes::<io::Error>(error).any(|error| match error.kind() {
        ErrorKind::UnexpectedEof => ending() != Ending::Cut,
        ErrorKind::ConnectionReset => ending() == Ending::Whole,
        _ => false,
    })
}

fn too_large(limit: usize) -> Failure {
    let reason = format!("The document is too large: the limit is {} MB.", limit.div_ceil(1024 * 1024));
    Failure::new(FailureKind::TooLarge, reason)
}
