//! Sources on servers with habits of their own.

use std::time::{Duration, Instant};

use lwd_tests::{Reply, fee_page, text};
use serde_json::json;

use crate::{start, watch_fees};

#[tokio::test]
async fn a_document_that_is_being_prepared_is_asked_for_again_and_is_never_a_change() {
    let (_deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;
    site.once("/fees", Reply::status(202));
    source.expect("unchanged").await;
    site.serve("/fees", Reply::status(202));
    assert!(text(&source.expect("failed").await["reason"]).contains("still preparing"));
    assert_eq!((site.visits("/fees").len(), source.revisions().await.len()), (6, 1));
}

#[tokio::test]
async fn a_register_is_asked_by_post_with_a_form_or_json() {
    let (_deployment, team, site) = start().await;
    let serve = |fee: u32| {
        site.respond("/search", move |visit| match (visit.headers.get("content-type"), visit.body.as_str()) {
            (Some(kind), "q=Geb%C3%BChr+%26+tax&year=") if kind == "application/x-www-form-urlencoded" => {
                fee_page(fee).into()
            }
            (Some(kind), "{\"q\": 1}") if kind == "application/json" => fee_page(fee).into(),
            _ => Reply::status(405),
        })
    };
    let form = json!({ "kind": "form", "fields": [{ "name": "q", "value": "Gebühr & tax" }, { "name": "year", "value": "" }] });
    let settings = json!({ "url": serve(60), "post": form });
    let preview = team.job("/previews", &team.post("/previews", settings.clone()).await).await;
    assert!(preview["result"]["facts"].to_string().contains("60 EUR"), "{preview}");

    let source = team.watch(settings).await;
    let shown =
        json!({ "kind": "form", "fields": [{ "name": "q", "value": "••••" }, { "name": "year", "value": "" }] });
    assert_eq!(source.edit(json!({ "name": "Register" })).await.is(200)["post"], shown);
    assert_eq!(source.edit(json!({ "post": shown })).await.is(200)["health"]["checking"], false);
    source.edit(json!({ "url": site.url("/search").replace("127.0.0.1", "localhost") })).await.refuses("post.fields");
    serve(80);
    assert!(text(&source.expect("changed").await["reason"]).contains("60 EUR → 80 EUR"));

    for (field, bad) in [
        ("post.body", json!({ "kind": "json", "body": "{\"q\": " })),
        ("post.body", json!({ "kind": "json", "body": json!("a".repeat(17_000)).to_string() })),
        ("post.body", json!({ "kind": "json", "body": "••••" })),
        ("post.fields", json!({ "kind": "form", "fields": [{ "name": "q", "value": "•••• and more" }] })),
        ("post.fields", json!({ "kind": "form", "fields": [{ "name": "other", "value": "••••" }] })),
        ("post.fields", json!({ "kind": "form", "fields": [{ "name": " ", "value": "1" }] })),
    ] {
        source.edit(json!({ "post": bad })).await.refuses(field);
    }
    source.edit(json!({ "post": { "kind": "json", "body": "{\"q\": 1}" } })).await.is(200);
    assert_ne!(source.nth_check(3).await["outcome"], "failed");
    assert_eq!(site.visits("/search").last().unwrap().body, "{\"q\": 1}");
    source.edit(json!({ "post": null })).await.is(200);
    assert!(text(&source.nth_check(4).await["reason"]).contains("needs a POST"));
}

#[tokio::test]
async fn a_crawl_delay_spaces_the_visits_of_every_source_on_the_host() {
    let (_deployment, team, site) = start().await;
    site.serve("/robots.txt", Reply::of("text/plain", "User-agent: *\nCrawl-delay: 2.5"));
    let started = Instant::now();
    let first = watch_fees(&team, &site).await;
    team.watch(json!({ "url": site.serve("/other", fee_page(5)), "respect_robots": false })).await;
    first.expect("unchanged").await;
    // Only lower bounds: a slow machine can make a visit later, and never earlier.
    assert!(site.visits("/other")[0].at - started >= Duration::from_millis(2490));
    assert!(site.visits("/fees")[1].at - started >= Duration::from_millis(4990));
}

#[tokio::test]
async fn a_preview_offers_the_structured_versions_that_a_page_names() {
    let (_deployment, team, site) = start().await;
    let links = "<link rel='alternate' type='application/rss+xml' title='New  rules' href='feed.rss'>\
        <link rel='alternate' type='application/xml' href='/act/data.xml'>\
        <link rel='alternate' hreflang='cy' href='/cy/act'><link rel='alternate' type='text/xml+oembed' href='/embed'>\
        <link rel='sitemap' type='application/xml' href='/sitemap.xml'>\
        <link rel='alternate' type='text/xml' href='javascript:alert(1)'></head>";
    let header = "</style.css>; rel=preload, <data.akn>; title=\"Act, as amended; XML\"; rel=\"Alternate nofollow\"; \
        type=\"application/akn+xml\", </act/data.xml>; rel=alternate; type=application/xml";
    let url = site.serve("/act/1", Reply::from(fee_page(60).replace("</head>", links)).header("link", header));
    let preview = team.job("/previews", &team.post("/previews", json!({ "url": url })).await).await;
    assert_eq!(
        preview["result"]["document"]["alternates"],
        json!([
            { "kind": "akoma_ntoso", "url": site.url("/act/data.akn"), "title": "Act, as amended; XML" },
            { "kind": "feed", "url": site.url("/act/feed.rss"), "title": "New rules" },
            { "kind": "xml", "url": site.url("/act/data.xml"), "title": null },
        ])
    );
}
