use std::time::{Duration, SystemTime};

use axum::Router;
use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode};
use axum::response::IntoResponse;
use axum::routing::get;
use lwd_fetch::{FailureKind, Fetched, Visit, retry_after};

use crate::site::{Site, fetcher, page, page_by, redirect, visit};

const MONDAY: &str = "Mon, 05 Jan 2026 10:00:00 GMT";

async fn versioned(headers: HeaderMap) -> impl IntoResponse {
    let current =
        headers.get("if-none-match").is_some_and(|tag| tag == "\"v1\"") || headers.contains_key("if-modified-since");
    let status = if current { StatusCode::NOT_MODIFIED } else { StatusCode::OK };
    (status, [("ETag", "\"v1\""), ("Set-Cookie", "session=1")], "The fee is 60 EUR.")
}

#[tokio::test]
async fn a_page_comes_with_its_headers_but_no_cookie() {
    let site = Site::serve(Router::new().route("/fees", get(versioned))).await;
    let page = page(&site.url("/fees")).await.unwrap();
    assert_eq!((page.status, &page.bytes[..]), (200, &b"The fee is 60 EUR."[..]));
    assert_eq!((page.header("ETag"), page.header("set-cookie")), (Some("\"v1\""), None));
    assert!(site.header("/fees", "user-agent").unwrap().contains("LegalWatchDog/"));
}

#[tokio::test]
async fn validators_are_sent_only_for_the_page_they_came_from() {
    let routes = Router::new().route("/fees", get(versioned)).route("/fees/", redirect("/fees"));
    let site = Site::serve(routes.route("/latest", redirect("/fees"))).await;
    let by_tag = |path| Visit { etag: Some("\"v1\"".into()), ..visit(&site.url(path)) };
    let by_date = |path| Visit { last_modified: Some(MONDAY.into()), ..visit(&site.url(path)) };
    for visit in [by_tag("/fees"), by_date("/fees"), by_tag("/fees/")] {
        assert!(matches!(fetcher().fetch(&visit).await, Ok(Fetched::NotModified)));
    }
    assert!(matches!(fetcher().fetch(&by_date("/latest")).await, Ok(Fetched::Page(_))));
}

#[tokio::test]
async fn each_error_status_is_explained_with_its_code() {
    let status = get(async |Path(code): Path<u16>| StatusCode::from_u16(code).unwrap());
    let site = Site::serve(Router::new().route("/status/{code}", status)).await;
    for (code, kind, passing, words) in [
        (202, FailureKind::NotReady, true, "still preparing"),
        (204, FailureKind::NotReady, true, "no content"),
        (206, FailureKind::NotReady, true, "not a whole page"),
        (302, FailureKind::Redirects, false, "without saying where"),
        (304, FailureKind::Unexpected, false, "not a whole page"),
        (400, FailureKind::Unexpected, false, "rejected"),
        (401, FailureKind::Denied, false, "sign-in"),
        (403, FailureKind::Denied, false, "refused access"),
        (404, FailureKind::NotFound, false, "not found"),
        (410, FailureKind::NotFound, false, "removed"),
        (429, FailureKind::RateLimited, true, "fewer visits"),
        (451, FailureKind::Denied, false, "legal reasons"),
        (500, FailureKind::ServerError, true, "fault"),
        (503, FailureKind::ServerError, true, "maintenance"),
    ] {
        let failure = page(&site.url(&format!("/status/{code}"))).await.unwrap_err();
        assert_eq!((failure.kind, failure.is_passing()), (kind, passing), "{code}");
        assert!(failure.reason.contains(&format!("HTTP {code}")) && failure.reason.contains(words), "{failure}");
    }
}

#[tokio::test]
async fn a_challenge_is_told_from_an_outage_and_from_an_article() {
    let routes = Router::new()
        .route("/header", get(async || (StatusCode::ACCEPTED, [("x-amzn-waf-action", "challenge")], "")))
        .route("/body", get(async || (StatusCode::SERVICE_UNAVAILABLE, "<h1>Checking your browser</h1>")))
        .route("/outage", get(async || (StatusCode::SERVICE_UNAVAILABLE, "Back soon <script src=recaptcha.js>")))
        .route("/article", get(async || "Sites may ask you to verify that you are human."));
    let site = Site::serve(routes).await;
    for path in ["/header", "/body"] {
        let failure = page(&site.url(path)).await.unwrap_err();
        assert_eq!((failure.kind, failure.is_passing()), (FailureKind::Challenge, false), "{path}");
    }
    assert_eq!(page(&site.url("/outage")).await.unwrap_err().kind, FailureKind::ServerError);
    assert!(page(&site.url("/article")).await.is_ok());
}

#[tokio::test]
async fn retry_after_is_read_in_both_spellings() {
    let busy = |value: String| get(async move || (StatusCode::TOO_MANY_REQUESTS, [("retry-after", value)]));
    let in_an_hour = httpdate::fmt_http_date(SystemTime::now() + Duration::from_secs(3600));
    let site = Site::serve(Router::new().route("/seconds", busy("120".into())).route("/date", busy(in_an_hour))).await;
    assert_eq!(page(&site.url("/seconds")).await.unwrap_err().retry_after, Some(Duration::from_secs(120)));
    let wait = page(&site.url("/date")).await.unwrap_err().retry_after.unwrap();
    assert!((3000..=3600).contains(&wait.as_secs()), "{wait:?}");

    assert_eq!(retry_after("Thu, 01 Jan 1998 00:00:00 GMT"), Some(Duration::ZERO));
    assert_eq!(retry_after("99999999999999999999999"), Some(Duration::from_secs(24 * 3600)));
    assert_eq!(["soon", "-5", "NaN", ""].map(retry_after), [None; 4]);
}

#[tokio::test]
async fn a_body_that_breaks_off_is_no_page() {
    for answer in [
        &b"HTTP/1.1 200 OK\r\nContent-Length: 500\r\n\r\nThe fee is 6"[..],
        b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n5\r\nThe f\r\n",
        b"HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: 8\r\n\r\nnot gzip",
        b"not HTTP at all",
    ] {
        let visit = Visit { respect_robots: false, ..visit(&Site::raw(answer).await.url("/fees")) };
        let failure = page_by(&fetcher(), &visit).await.unwrap_err();
        assert_eq!((failure.kind, failure.is_passing()), (FailureKind::Connection, true), "{failure}");
    }
}

#[tokio::test]
async fn the_sloppy_headers_of_old_servers_are_forgiven() {
    let site = Site::raw(b"HTTP/1.0 200 OK\r\nServer : old\r\nX-Title: Geb\xfchren\r\nno colon\r\n\r\n60 EUR").await;
    let page = page(&site.url("/fees")).await.unwrap();
    assert_eq!((&page.bytes[..], page.header("x-title")), (&b"60 EUR"[..], Some("Gebühren")));
}

#[tokio::test]
async fn https_to_a_server_without_it_is_explained() {
    let site = Site::raw(b"HTTP/1.1 400 Bad Request\r\n\r\n").await;
    let failure = page(&format!("https://plain.example:{}/fees", site.port)).await.unwrap_err();
    assert_eq!((failure.kind, failure.is_passing()), (FailureKind::Certificate, false), "{failure}");
}
