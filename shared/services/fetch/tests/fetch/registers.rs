//! Publishers' habits: bare deflate, answers that are not yet the document, POSTs, and gates for robots.

use std::io::Read;

use axum::Router;
use axum::extract::Path;
use axum::http::{HeaderMap, Method, StatusCode};
use axum::routing::{any, get};
use flate2::Compression;
use flate2::read::{DeflateEncoder, GzEncoder, ZlibEncoder};
use lwd_fetch::{FailureKind, Post, Visit, check_landing};

use crate::site::{Site, fetcher, page, page_by, redirect, text, visit};

#[tokio::test]
async fn each_compression_is_unpacked_and_must_be_whole() {
    let (fee, level) = (&b"The fee is 60 EUR."[..], Compression::default());
    let packed = |encoder: &mut dyn Read| {
        let mut bytes = Vec::new();
        encoder.read_to_end(&mut bytes).map(|_| bytes).unwrap()
    };
    for (coding, whole) in [
        ("deflate", packed(&mut DeflateEncoder::new(fee, level))),
        ("deflate", packed(&mut ZlibEncoder::new(fee, level))),
        ("X-Gzip", packed(&mut GzEncoder::new(fee, level))),
        ("br", [b"\x8b\x08\x80", fee, b"\x03"].concat()),
    ] {
        let cut = whole[..whole.len() - 3].to_vec();
        let reply = |body: Vec<u8>| get(async move || ([("content-encoding", coding)], body));
        let site = Site::serve(Router::new().route("/whole", reply(whole)).route("/cut", reply(cut))).await;
        assert_eq!(page(&site.url("/whole")).await.unwrap().bytes, fee, "{coding}");
        assert_eq!(page(&site.url("/cut")).await.unwrap_err().kind, FailureKind::Connection, "{coding}");
    }
}

#[tokio::test]
async fn a_range_is_a_page_only_if_it_is_all_of_it() {
    let part = get(async |Path(all): Path<u32>| {
        (StatusCode::PARTIAL_CONTENT, [("content-range", format!("bytes 0-5/{all}"))], "60 EUR")
    });
    let site = Site::serve(Router::new().route("/of/{all}", part)).await;
    assert_eq!(page(&site.url("/of/6")).await.unwrap().bytes, "60 EUR");
    assert_eq!(page(&site.url("/of/600")).await.unwrap_err().kind, FailureKind::NotReady);
}

#[tokio::test]
async fn a_post_is_sent_on_only_where_the_register_itself_has_moved() {
    let echo = any(async |method: Method, headers: HeaderMap, body: String| {
        assert!(!headers.contains_key("if-none-match"));
        format!("{method} {body}")
    });
    let onwards =
        |status: u16, to: &'static str| any(async move || (StatusCode::from_u16(status).unwrap(), [("location", to)]));
    let routes = Router::new()
        .route("/search/", echo)
        .route("/search", onwards(301, "/search/"))
        .route("/kept", onwards(307, "/search/"))
        .route("/found", onwards(302, "/search/"))
        .route("/see", onwards(303, "/search/"));
    let site = Site::serve(routes).await;
    for (path, answer) in [
        ("/search/", "POST q=fees"),
        ("/search", "POST q=fees"),
        ("/kept", "POST q=fees"),
        ("/found", "GET "),
        ("/see", "GET "),
    ] {
        let post = Some(Post { content_type: "application/x-www-form-urlencoded", body: "q=fees".into() });
        let visit = Visit { post, etag: Some("\"v1\"".into()), ..visit(&site.url(path)) };
        assert_eq!(page_by(&fetcher(), &visit).await.unwrap().bytes, answer, "{path}");
    }
}

#[tokio::test]
async fn a_request_access_page_points_to_the_publishers_api() {
    const GATE: &str = "<html><head><title>Gazette :: Request Access</title></head><body><a href='/about'>About</a> \
        Programs should use <a href=\"/developers/v2\">our API</a>. <div class='g-recaptcha'></div></body></html>";
    let gate = Site::serve(Router::new().fallback(async || GATE)).await;
    let routes = Router::new()
        .route("/titled", redirect(gate.url("/wall")))
        .route("/in-place", text(GATE))
        .route("/access-to-records", redirect(gate.url("/request-access")))
        .fallback(redirect(format!("http://unblock.federalregister.gov:{}/", gate.port)));
    let site = Site::serve(routes).await;
    // The tests' resolver gives loopback for every name.
    for (host, path, api) in [
        ("gazette.example", "/titled", gate.url("/developers/v2").as_str()),
        ("gazette.example", "/in-place", "/developers/v2"),
        (
            "www.ecfr.gov",
            "/current/title-40/chapter-I/part-35/subpart-I/section-35.2005",
            "https://www.ecfr.gov/api/versioner/v1/versions/title-40.json?part=35&section=35.2005 ",
        ),
        (
            "www.federalregister.gov",
            "/documents/2026/07/15/2026-14204/access-fees",
            "https://www.federalregister.gov/api/v1/documents/2026-14204.json ",
        ),
    ] {
        let visit = Visit { respect_robots: false, ..visit(&format!("http://{host}:{}{path}", site.port)) };
        let failure = page_by(&fetcher(), &visit).await.unwrap_err();
        assert!(failure.kind == FailureKind::Challenge && failure.reason.contains(api), "{failure}");
    }
    assert!(page(&site.url("/access-to-records")).await.is_ok());

    let (asked, landed) =
        ("https://www.ecfr.gov/".parse().unwrap(), "https://unblock.federalregister.gov/".parse().unwrap());
    assert!(check_landing(&asked, &landed).unwrap_err().reason.contains("/api/versioner/v1/titles.json"));
}
