use axum::Router;
use lwd_fetch::{FailureKind, Fetcher, Guard};

use crate::site::{LOOPBACK, Site, page_by, visit};

#[tokio::test]
async fn the_proxy_may_be_private_but_its_targets_may_not() {
    let proxy = Site::serve(Router::new().fallback(async || "From the proxy")).await;
    // Only the proxy is dialled, and it forwards nothing. Should that ever fail, the target is on loopback too.
    let stands_for_public = "::ffff:127.0.0.1".parse().unwrap();
    let guard = Guard::new(false).with_exception(stands_for_public).with_resolver(move |name| match name {
        "public.example" => vec![stands_for_public],
        "unknown.example" => Vec::new(),
        _ => vec![LOOPBACK],
    });
    let fetcher = Fetcher::new(guard, Some(&format!("http://ann:pw@proxy.example:{}", proxy.port))).unwrap();
    let at = |host: &str| format!("http://{host}:{}/fees", proxy.port);

    for (host, kind) in [
        ("intranet.example", FailureKind::Refused),
        ("proxy.example", FailureKind::Refused),
        ("127.0.0.1", FailureKind::Refused),
        ("unknown.example", FailureKind::UnknownHost),
    ] {
        assert_eq!(page_by(&fetcher, &visit(&at(host))).await.unwrap_err().kind, kind, "{host}");
    }
    assert!(proxy.paths().is_empty());

    assert_eq!(page_by(&fetcher, &visit(&at("public.example"))).await.unwrap().bytes, "From the proxy");
    assert_eq!(proxy.header(&at("public.example"), "proxy-authorization").unwrap(), "Basic YW5uOnB3");
}

#[test]
fn a_malformed_proxy_is_refused_without_repeating_it() {
    for proxy in ["proxy.example:3128", "ftp://ann:hunter2@proxy.example", "http://"] {
        let error = Fetcher::new(Guard::new(false), Some(proxy)).err().unwrap().to_string();
        assert!(error.contains("The proxy must be") && !error.contains("hunter2"), "{error}");
    }
    assert!(Fetcher::new(Guard::new(false), Some(" ")).is_ok());
}
