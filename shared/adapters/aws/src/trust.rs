//! The certificates that the SDK's client trusts.

use std::{env, fs};

use aws_smithy_http_client::tls::{TlsContext, TrustStore};
use rustls::{
    RootCertStore,
    pki_types::{CertificateDer, pem::PemObject},
};

/// Where Amazon Linux and Debian keep all of the system's certificates in one file.
const BUNDLES: [&str; 2] = ["/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/certs/ca-certificates.crt"];

/// The SDK panics on a certificate that it cannot parse.
fn is_usable(bundle: &[u8]) -> bool {
    let Ok(certificates) = CertificateDer::pem_slice_iter(bundle).collect::<Result<Vec<_>, _>>() else { return false };
    matches!(RootCertStore::empty().add_parsable_certificates(certificates), (1.., 0))
}

/// The system's bundle. The SDK's own search reads every file beside it too, which is much of a cold start. It is
/// left to search if there is no bundle, or if the environment names other certificates.
pub(crate) fn context() -> TlsContext {
    let is_named = ["SSL_CERT_FILE", "SSL_CERT_DIR"].iter().any(|name| env::var_os(name).is_some());
    let bundle = BUNDLES.iter().filter(|_| !is_named).find_map(|path| fs::read(path).ok());
    let store =
        bundle.filter(|bundle| is_usable(bundle)).map(|bundle| TrustStore::empty().with_pem_certificate(bundle));
    store.and_then(|store| TlsContext::builder().with_trust_store(store).build().ok()).unwrap_or_default()
}
