//! A source is what a visitor sees at its address: the page that it leads to, with its frames.

use lwd_tests::{Reply, Site, array, bundle::Bundle, fee_page, page, text, tickets::Ticket};
use serde_json::json;

use crate::start;

const PDFS: [&[u8]; 2] = [
    include_bytes!("../../shared/text/tests/official-cases/struck-out-in-a-pdf/before.pdf"),
    include_bytes!("../../shared/text/tests/official-cases/struck-out-in-a-pdf/after.pdf"),
];

fn table(fee: u32) -> String {
    format!("<html><body><p>The visa fee is {fee} EUR.</p></body></html>")
}

/// It answers 304 whenever it is asked whether it has changed.
fn serve_unchanging(site: &Site, path: &str, reply: Reply) -> String {
    site.respond(path, move |visit| match visit.headers.contains_key("if-none-match") {
        true => Reply::status(304),
        false => reply.clone().header("etag", "\"same\""),
    })
}

#[tokio::test]
async fn a_stub_is_followed_like_a_redirect() {
    let (_deployment, team, site) = start().await;
    let stub = |head: &str| Reply::from(format!("<html><head>{head}</head><body><p>We have moved.</p></body></html>"));
    let stubs = [
        stub("<meta http-equiv='Refresh' content='3; URL=/fees'>"),
        stub("<script>window.location.replace('/fees');</script>"),
        stub("").header("refresh", "0;url=/fees"),
    ];
    let mut sources = Vec::new();
    for (number, stub) in stubs.into_iter().enumerate() {
        sources.push(team.watch(json!({ "url": serve_unchanging(&site, &format!("/old/{number}"), stub) })).await);
    }
    sources[0].expect("unchanged").await;
    site.serve("/fees", fee_page(80));
    for source in &sources {
        let check = source.expect("changed").await;
        assert!(text(&check["reason"]).contains("60 EUR → 80 EUR"), "{check}");
        assert_eq!(check["snapshot"]["final_url"], site.url("/fees"));
    }

    site.serve("/", fee_page(1));
    for (target, cause) in [("/", "home page"), ("/gone", "HTTP 404"), ("/old/0", "from page to page")] {
        site.serve("/fees", stub(&format!("<meta http-equiv=refresh content='0;url={target}'>")));
        assert!(text(&sources[0].expect("failed").await["reason"]).contains(cause), "{target}");
    }
}

#[tokio::test]
async fn a_change_in_a_frame_is_told_though_the_page_around_it_is_the_same() {
    let (_deployment, team, site) = start().await;
    let other = Site::start().await;
    let framed = other.serve("/table", table(60));
    let pages = [
        page(&format!("<iframe src='{framed}'></iframe><iframe src='/ads/top' width=728 height=90></iframe>"), ""),
        page(&format!("<object data='{framed}'>Your browser shows no objects.</object>"), ""),
        page(&format!("<embed src='{framed}'>"), ""),
        format!("<html><frameset cols='20%,*'><frame src='/menu'><frame src='{framed}'></frameset></html>"),
    ];
    site.serve("/menu", "<html><body><a href='/'>Home</a></body></html>".to_owned());
    let (mut sources, headers) = (Vec::new(), json!([{ "name": "X-Key", "value": "open-sesame" }]));
    for (number, page) in pages.into_iter().enumerate() {
        let url = serve_unchanging(&site, &format!("/page/{number}"), page.into());
        sources.push(team.watch(json!({ "url": url, "headers": headers })).await);
    }
    sources[0].expect("unchanged").await;
    other.serve("/table", table(80));
    for source in &sources {
        assert!(text(&source.expect("changed").await["reason"]).contains("60 EUR → 80 EUR"));
    }
    assert!(site.visits("/ads/top").is_empty() && site.visits("/menu")[0].headers.contains_key("x-key"));
    assert!(other.visits("/table").iter().all(|visit| !visit.headers.contains_key("x-key")));

    let preview = team.job("/previews", &team.post("/previews", json!({ "url": site.url("/page/0") })).await).await;
    assert_eq!(preview["result"]["facts"][0]["value"], "80 EUR", "{preview}");
}

#[tokio::test]
async fn a_framed_pdf_is_read_and_the_evidence_holds_each_part_as_it_was_served() {
    let (_deployment, team, site) = start().await;
    let outer = page("<iframe src='/order.pdf#page=1'></iframe>", "");
    site.serve("/order.pdf", Reply::of("application/pdf", PDFS[0]));
    let source = team.watch(json!({ "url": site.serve("/order", outer.clone()) })).await;
    site.serve("/order.pdf", Reply::of("application/pdf", PDFS[1]));
    let check = source.expect("changed").await;
    assert!(!text(&check["reason"]).contains("hash"), "{check}");
    assert_eq!(check["snapshot"]["frames"], json!([site.url("/order.pdf")]));

    let ticket = Ticket::open(&team, text(&check["revision_id"])).await;
    let bundle = Bundle::at(&team, &ticket.path("/evidence")).await;
    assert_eq!(bundle.manifest()["after"]["capture"], "framed");
    for (file, pdf) in ["snapshots/before.warc", "snapshots/after.warc"].into_iter().zip(PDFS) {
        let holds = |part: &[u8]| bundle.files[file].windows(part.len()).any(|window| window == part);
        assert!(holds(outer.as_bytes()) && holds(pdf), "{file}");
    }
}

#[tokio::test]
async fn a_frame_that_cannot_be_had_fails_the_check() {
    let (_deployment, team, site) = start().await;
    site.serve("/table", table(60));
    let source = team.watch(json!({ "url": site.serve("/page", page("<iframe src=/table></iframe>", "")) })).await;
    let soft = "<html><title>Page not found</title><h1>Page not found</h1></html>".to_owned();
    for reply in [Reply::status(404), Reply::status(403), soft.into(), "<html></html>".to_owned().into()] {
        site.serve("/table", reply);
        assert!(text(&source.expect("failed").await["reason"]).contains("A frame of the page"));
    }
    site.serve("/page", page("<iframe src=/table-2027></iframe>", ""));
    source.expect("failed").await;
    site.serve("/table-2027", table(80));
    assert!(text(&source.expect("changed").await["reason"]).contains("60 EUR → 80 EUR"));
}

#[tokio::test]
async fn a_frame_that_was_never_read_is_named_and_is_no_change_once_it_can_be() {
    let (_deployment, team, site) = start().await;
    let outer = |days: u32| page(&format!("<p>We decide within {days} days.</p><iframe src=/table></iframe>"), "");
    let source = team.watch(json!({ "url": site.serve("/page", outer(15)) })).await;
    assert!(text(&source.read().await["unread"][0]).contains(&site.url("/table")));
    assert!(text(&source.expect("failed").await["reason"]).contains("The rest of the page has not changed"));

    // What changes at the same moment in the rest of the page is still told.
    site.serve("/table", table(60));
    site.serve("/page", outer(30));
    let told = source.expect("changed").await;
    assert!(text(&told["reason"]).contains("15 days → 30 days") && !text(&told["reason"]).contains("60"), "{told}");
    source.expect("baseline").await;
    assert!(array(&source.read().await["unread"]).is_empty());
    site.serve("/table", table(80));
    assert!(text(&source.expect("changed").await["reason"]).contains("60 EUR → 80 EUR"));
}

#[tokio::test]
async fn a_frame_obeys_robots_txt() {
    let (_deployment, team, site) = start().await;
    let other = Site::with_fees().await;
    other.serve("/robots.txt", Reply::of("text/plain", "User-agent: *\nDisallow: /"));
    let outer = page(&format!("<iframe src='{}'></iframe>", other.url("/fees")), "");
    let source = team.watch(json!({ "url": site.serve("/page", outer) })).await;
    assert!(text(&source.read().await["unread"][0]).contains("robots.txt") && other.visits("/fees").is_empty());
}
