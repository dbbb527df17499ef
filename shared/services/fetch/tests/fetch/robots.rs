use std::time::Duration;

use axum::Router;
use axum::http::StatusCode;
use axum::routing::{MethodRouter, get};
use lwd_fetch::{FailureKind, Limits, Visit};

use crate::site::{Site, fetcher, page, page_by, redirect, text, visit};

const CLOSED: &str = "User-agent: *\nDisallow: /private\n";

async fn site_with(robots: MethodRouter) -> Site {
    let routes = Router::new().route("/robots.txt", robots).route("/rules.txt", text(CLOSED));
    Site::serve(routes.route("/moved", redirect("/private")).fallback(async || "A page")).await
}

#[tokio::test]
async fn a_forbidden_page_is_not_asked_for_unless_the_source_overrides() {
    let site = site_with(text(CLOSED)).await;
    for path in ["/private", "/moved"] {
        let failure = page(&site.url(path)).await.unwrap_err();
        assert_eq!((failure.kind, failure.is_passing()), (FailureKind::Robots, false));
    }
    assert!(!site.paths().contains(&"/private".to_owned()));
    assert!(page_by(&fetcher(), &Visit { respect_robots: false, ..visit(&site.url("/private")) }).await.is_ok());
}

#[tokio::test]
async fn rules_are_matched_as_the_standard_says() {
    for (rules, path, allowed) in [
        ("User-agent: *\nDisallow: /\n\nUser-agent: legalwatchdog\nAllow: /", "/fees", true),
        ("User-agent: *\nAllow: /\n\nUser-agent: LegalWatchDog\nDisallow: /fees", "/fees", false),
        ("User-agent: OtherBot\nDisallow: /", "/fees", true),
        ("User-agent: *\nDisallow: /law\nAllow: /law/fees", "/law/fees", true),
        ("User-agent: *\nDisallow: /*.pdf$", "/law/fees.pdf#page=2", false),
        ("User-agent: *\nDisallow: /*?print", "/fees?print=1", false),
        ("User-agent: *\nDisallow:", "/fees", true),
        ("\u{feff}user-agent: *\r\ndisallow: /gebühren # fees\r\n", "/gebühren", false),
        ("<!doctype html><title>Welcome</title>", "/fees", true),
    ] {
        assert_eq!(page(&site_with(text(rules)).await.url(path)).await.is_ok(), allowed, "{rules}");
    }
}

#[tokio::test]
async fn a_missing_file_allows_and_a_failing_one_postpones() {
    for status in [StatusCode::NOT_FOUND, StatusCode::FORBIDDEN] {
        assert!(page(&site_with(get(async move || status)).await.url("/fees")).await.is_ok());
    }
    let site = site_with(get(async || (StatusCode::SERVICE_UNAVAILABLE, [("retry-after", "30")]))).await;
    let fetcher = fetcher();
    for _ in 0..2 {
        let failure = page_by(&fetcher, &visit(&site.url("/fees"))).await.unwrap_err();
        assert_eq!((failure.is_passing(), failure.retry_after), (true, Some(Duration::from_secs(30))));
        assert!(failure.reason.contains("robots.txt") && failure.reason.contains("503"), "{failure}");
    }
    assert_eq!(site.paths(), ["/robots.txt"; 2]);
}

#[tokio::test]
async fn the_file_may_redirect_or_be_huge() {
    let huge = get(async || CLOSED.to_owned() + &"# padding\n".repeat(200_000));
    for robots in [redirect("/rules.txt"), huge] {
        assert_eq!(page(&site_with(robots).await.url("/private")).await.unwrap_err().kind, FailureKind::Robots);
    }
    assert!(page(&site_with(redirect("/robots.txt")).await.url("/private")).await.is_ok());
}

#[tokio::test]
async fn the_file_is_remembered_for_a_while() {
    for (robots_age, reads) in [(Duration::from_secs(3600), 1), (Duration::ZERO, 2)] {
        let site = site_with(text(CLOSED)).await;
        let fetcher = fetcher().with_limits(Limits { robots_age, ..Limits::default() });
        for path in ["/fees", "/forms"] {
            page_by(&fetcher.clone(), &visit(&site.url(path))).await.unwrap();
        }
        assert_eq!(site.paths().iter().filter(|path| *path == "/robots.txt").count(), reads);
    }
}

#[tokio::test]
async fn a_crawl_delay_is_given_once_and_is_at_most_half_a_minute() {
    for (rules, millis) in [
        ("User-agent: *\nCrawl-delay: 0.5", 500),
        ("User-agent: *\nCrawl-delay: 20\n\nUser-agent: LegalWatchDog\nCrawl-delay: 2", 2_000),
        ("User-agent: *\nCrawl-delay: 86400", 30_000),
        ("User-agent: OtherBot\nCrawl-delay: 10", 0),
        ("User-agent: *\nCrawl-delay: -3", 0),
    ] {
        let (site, fetcher) = (site_with(text(rules)).await, fetcher());
        for delays in [vec![(visit(&site.url("/")).url, Duration::from_millis(millis))], Vec::new()] {
            page_by(&fetcher, &visit(&site.url("/fees"))).await.unwrap();
            assert_eq!(fetcher.new_crawl_delays(), delays, "{rules}");
        }
    }
}
