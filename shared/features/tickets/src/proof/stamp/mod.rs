//! RFC 3161 time stamps: an outside service's word that a bundle's signature existed at some time.

mod token;

use std::time::Duration;

use anyhow::{anyhow, ensure};
use lwd_fetch::Guard;
use lwd_platform::{Error, ErrorKind, Result, Time};
use ring::digest::{SHA256, digest};
pub(super) use token::Token;
use url::Url;

/// An export is one request, which has under half a minute in all.
const PATIENCE: Duration = Duration::from_secs(10);
const LARGEST_ANSWER: usize = 100_000;
/// A `TimeStampReq` of version 1, around a SHA-256. It asks for the service's certificate, and needs no nonce, as no
/// two bundles have one signature.
const BEFORE_THE_HASH: &[u8] =
    b"\x30\x39\x02\x01\x01\x30\x31\x30\x0d\x06\x09\x60\x86\x48\x01\x65\x03\x04\x02\x01\x05\x00\x04\x20";
const AFTER_THE_HASH: &[u8] = b"\x01\x01\xff";

async fn ask(service: &Url, signature: &[u8]) -> anyhow::Result<(Vec<u8>, Time)> {
    let query = [BEFORE_THE_HASH, digest(&SHA256, signature).as_ref(), AFTER_THE_HASH].concat();
    // The operator named it, so it may be on their own network.
    let client = Guard::new(true).client().timeout(PATIENCE).build()?;
    let request = client.post(service.clone()).header("content-type", "application/timestamp-query").body(query);
    // The address can hold the operator's password or key.
    let mut response = request.send().await.map_err(|error| error.without_url())?;
    ensure!(response.status().is_success(), "it answered {}", response.status());
    let mut answer = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(|error| error.without_url())? {
        answer.extend_from_slice(&chunk);
        ensure!(answer.len() <= LARGEST_ANSWER, "its answer is too large");
    }
    let token = Token::read(&answer).filter(|token| token.stamps(signature));
    let at = token.ok_or_else(|| anyhow!("it refused, or its answer is no time stamp of what was sent"))?.at;
    Ok((answer, at))
}

/// The service's whole answer, and the time in it. An operator who names a service is never handed a bundle without.
pub(super) async fn request(service: &Url, signature: &[u8]) -> Result<(Vec<u8>, Time)> {
    ask(service, signature).await.map_err(|error| {
        tracing::error!("the time-stamp service gave no stamp: {error:#}");
        let detail = "The time-stamp service gave no stamp, so nothing was exported. Try again in a moment.";
        Error::new(ErrorKind::Unavailable, detail)
    })
}
