//! Which servers are trusted, and how they are spoken to.

mod cbc;
mod issuers;

use std::io::{self, ErrorKind};
use std::sync::{Arc, LazyLock};

use rustls::client::danger::ServerCertVerifier;
use rustls::crypto::CryptoProvider;
use rustls::{AlertDescription, ClientConfig, SupportedCipherSuite};
use rustls_platform_verifier::Verifier;

use crate::failure::causes;
pub(crate) use issuers::{Issuers, missing_issuers};

static PROVIDER: LazyLock<CryptoProvider> = LazyLock::new(|| {
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, but it is the provider that the product links"
    )]
    let provider = rustls::crypto::ring::default_provider();
    // An error only means that a provider is installed already.
    let _ = provider.clone().install_default();
    provider
});

/// Reading the system's trust store takes longer than most requests, so all clients share one verifier.
static SYSTEM: LazyLock<Option<Arc<Verifier>>> = LazyLock::new(|| {
    Verifier::new(Arc::new(PROVIDER.clone()))
        .inspect_err(|error| tracing::warn!(%error, "no trusted certificates on this machine; https will fail"))
        .ok()
        .map(Arc::new)
});

/// For servers that are set up properly. `None` on a machine with no trust store.
pub(crate) fn strict() -> Option<ClientConfig> {
    config(SYSTEM.clone()?, &[])
}

/// Completes a server's chain from `issuers`.
pub(crate) fn completing(issuers: &Issuers) -> Option<ClientConfig> {
    config(issuers.verifier(SYSTEM.clone()?), &[])
}

/// Offers CBC suites too, after all others: whoever forges a refusal does not thereby choose the suite.
pub(crate) fn with_cbc(issuers: &Issuers) -> Option<ClientConfig> {
    config(issuers.verifier(SYSTEM.clone()?), &cbc::SUITES)
}

fn config(verifier: Arc<dyn ServerCertVerifier>, more_suites: &[SupportedCipherSuite]) -> Option<ClientConfig> {
    let mut provider = PROVIDER.clone();
    provider.cipher_suites.extend(more_suites);
    let builder = ClientConfig::builder_with_provider(Arc::new(provider)).with_safe_default_protocol_versions().ok()?;
    let mut config = builder.dangerous().with_custom_certificate_verifier(verifier).with_no_client_auth();
    // HTTP/2 forbids CBC suites.
    config.alpn_protocols.extend(more_suites.is_empty().then(|| b"h2".to_vec()));
    config.alpn_protocols.push(b"http/1.1".to_vec());
    Some(config)
}

/// Whether the server ended the handshake as one does that has none of the suites offered. Windows just hangs up.
pub(crate) fn found_no_common_suite(error: &reqwest::Error) -> bool {
    use AlertDescription::{HandshakeFailure, InsufficientSecurity};
    let refused =
        |error: &rustls::Error| matches!(error, rustls::Error::AlertReceived(HandshakeFailure | InsufficientSecurity));
    let hung_up = |error: &io::Error| matches!(error.kind(), ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset);
    error.is_connect() && (causes(error).any(refused) || causes(error).any(hung_up))
}
