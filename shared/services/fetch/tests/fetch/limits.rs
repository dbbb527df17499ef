use std::io::Write;
use std::time::Duration;

use axum::Router;
use axum::body::Body;
use axum::routing::get;
use flate2::Compression;
use flate2::write::GzEncoder;
use futures::stream;
use lwd_fetch::{FailureKind, Limits};

use crate::site::{Site, fetcher, page, page_by, visit};

const LIMIT: usize = 50 * 1024 * 1024;

async fn gzipped_zeros(length: usize) -> Site {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&vec![0; length]).unwrap();
    let body = encoder.finish().unwrap();
    Site::serve(Router::new().route("/file", get(async move || ([("content-encoding", "gzip")], body)))).await
}

#[tokio::test]
async fn the_size_limit_counts_decompressed_bytes() {
    let site = gzipped_zeros(LIMIT).await;
    let at_limit = page(&site.url("/file")).await.unwrap();
    assert_eq!((at_limit.bytes.len(), at_limit.header("content-encoding")), (LIMIT, None));
    assert!(site.header("/file", "accept-encoding").unwrap().contains("gzip"));

    let failure = page(&gzipped_zeros(LIMIT + 1).await.url("/file")).await.unwrap_err();
    assert_eq!((failure.kind, failure.is_passing()), (FailureKind::TooLarge, false));
    assert!(failure.reason.contains("50 MB"), "{failure}");
}

#[tokio::test]
async fn an_announced_or_endless_excess_is_refused() {
    let announced = Site::raw(b"HTTP/1.1 200 OK\r\nContent-Length: 9000000000\r\n\r\n").await;
    let endless = get(async || Body::from_stream(stream::repeat_with(|| Ok::<_, String>(vec![b'a'; 65536]))));
    let endless = Site::serve(Router::new().route("/file", endless)).await;
    for site in [announced, endless] {
        let visit = lwd_fetch::Visit { respect_robots: false, ..visit(&site.url("/file")) };
        assert_eq!(page_by(&fetcher(), &visit).await.unwrap_err().kind, FailureKind::TooLarge);
    }
}

#[tokio::test]
async fn silence_and_a_slow_drip_both_time_out() {
    let drops = || {
        stream::unfold((), async |()| Some((Ok::<_, String>("a"), tokio::time::sleep(Duration::from_millis(20)).await)))
    };
    let routes = Router::new().route("/silent", get(std::future::pending::<()>));
    let site = Site::serve(routes.route("/drip", get(async move || Body::from_stream(drops())))).await;
    let fetcher = fetcher().with_limits(Limits { time: Duration::from_millis(500), ..Limits::default() });
    for path in ["/silent", "/drip"] {
        let failure = page_by(&fetcher, &visit(&site.url(path))).await.unwrap_err();
        assert_eq!((failure.kind, failure.is_passing()), (FailureKind::TimedOut, true), "{path}");
    }
}
