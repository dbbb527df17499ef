//! The certificate beside this file is for `secure.example`, from an authority made only for these tests.

#[cfg(target_os = "linux")]
mod old_servers;

use std::io::{Read, Write};
use std::net::TcpListener;
use std::sync::Arc;

use lwd_fetch::FailureKind;
use rustls::crypto::CryptoProvider;
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use crate::site::{fetcher, page};

fn serve() -> u16 {
    // This installs the TLS provider.
    fetcher();
    let key = PrivatePkcs8KeyDer::from(&include_bytes!("key.der")[..]).into();
    let chain = vec![include_bytes!("certificate.der")[..].into()];
    let builder = ServerConfig::builder_with_provider(CryptoProvider::get_default().unwrap().clone());
    let builder = builder.with_safe_default_protocol_versions().unwrap();
    let config = Arc::new(builder.with_no_client_auth().with_single_cert(chain, key).unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    std::thread::spawn(move || {
        for socket in listener.incoming().flatten() {
            let mut stream = StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), socket);
            if stream.read(&mut [0; 8192]).is_ok() {
                let _ = stream.write_all(b"HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 6\r\n\r\n60 EUR");
            }
        }
    });
    port
}

#[tokio::test]
async fn an_unknown_authority_is_not_trusted() {
    let failure = page(&format!("https://secure.example:{}/fees", serve())).await.unwrap_err();
    assert!(failure.kind == FailureKind::Certificate && failure.reason.contains("trusted authority"), "{failure}");
}

/// Runs again in a process whose trust store holds the tests' authority.
#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_trusted_certificate_is_good_for_its_own_name_only() {
    let authority = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fetch/tls/authority.pem");
    if std::env::var("SSL_CERT_FILE").as_deref() != Ok(authority) {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let run = again.arg("a_trusted_certificate").env("SSL_CERT_FILE", authority).output().unwrap();
        let report = String::from_utf8_lossy(&run.stdout);
        assert!(run.status.success() && report.contains("1 passed"), "{report}");
        return;
    }
    let port = serve();
    assert_eq!(page(&format!("https://secure.example:{port}/fees")).await.unwrap().bytes, "60 EUR");
    let failure = page(&format!("https://other.example:{port}/fees")).await.unwrap_err();
    assert!(failure.reason.contains("issued for another site"), "{failure}");
}
