//! The documents that a page links to, with every setting at its default.

use lwd_tests::{Reply, Site, Source, Team, array, each, eventually, page, text};
use serde_json::{Value, json};

use crate::start;

const FORMS: &str = "Use form A for a first application. Use form B to renew. Post either to the registry.";

fn fees(fee: u32) -> String {
    format!("Fees for permits. The work permit costs {fee} EUR. It is paid when you apply, by card or by transfer.")
}

fn file(site: &Site, path: &str, words: &str) {
    site.serve(path, Reply::of("text/csv", format!("Notice,Text\nFirst,\"{words}\"\n")));
}

/// Waits until the page has this many documents, all read, and gives them, oldest first.
async fn documents(team: &Team, page: &Source, count: usize) -> Vec<Source> {
    let is_read = |it: &Value| it["health"]["checking"] == false && !it["latest_revision_id"].is_null();
    let all = async || {
        let found = team.list(&format!("/sources?linked_from={}", page.id)).await;
        (found.len() == count && found.iter().all(is_read)).then_some(found)
    };
    let found = eventually("the documents", all).await;
    each(&found, "id").into_iter().map(|id| Source { client: team.client.clone(), id: id.to_owned() }).collect()
}

async fn until(source: &Source, what: &str, holds: impl Fn(&Value) -> bool) -> Value {
    eventually(what, async || Some(source.read().await).filter(|it| it["health"]["checking"] == false && holds(it)))
        .await
}

/// Waits until a document has been read at this address.
async fn settles_at(document: &Source, url: String) {
    until(document, "the document's address", |it| it["url"] == url).await;
}

async fn changes_of(document: &Source) -> Vec<String> {
    let revisions = document.revisions().await;
    revisions.iter().filter_map(|revision| revision["summary"].as_str()).map(str::to_owned).collect()
}

#[tokio::test]
async fn a_file_that_is_replaced_at_its_address_is_told_unless_links_are_not_followed() {
    let (_deployment, team, site) = start().await;
    file(&site, "/fees.csv", &fees(60));
    let url = site.serve("/fees", page("<p>See the <a href='/fees.csv'>table of fees</a> before you apply.</p>", ""));
    let without = team.watch(json!({ "url": url, "follow_links": false })).await;
    let parent = team.watch(json!({ "url": url })).await;
    let document = documents(&team, &parent, 1).await.remove(0);
    file(&site, "/fees.csv", &fees(80));
    assert!(text(&document.expect("changed").await["reason"]).contains("60 EUR → 80 EUR"));
    assert_eq!(each(&team.list("/sources?documents=false").await, "id"), [&without.id, &parent.id]);
    assert_eq!(team.list("/sources").await.len(), 3);

    // A second page that links to it does not have it told twice, and takes over when the first lets go.
    without.edit(json!({ "follow_links": true })).await.is(200);
    until(&without, "the shared document", |it| it["documents"]["watched_elsewhere"] == 1).await;
    assert_eq!(team.list("/sources").await.len(), 3);
    parent.edit(json!({ "follow_links": false })).await.is(200);
    until(&document, "the document to retire", |it| !it["retired_at"].is_null()).await;
    without.expect("unchanged").await;
    documents(&team, &without, 1).await;
}

#[tokio::test]
async fn a_replaced_file_is_known_by_its_row_or_else_by_its_content() {
    let (_deployment, team, site) = start().await;
    let publish = |path: &str, label: &str, fee: u32| {
        file(&site, path, &fees(fee));
        site.serve("/fees", page(&format!("<p><a href='{path}'>{label}</a></p>"), ""))
    };
    let parent = team.watch(json!({ "url": publish("/a.csv", "Fees", 60) })).await;
    let document = documents(&team, &parent, 1).await.remove(0);
    for (path, label, fee) in [("/b.csv", "Fees (CSV, 12 KB)", 80), ("/c.csv", "Tariff of charges", 95)] {
        publish(path, label, fee);
        parent.check_now().await;
        settles_at(&document, site.url(path)).await;
        assert_eq!(documents(&team, &parent, 1).await[0].read().await["name"], label);
    }
    let told = changes_of(&document).await;
    assert!(told.len() == 2 && told[0].contains("60 EUR → 80 EUR") && told[1].contains("80 EUR → 95 EUR"), "{told:?}");

    // Something else altogether is a new document, and the old one's facts are no longer current.
    file(&site, "/forms.csv", FORMS);
    site.serve("/fees", page("<p><a href='/forms.csv'>Application forms</a></p>", ""));
    parent.check_now().await;
    let forms = documents(&team, &parent, 2).await.remove(1);
    assert_eq!((changes_of(&forms).await.len(), changes_of(&document).await.len()), (0, 2));
    let table = team.list(&format!("/projects/{}/facts", team.project)).await;
    assert_eq!(each(&table, "source_id"), [&parent.id, &forms.id]);
}

#[tokio::test]
async fn two_download_links_that_swap_places_change_no_document() {
    let (_deployment, team, site) = start().await;
    let link = |paths: [&str; 2]| {
        let items = paths.map(|path| format!("<li><a href='{path}'>Download</a></li>")).concat();
        site.serve("/fees", page(&format!("<ul>{items}</ul>"), ""))
    };
    let serve = |[fees_at, forms_at]: [&str; 2], fee: u32| {
        file(&site, fees_at, &fees(fee));
        file(&site, forms_at, FORMS);
    };
    serve(["/a.csv", "/b.csv"], 60);
    let parent = team.watch(json!({ "url": link(["/a.csv", "/b.csv"]) })).await;
    let both = documents(&team, &parent, 2).await;
    let settle = async |paths: [&str; 2]| {
        for (document, path) in both.iter().zip(paths) {
            settles_at(document, site.url(path)).await;
        }
    };

    // The links alone; then under new addresses; then the files behind the same links.
    link(["/b.csv", "/a.csv"]);
    assert_eq!(parent.check_now().await["outcome"], "cosmetic");
    serve(["/d.csv", "/c.csv"], 60);
    link(["/c.csv", "/d.csv"]);
    parent.check_now().await;
    settle(["/d.csv", "/c.csv"]).await;
    serve(["/c.csv", "/d.csv"], 60);
    both[0].check_now().await;
    settle(["/c.csv", "/d.csv"]).await;
    assert_eq!([changes_of(&both[0]).await, changes_of(&both[1]).await].concat(), [""; 0]);

    // A change that comes with a swap is told, once and of the right document.
    serve(["/d.csv", "/c.csv"], 80);
    both[1].check_now().await;
    settle(["/d.csv", "/c.csv"]).await;
    let told = [changes_of(&both[0]).await, changes_of(&both[1]).await].concat();
    assert!(told.len() == 1 && told[0].contains("60 EUR → 80 EUR"), "{told:?}");

    // One that becomes a copy of the other has changed.
    file(&site, "/d.csv", FORMS);
    both[0].check_now().await;
    eventually("the copy's change", async || (changes_of(&both[0]).await.len() == 2).then_some(())).await;
    assert_eq!(changes_of(&both[1]).await, [""; 0]);
}

#[tokio::test]
async fn rows_that_swap_their_numbered_addresses_keep_their_documents() {
    let (_deployment, team, site) = start().await;
    let publish = |rows: [(&str, &str); 2]| {
        let row = |(number, (name, words)): (usize, (&str, &str))| {
            file(&site, &format!("/{number}.csv"), words);
            format!("<p>{name}: <a href='/{number}.csv'>Download</a></p>")
        };
        site.serve("/fees", page(&rows.into_iter().enumerate().map(row).collect::<String>(), ""))
    };
    let table = fees(60);
    let rows = [("Table of fees", table.as_str()), ("Application forms", FORMS)];
    let parent = team.watch(json!({ "url": publish(rows) })).await;
    let both = documents(&team, &parent, 2).await;
    assert_eq!(both[0].read().await["name"], "Table of fees: Download");
    publish([rows[1], rows[0]]);
    team.post(&both[0].path("/checks"), json!({})).await.is(202);
    settles_at(&both[0], site.url("/1.csv")).await;
    settles_at(&both[1], site.url("/0.csv")).await;
    assert_eq!([changes_of(&both[0]).await, changes_of(&both[1]).await].concat(), [""; 0]);
}

#[tokio::test]
async fn documents_move_and_pause_with_their_page_and_keep_what_was_set_on_them() {
    let (_deployment, team, site) = start().await;
    file(&site, "/fees.csv", &fees(60));
    file(&site, "/forms.csv", FORMS);
    let links = "<p>See the <a href='/fees.csv'>table of fees</a> and the <a href='/forms.csv'>forms to use</a>.</p>";
    let parent = team.watch(json!({ "url": site.serve("/fees", page(links, "")) })).await;
    let both = documents(&team, &parent, 2).await;
    both[0].edit(json!({ "paused": true, "schedule": "weekly" })).await.is(200);

    let france = team.create("/jurisdictions", json!({ "project_id": team.project, "name": "France" })).await;
    parent.edit(json!({ "jurisdiction_id": france, "paused": true, "schedule": "hourly" })).await.is(200);
    let moved = until(&both[1], "the move", |it| it["jurisdiction_id"] == france).await;
    assert_eq!((&moved["health"]["status"], &moved["schedule_text"]), (&json!("paused"), &json!("Every hour")));
    parent.edit(json!({ "paused": false })).await.is(200);
    assert!(until(&both[1], "the resumption", |it| it["paused"] == false).await["health"]["next_check_at"].is_string());
    let own = both[0].read().await;
    assert_eq!(
        json!([own["jurisdiction_id"], own["paused"], own["schedule_text"]]),
        json!([france, true, "Every week"])
    );
}

#[tokio::test]
async fn a_page_says_how_many_documents_are_beyond_a_limit_and_gains_them_when_there_is_room() {
    let (deployment, team, site) = start().await;
    let id = team.get("/me").await.is(200)["organisation"]["id"].clone();
    deployment.operate(json!({ "action": "limit", "organisation": id, "sources": 3 }));
    let links: Vec<_> = (0..103).map(|at| format!("<a href='/form-{at}.csv'>form {at}</a>")).collect();
    let main =
        format!("<p>Depending on the permit that you need, you must fill in {}.</p>", links.join(", or else the "));
    // Paused, so that the documents are listed and not fetched.
    let parent = team.watch(json!({ "url": site.serve("/fees", page(&main, "")), "paused": true })).await;
    let counts = until(&parent, "the count", |it| it["documents"]["unwatched"] == 101).await["documents"].take();
    assert!(counts["watched"] == 2 && text(&counts["unwatched_reason"]).contains("limit of sources"), "{counts}");
    assert_eq!(team.list("/sources").await.len(), 3);

    deployment.operate(json!({ "action": "limit", "organisation": id, "sources": null }));
    parent.expect("unchanged").await;
    let counts = until(&parent, "the rest", |it| it["documents"]["watched"] == 100).await["documents"].take();
    assert_eq!(counts["unwatched_reason"], "3 linked documents are not watched: a page can have 100.");
}

#[tokio::test]
async fn the_documents_of_a_lists_entries_become_no_sources() {
    let (_deployment, team, site) = start().await;
    file(&site, "/rules.csv", FORMS);
    let entry = |day| {
        format!(
            "<li><a href='/decision-{day}.pdf'>Decision on the appeal in case {day}</a> <time>{day} March 2026</time></li>"
        )
    };
    let list: String = [20, 14, 9, 3].map(entry).concat();
    let main = format!("<p>Read the <a href='/rules.csv'>rules of procedure</a> first.</p><ul>{list}</ul>");
    let parent = team.watch(json!({ "url": site.serve("/fees", page(&main, "")) })).await;
    assert_eq!(array(&team.get(&parent.path("/entries")).await.is(200)["items"]).len(), 4);
    until(&parent, "the count", |it| it["documents"]["watched"] == 1).await;
    assert_eq!(documents(&team, &parent, 1).await[0].read().await["name"], "rules of procedure");
}

#[tokio::test]
async fn a_site_that_is_down_is_announced_by_its_page_alone() {
    let (_deployment, team, site) = start().await;
    let (parent, document) = team.follow_a_document(&site).await;
    for path in ["/links", "/table.csv"] {
        site.serve(path, Reply::status(404));
    }
    for _ in 0..3 {
        parent.expect("failed").await;
        document.expect("failed").await;
    }
    site.serve("/links", page("<p>See the <a href='/table.csv'>table of fees</a> before you apply.</p>", ""));
    parent.expect("unchanged").await;
    team.notifications(2).await;
    document.expect("failed").await;
    let told = team.notifications(3).await;
    let is_of_the_document: Vec<_> = each(&told, "link").iter().map(|link| link.contains(&document.id)).collect();
    assert_eq!(is_of_the_document, [false, false, true]);
}
