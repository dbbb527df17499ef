//! Many servers leave out their intermediate certificate. A certificate names where its issuer's can be had (RFC 5280,
//! "Authority Information Access"), and browsers fetch it from there.
//!
//! What is fetched is trusted no more than what the server sent: the chain must still end in the system's store.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use der::asn1::AnyRef;
use der::{Decode, Reader, SliceReader};
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::{CertificateError, DigitallySignedStruct, Error, OtherError, SignatureScheme};
use url::Url;

use crate::failure::causes;

const MAX_FILES: usize = 100;
const MAX_AGE: Duration = Duration::from_secs(60 * 60);
const MAX_CERTIFICATES_IN_A_FILE: usize = 10;
const MAX_ADDRESSES_IN_A_CHAIN: usize = 8;

/// 1.3.6.1.5.5.7.1.1 and 1.3.6.1.5.5.7.48.2, encoded.
const AUTHORITY_INFORMATION: &[u8] = b"\x06\x08\x2b\x06\x01\x05\x05\x07\x01\x01";
const CA_ISSUERS: &[u8] = b"\x06\x08\x2b\x06\x01\x05\x05\x07\x30\x02";
const EXTENSIONS_TAG: u8 = 0xa3;
const ADDRESS_TAG: u8 = 0x86;
/// In a PKCS #7 bundle, both of its content and of the certificates in that.
const CONTENT_TAG: u8 = 0xa0;

/// The issuers' files that were fetched lately, oldest first.
#[derive(Debug, Clone, Default)]
pub(crate) struct Issuers(Arc<Mutex<VecDeque<File>>>);

#[derive(Debug)]
struct File {
    url: Url,
    read_at: Instant,
    certificates: Vec<CertificateDer<'static>>,
}

impl Issuers {
    pub(super) fn verifier(&self, system: Arc<dyn ServerCertVerifier>) -> Arc<dyn ServerCertVerifier> {
        Arc::new(Completing { system, issuers: self.clone() })
    }

    /// Keeps the certificates of a file in DER, PKCS #7 or PEM, and tells whether it had any.
    pub(crate) fn remember(&self, url: &Url, file: &[u8]) -> bool {
        let bundled = tagged(file, CONTENT_TAG).flat_map(parts).flat_map(|content| tagged(content, CONTENT_TAG));
        let binary = bundled.flat_map(parts).chain([file]).map(|found| CertificateDer::from(found.to_vec()));
        let found = binary.chain(CertificateDer::pem_slice_iter(file).map_while(Result::ok));
        // The content, the algorithm and the signature.
        let found = found.filter(|certificate| parts(certificate).count() == 3);
        let certificates: Vec<_> = found.take(MAX_CERTIFICATES_IN_A_FILE).collect();
        if certificates.is_empty() {
            return false;
        }
        let mut files = self.lock();
        files.retain(|file| file.url != *url);
        files.push_back(File { url: url.clone(), read_at: Instant::now(), certificates });
        if files.len() > MAX_FILES {
            files.pop_front();
        }
        true
    }

    /// Adds the issuers that the chain names and that are at hand, and gives the addresses of the others.
    fn complete(&self, chain: &mut Vec<CertificateDer<'_>>) -> Vec<Url> {
        let (files, mut named, mut missing, mut next) = (self.lock(), Vec::new(), Vec::new(), 0);
        while let Some(certificate) = chain.get(next) {
            next += 1;
            for url in issuer_addresses(certificate) {
                if named.len() == MAX_ADDRESSES_IN_A_CHAIN || named.contains(&url) {
                    continue;
                }
                match files.iter().find(|file| file.url == url && file.read_at.elapsed() < MAX_AGE) {
                    Some(file) => chain.extend_from_slice(&file.certificates),
                    None => missing.push(url.clone()),
                }
                named.push(url);
            }
        }
        missing
    }

    fn lock(&self) -> MutexGuard<'_, VecDeque<File>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The elements directly inside a DER element, each with its tag. One that is damaged has none.
fn parts(element: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut inside = AnyRef::from_der(element).and_then(|element| SliceReader::new(element.value())).ok();
    std::iter::from_fn(move || inside.as_mut()?.tlv_bytes().ok())
}

fn tagged(element: &[u8], tag: u8) -> impl Iterator<Item = &[u8]> {
    parts(element).filter(move |part| part.first() == Some(&tag))
}

/// The value of a sequence that begins with this identifier.
fn value_of<'a>(pair: &'a [u8], identifier: &[u8]) -> Option<&'a [u8]> {
    let mut parts = parts(pair);
    if parts.next()? == identifier { parts.last() } else { None }
}

fn issuer_addresses(certificate: &[u8]) -> Vec<Url> {
    let extensions = parts(certificate).take(1).flat_map(|content| tagged(content, EXTENSIONS_TAG));
    let information = extensions.flat_map(parts).flat_map(parts).filter_map(|it| value_of(it, AUTHORITY_INFORMATION));
    let places = information.flat_map(parts).flat_map(parts).filter_map(|it| value_of(it, CA_ISSUERS));
    places
        .filter(|place| place.first() == Some(&ADDRESS_TAG))
        .filter_map(|place| Url::parse(str::from_utf8(AnyRef::from_der(place).ok()?.value()).ok()?).ok())
        .filter(|url| matches!(url.scheme(), "http" | "https"))
        .collect()
}

/// A handshake cannot wait for a download, so it fails with this, and is made again afterwards.
#[derive(Debug, thiserror::Error)]
#[error("the issuer is unknown")]
struct Missing(Vec<Url>);

/// Where the certificates are that this handshake lacked.
pub(crate) fn missing_issuers(error: &reqwest::Error) -> &[Url] {
    let Some(Error::InvalidCertificate(CertificateError::Other(OtherError(why)))) = causes::<Error>(error).next()
    else {
        return &[];
    };
    why.downcast_ref::<Missing>().map_or(&[], |missing| missing.0.as_slice())
}

#[derive(Debug)]
struct Completing {
    system: Arc<dyn ServerCertVerifier>,
    issuers: Issuers,
}

impl ServerCertVerifier for Completing {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let mut chain: Vec<_> = std::iter::once(own).chain(intermediates).cloned().collect();
        let missing = self.issuers.complete(&mut chain);
        self.system.verify_server_cert(own, &chain[1..], name, ocsp, now).map_err(|error| match error {
            Error::InvalidCertificate(CertificateError::UnknownIssuer) => {
                CertificateError::Other(OtherError(Arc::new(Missing(missing)))).into()
            }
            other => other,
        })
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.system.verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.system.verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.system.supported_verify_schemes()
    }
}
