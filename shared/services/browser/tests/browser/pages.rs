use std::time::Duration;

use axum::Router;
use axum::http::{HeaderMap, StatusCode};
use axum::response::Html;
use axum::routing::{get, post};
use lwd_browser::Timing;
use lwd_fetch::{FailureKind, Visit};

use crate::site::{Site, browser, html, page, redirect, render, script, wait_for};

fn size_of(png: &[u8]) -> (u32, u32) {
    assert_eq!(&png[1..4], b"PNG");
    let number = |at: usize| u32::from_be_bytes(png[at..at + 4].try_into().unwrap());
    (number(16), number(20))
}

#[tokio::test]
async fn a_shell_is_read_after_its_slow_data_has_come() {
    let shell = "<meta charset=windows-1252><noscript>Enable JavaScript</noscript><div id=app>Loading</div><script src=/app.js></script>";
    let app = "alert('Hello'); fetch('/api', {method: 'POST', body: 'visa'}).then(r => r.text()).then(t => app.textContent = t)";
    let api = post(async |headers: HeaderMap, body: String| {
        tokio::time::sleep(Duration::from_millis(1500)).await;
        format!("The {body} fee is 60 € for {}", headers["cookie"].to_str().unwrap())
    });
    let routes = Router::new()
        .route("/old", redirect("/fees"))
        .route("/fees", get(async move || ([("set-cookie", "guest=7"), ("etag", "\"shell\"")], Html(shell))))
        .route("/app.js", script(app))
        .route("/api", api);
    let site = Site::serve(routes).await;
    let rendered = render(&site, "/old", &[]).await.unwrap();
    let html = html(&rendered);
    assert!(html.contains("The visa fee is 60 € for guest=7"), "{html}");
    assert!(!["<script", "Enable JavaScript", "windows-1252"].iter().any(|left_out| html.contains(left_out)), "{html}");
    assert_eq!(rendered.page.final_url.as_str(), site.url("/fees"));
    let headers = ["content-type", "etag", "set-cookie"].map(|name| rendered.page.header(name));
    assert_eq!(headers, [Some("text/html; charset=utf-8"), None, None]);
    assert!(site.header("/api", "user-agent").unwrap().contains("LegalWatchDog"));
    assert_eq!(size_of(&rendered.screenshot), (1280, 900));
}

#[tokio::test]
async fn shadow_roots_frames_and_workers_give_their_text_and_a_long_page_a_bounded_picture() {
    let body =
        "<div id=card>60 EUR</div><iframe src=/inner/frame></iframe><p id=out></p><div style='height: 50000px'></div>
        <script>
          card.attachShadow({mode: 'open'}).innerHTML = '<p>The fee is <slot></slot>.</p>';
          new Worker('/worker.js').onmessage = (message) => out.textContent = message.data;
        </script>";
    let routes = Router::new()
        .route("/fees", page(body))
        .route("/inner/frame", page("<a href=form.pdf>Within 30 days</a>"))
        .route("/worker.js", script("fetch('/rate').then(r => r.text()).then(postMessage)"))
        .route("/rate", get(async || "The rate is 4%"));
    let site = Site::serve(routes).await;
    let rendered = render(&site, "/fees", &[]).await.unwrap();
    for text in ["The fee is <slot>60 EUR</slot>.", "Within 30 days", &site.url("/inner/form.pdf"), "The rate is 4%"] {
        assert!(html(&rendered).contains(text), "{text}: {}", html(&rendered));
    }
    assert_eq!(size_of(&rendered.screenshot), (1280, 6000));
}

#[tokio::test]
async fn what_is_not_the_page_fails_as_it_does_without_a_browser() {
    let routes = Router::new()
        .route("/robots.txt", get(async || "User-agent: *\nDisallow: /private"))
        .route("/", page(""))
        .route("/private", page(""))
        .route("/to-private", page("<script>location = '/private'</script>"))
        .route("/withdrawn", page("<script>history.replaceState(null, '', '/')</script>"))
        .route("/loop", redirect("/loop"))
        .route("/file", get(async || ([("content-type", "application/pdf")], "%PDF-1.7")))
        .route("/half", page("<script>fetch('/api')</script>"))
        .route("/api", get(async || StatusCode::BAD_GATEWAY));
    let site = Site::serve(routes).await;
    for (path, kind, words) in [
        ("/gone", FailureKind::NotFound, "HTTP 404"),
        ("/private", FailureKind::Robots, "robots.txt"),
        ("/to-private", FailureKind::Robots, "robots.txt"),
        ("/withdrawn", FailureKind::HomePage, "home page"),
        ("/loop", FailureKind::Redirects, "loop"),
        ("/file", FailureKind::Unexpected, "not to a web page"),
        ("/half", FailureKind::ServerError, "A part of the page (/api)"),
    ] {
        let failure = render(&site, path, &[]).await.unwrap_err();
        assert!(failure.kind == kind && failure.reason.contains(words), "{path}: {failure:?}");
    }
    assert!(render(&site, "/half", &[wait_for("p")]).await.is_ok());
    assert!(!site.was_asked("/private"));
    assert!(browser().render(&Visit { respect_robots: false, ..site.visit("/private") }, &[]).await.is_ok());
}

#[tokio::test]
async fn a_page_that_never_rests_is_taken_as_it_is() {
    let body = "<p id=clock></p><script>setInterval(() => clock.textContent += '.', 50); fetch('/poll')</script>";
    let site =
        Site::serve(Router::new().route("/fees", page(body)).route("/poll", get(std::future::pending::<()>))).await;
    let browser = browser().with_timing(Timing { settle: Duration::from_secs(1), ..Timing::default() });
    assert!(html(&browser.render(&site.visit("/fees"), &[]).await.unwrap()).contains("..."));
}
