use lwd_tests::{Reply, Site, Source, array, each, regulator::sitemap, text};
use serde_json::json;

use crate::start;

/// Serves a page with this heading, which links to those paths.
fn publish(site: &Site, path: &str, title: &str, links: &[impl AsRef<str>]) -> String {
    let links = String::from_iter(links.iter().map(|to| format!("<p>See <a href='{}'>this</a> too.</p>", to.as_ref())));
    let main = format!("<h1>{title}</h1><p>What firms should know about {title}.</p>{links}");
    site.serve(path, format!("<html><head><title>{title}</title></head><body><main>{main}</main></body></html>"))
}

const NONE: &[&str] = &[];

/// Checks now, and gives what is reported.
async fn news(source: &Source) -> Vec<String> {
    let check = source.check_now().await;
    assert_ne!(check["outcome"], "failed", "{check}");
    if check["outcome"] != "changed" {
        return Vec::new();
    }
    let latest = format!("/revisions/{}", text(&source.read().await["latest_revision_id"]));
    let revision = source.client.get(&latest).await.is(200);
    let told = array(&revision["changes"]).iter();
    let mut told: Vec<_> = told.map(|it| format!("{} {}", text(&it["effect"]), text(&it["unit"]["title"]))).collect();
    told.sort();
    told
}

#[tokio::test]
async fn a_page_is_published_when_it_is_new_and_withdrawn_only_when_the_site_says_so() {
    let (_deployment, team, site) = start().await;
    let url = publish(&site, "/guidance/", "Guidance", &["banks", "funds", "soon", "/fees", "/guidance-old"]);
    publish(&site, "/guidance/banks", "Banks", &["banks/capital"]);
    publish(&site, "/guidance/banks/capital", "Capital", NONE);
    publish(&site, "/guidance/funds", "Funds", NONE);
    site.serve("/sitemap.xml", sitemap(&site, &["/guidance/banks", "/fees"]));
    let source = team.watch(json!({ "url": url, "watch_section": true })).await;
    let entries = source.client.list(&source.path("/entries")).await;
    assert_eq!(each(&entries, "title"), ["Capital", "Funds", "Banks", "Guidance"]);
    source.expect("unchanged").await;

    publish(&site, "/guidance/banks", "Banks, revised", &["banks/capital", "banks/liquidity"]);
    publish(&site, "/guidance/banks/liquidity", "Liquidity", NONE);
    publish(&site, "/guidance/unlinked", "Crypto-assets", NONE);
    publish(&site, "/guidance/soon", "Outsourcing", NONE);
    site.serve("/sitemap.xml", sitemap(&site, &["/guidance/banks", "/guidance/unlinked", "/fees", "/elsewhere"]));
    assert_eq!(news(&source).await, ["published Crypto-assets", "published Liquidity", "published Outsourcing"]);

    // A later page of the list, another address of a page, a link that is gone and a fault.
    publish(&site, "/guidance/", "Guidance", &["banks", "?page=2", "index.html", "moved"]);
    site.serve("/guidance/moved", Reply::status(301).header("location", "/guidance/funds"));
    site.once("/guidance/banks", Reply::status(503));
    site.once("/sitemap.xml", Reply::status(503));
    assert_eq!(news(&source).await, NONE);
    assert!(text(&source.checks().await.last().unwrap()["reason"]).contains("did not reach: 1."));
    assert_eq!(news(&source).await, NONE);

    site.serve("/guidance/banks/capital", Reply::status(410));
    assert_eq!(news(&source).await, ["withdrawn Capital"]);
    assert!(site.visits("/fees").is_empty() && site.visits("/guidance-old").is_empty());
}

#[tokio::test]
async fn pages_that_a_fault_or_the_budget_hid_at_first_are_not_new() {
    let (_deployment, team, site) = start().await;
    let mut links: Vec<_> = (0..130).map(|number| format!("/guidance/topic-{number}")).collect();
    links.iter().for_each(|path| _ = publish(&site, path, &path[10..], NONE));
    publish(&site, "/guidance/topic-0", "Down at first", &["behind-a-fault"]);
    publish(&site, "/guidance/topic-129", "Out of reach at first", &["beyond-the-budget"]);
    for name in ["behind-a-fault", "beyond-the-budget", "only-mapped", "fresh"] {
        publish(&site, &format!("/guidance/{name}"), name, NONE);
    }
    site.serve("/sitemap.xml", sitemap(&site, &["/guidance/only-mapped"]));
    site.once("/sitemap.xml", Reply::status(503));
    site.once("/guidance/topic-0", Reply::status(503));
    let source =
        team.watch(json!({ "url": publish(&site, "/guidance", "Guidance", &links), "watch_section": true })).await;
    assert_eq!(links.iter().map(|path| site.visits(path).len()).sum::<usize>(), 99, "the sitemap was the hundredth");

    links.push("/guidance/fresh".to_owned());
    publish(&site, "/guidance", "Guidance", &links);
    assert_eq!(news(&source).await, ["published fresh"]);
    assert_eq!(source.client.list(&source.path("/entries")).await.len(), 135);
    site.serve("/guidance/topic-100", Reply::status(404));
    assert_eq!([news(&source).await, news(&source).await].concat(), ["withdrawn topic-100"]);
}

#[tokio::test]
async fn turning_the_setting_on_or_off_is_no_change_and_too_large_a_section_is_refused() {
    let (_deployment, team, site) = start().await;
    publish(&site, "/guidance/banks", "Banks", NONE);
    let source = team.watch(json!({ "url": publish(&site, "/guidance/", "Guidance", &["banks"]) })).await;
    for (number, is_on) in [(2, true), (3, false), (4, true)] {
        assert_eq!(source.edit(json!({ "watch_section": is_on })).await.is(200)["watch_section"], is_on);
        assert_eq!(source.nth_check(number).await["outcome"], "baseline");
    }
    let many: Vec<_> = (0..5_001).map(|number| format!("/guidance/{number}")).collect();
    site.serve("/sitemap.xml", sitemap(&site, &many));
    assert!(text(&source.expect("failed").await["reason"]).contains("limit of 5,000 pages"));

    let upload = team.upload("fees.txt", b"The fee is 60 EUR.").await;
    let file = json!({ "project_id": team.project, "upload_id": upload, "watch_section": true });
    team.post("/sources", file).await.refuses("watch_section");
}
