use axum::Router;
use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Redirect};
use axum::routing::get;
use lwd_fetch::{FailureKind, Visit, check_landing};

use crate::site::{Site, fetcher, page, page_by, redirect, text, visit};

#[tokio::test]
async fn ten_redirects_are_followed_and_no_more() {
    let countdown = get(async |Path(left): Path<u32>| match left {
        0 => "arrived".into_response(),
        _ => Redirect::permanent(&(left - 1).to_string()).into_response(),
    });
    let site = Site::serve(Router::new().route("/hops/{left}", countdown)).await;
    assert_eq!(page(&site.url("/hops/10")).await.unwrap().final_url.as_str(), site.url("/hops/0"));
    assert_eq!(page(&site.url("/hops/11")).await.unwrap_err().kind, FailureKind::Redirects);
}

#[tokio::test]
async fn a_loop_is_named() {
    let site = Site::serve(Router::new().route("/a", redirect("/b")).route("/b", redirect("/a"))).await;
    assert!(page(&site.url("/a")).await.unwrap_err().reason.contains("loop"));
    assert_eq!(site.paths(), ["/robots.txt", "/a", "/b"]);
}

#[tokio::test]
async fn cookies_last_for_one_chain() {
    let gate = get(async |headers: HeaderMap| match headers.get("cookie") {
        Some(cookie) if cookie.to_str().unwrap().contains("seen=1") => "The fees".into_response(),
        _ => (StatusCode::FOUND, [("set-cookie", "seen=1; Path=/; HttpOnly"), ("location", "/fees")]).into_response(),
    });
    let site = Site::serve(Router::new().route("/fees", gate)).await;
    let fetcher = fetcher();
    let visit = Visit { headers: vec![("Cookie".into(), "mine=2; seen=0".into())], ..visit(&site.url("/fees")) };
    for _ in 0..2 {
        assert_eq!(page_by(&fetcher, &visit).await.unwrap().bytes, "The fees");
    }
    assert_eq!(site.paths(), ["/robots.txt", "/fees", "/fees", "/fees", "/fees"]);
    assert_eq!(site.header("/fees", "cookie").unwrap(), "mine=2; seen=1");
}

#[tokio::test]
async fn a_cookie_goes_only_where_it_belongs() {
    let target = Site::serve(Router::new().route("/fees/list", text("The fees"))).await;
    for (cookie, host, sent) in [
        ("a=1", "www.gov.example", true),
        ("a=1", "other.gov.example", false),
        ("a=1; Domain=.gov.example", "other.gov.example", true),
        ("a=1; Domain=gov.example", "notgov.example", false),
        ("a=1; Domain=elsewhere.example", "elsewhere.example", false),
        ("a=1; Domain=example", "elsewhere.example", false),
        ("a=1; Path=/fees", "www.gov.example", true),
        ("a=1; Path=/fee", "www.gov.example", false),
        ("a=1; Secure", "www.gov.example", false),
        ("a=1; Max-Age=0", "www.gov.example", false),
        ("a=1; expires=Thu, 01-Jan-1970 00:00:01 GMT", "www.gov.example", false),
    ] {
        let headers =
            [("set-cookie", cookie.to_owned()), ("location", format!("http://{host}:{}/fees/list", target.port))];
        let site = Site::serve(Router::new().route("/go", get(async move || (StatusCode::FOUND, headers)))).await;
        page(&format!("http://www.gov.example:{}/go", site.port)).await.unwrap();
        assert_eq!(target.header("/fees/list", "cookie").is_some(), sent, "{cookie} to {host}");
    }
}

#[tokio::test]
async fn secrets_stay_with_their_origin() {
    let other = Site::serve(Router::new().route("/file", text("The fees"))).await;
    let site = Site::serve(Router::new().route("/a", redirect("/b")).route("/b", redirect(other.url("/file")))).await;
    let headers = vec![("X-Api-Key".into(), "k".into()), ("Cookie".into(), "s=1".into())];
    let visit = Visit { headers, basic_auth: Some(("ann".into(), "pw".into())), ..visit(&site.url("/a")) };
    page_by(&fetcher(), &visit).await.unwrap();
    for (name, value) in [("x-api-key", "k"), ("cookie", "s=1"), ("authorization", "Basic YW5uOnB3")] {
        assert_eq!(site.header("/b", name).as_deref(), Some(value));
        assert_eq!((other.header("/file", name), other.header("/robots.txt", name)), (None, None));
    }
}

#[tokio::test]
async fn a_deep_link_that_lands_on_the_home_page_fails() {
    let site = Site::serve(Router::new().route("/visas/fees", redirect("/")).route("/", text("Welcome"))).await;
    let failure = page(&site.url("/visas/fees")).await.unwrap_err();
    assert_eq!((failure.kind, failure.is_passing()), (FailureKind::HomePage, false));
    assert!(page(&site.url("/")).await.is_ok());
}

#[test]
fn a_home_page_is_told_from_a_move() {
    let base: url::Url = "https://gov.example/".parse().unwrap();
    for (asked, landed, lost) in [
        ("/visas/fees", "/en-GB/", true),
        ("/visas/fees", "/de/Home/index.html", true),
        ("/visas/fees", "/Default.aspx?aspxerrorpath=/visas/fees", true),
        ("/visas/fees", "https://new-ministry.example/", true),
        ("/?p=123", "/", true),
        ("/visas/fees", "/travel/fees", false),
        ("/visas/fees", "/?page=fees", false),
        ("/visas/fees", "/#/visas/fees", false),
        ("/privacy-policy", "https://privacy.gov.example/", false),
        ("/", "/en/", false),
        ("/index.php?utm_source=mail", "/", false),
    ] {
        let landing = check_landing(&base.join(asked).unwrap(), &base.join(landed).unwrap());
        assert_eq!(landing.is_err(), lost, "{asked} to {landed}");
    }
}
