//! Reading a `TimeStampResp` (RFC 3161), which holds a `SignedData` (RFC 5652), and checking who signed it.

use std::time::Duration;

use der::{Decode, Reader, SliceReader, asn1::AnyRef};
use lwd_platform::Time;
use ring::digest::{SHA256, SHA384, SHA512, digest};
use rustls::pki_types::{CertificateDer, UnixTime};
use webpki::{ALL_VERIFICATION_ALGS, EndEntityCert, KeyUsage, anchor_from_trusted_cert};

/// 1.2.840.113549.1.9.16.1.4, 1.2.840.113549.1.9.4 and 1.3.6.1.5.5.7.3.8.
const TST_INFO: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01\x04";
const MESSAGE_DIGEST: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x04";
const TIME_STAMPING: &[u8] = b"\x2b\x06\x01\x05\x05\x07\x03\x08";
/// Of the certificates in a `SignedData`, and of the attributes in a `SignerInfo`.
const FIRST_OPTIONAL: u8 = 0xa0;
const SET: u8 = 0x31;
const MOST_CERTIFICATES: usize = 10;

fn value(element: &[u8]) -> Option<&[u8]> {
    AnyRef::from_der(element).ok().map(AnyRef::value)
}

/// The elements directly inside a DER element, each with its tag. One that is damaged has none.
fn parts(element: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut inside = value(element).and_then(|value| SliceReader::new(value).ok());
    std::iter::from_fn(move || inside.as_mut()?.tlv_bytes().ok())
}

/// The element that is reached by taking the part at each of these places in turn.
fn part<'a>(element: &'a [u8], path: &[usize]) -> Option<&'a [u8]> {
    path.iter().try_fold(element, |element, place| parts(element).nth(*place))
}

fn first_optional(element: &[u8]) -> Option<&[u8]> {
    parts(element).find(|part| part.first() == Some(&FIRST_OPTIONAL))
}

/// From `YYYYMMDDhhmmss`, whatever fraction follows.
fn time(text: &[u8]) -> Option<Time> {
    let text = str::from_utf8(text).ok().filter(|text| text.is_ascii() && text.len() > 14)?;
    let (date, time) = (&text[..8], &text[8..14]);
    let written =
        format!("{}-{}-{}T{}:{}:{}Z", &date[..4], &date[4..6], &date[6..], &time[..2], &time[2..4], &time[4..]);
    Time::try_from(written).ok()
}

pub(crate) struct Token<'a> {
    pub at: Time,
    signed_data: &'a [u8],
    /// The `TSTInfo`, and the hash that it is about.
    statement: &'a [u8],
    imprint: &'a [u8],
}

impl<'a> Token<'a> {
    /// `None` also for a refusal, which holds no token.
    pub(crate) fn read(answer: &'a [u8]) -> Option<Self> {
        let signed_data = part(answer, &[1, 1, 0])?;
        part(signed_data, &[2, 0]).and_then(value).filter(|kind| *kind == TST_INFO)?;
        let statement = value(part(signed_data, &[2, 1, 0])?)?;
        let (imprint, at) = (value(part(statement, &[2, 1])?)?, time(value(part(statement, &[4])?)?)?);
        Some(Self { at, signed_data, statement, imprint })
    }

    pub(crate) fn stamps(&self, bytes: &[u8]) -> bool {
        self.imprint == digest(&SHA256, bytes).as_ref()
    }

    /// The signed attributes as they were signed, and the signature, if those are about the statement.
    fn signed(&self) -> Option<(Vec<u8>, &'a [u8])> {
        let signer = part(parts(self.signed_data).last()?, &[0])?;
        let attributes = first_optional(signer)?;
        let named = parts(attributes).find(|it| part(it, &[0]).and_then(value) == Some(MESSAGE_DIGEST))?;
        let hash = value(part(named, &[1, 0])?)?;
        let fits = [&SHA256, &SHA384, &SHA512].into_iter().any(|kind| digest(kind, self.statement).as_ref() == hash);
        fits.then_some(([&[SET][..], &attributes[1..]].concat(), value(part(signer, &[5])?)?))
    }

    /// Whether its signer was certified for time-stamping, at the time that it gives, by one of these authorities.
    pub(crate) fn is_vouched_for_by(&self, authorities: &[CertificateDer]) -> bool {
        let Some((message, signature)) = self.signed() else { return false };
        let anchors: Vec<_> = authorities.iter().filter_map(|it| anchor_from_trusted_cert(it).ok()).collect();
        let enclosed = first_optional(self.signed_data).into_iter().flat_map(parts).take(MOST_CERTIFICATES);
        let enclosed: Vec<_> = enclosed.map(CertificateDer::from).collect();
        let then = UnixTime::since_unix_epoch(Duration::from_secs(self.at.seconds().unsigned_abs()));
        enclosed.iter().filter_map(|it| EndEntityCert::try_from(it).ok()).any(|signer| {
            let usage = KeyUsage::required(TIME_STAMPING);
            ALL_VERIFICATION_ALGS.iter().any(|kind| signer.verify_signature(*kind, &message, signature).is_ok())
                && signer.verify_for_usage(ALL_VERIFICATION_ALGS, &anchors, &enclosed, then, usage, None, None).is_ok()
        })
    }
}
