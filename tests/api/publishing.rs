//! A list's new entries are read with the documents behind them.

use lwd_tests::{
    Reply, Site, Source, StandInModel, array, assistant::quotes, bundle::Bundle, each, regulator::page, text,
    tickets::Ticket,
};
use serde_json::{Value, json};

use crate::start;

const PDF: &[u8] = include_bytes!("../../shared/text/tests/official-cases/struck-out-in-a-pdf/before.pdf");
const CIRCULAR: &str = "<p>A licence for a tugboat costs 450 EUR.</p>\
                        <p>The harbour has 12 berths for them. Their charges are these:</p>\
                        <p>Objections must be lodged by 15 February 2031.</p>\
                        <p>This circular takes effect on 1 March 2031.</p>";

fn title(number: u32) -> String {
    format!("Circular {number} on the harbour")
}

/// These circulars, newest first, each dated the day of its number.
fn list(numbers: impl DoubleEndedIterator<Item = u32>, more: &str) -> String {
    let item = |number: u32| {
        let day = format!("2024-03-{number:02}");
        format!("<li><a href='/circulars/{number}'>{}</a> <time datetime='{day}'>{day}</time></li>", title(number))
    };
    page("Circulars", &format!("<ul>{}</ul>{more}", String::from_iter(numbers.rev().map(item))))
}

fn issue(site: &Site, number: u32, body: &str) {
    site.serve(&format!("/circulars/{number}"), page(&title(number), body));
}

async fn change_of(source: &Source) -> Value {
    source.expect("changed").await;
    source.client.get(&format!("/revisions/{}", text(&source.read().await["latest_revision_id"]))).await.is(200)
}

fn titles(revision: &Value) -> Vec<&str> {
    array(&revision["changes"]).iter().map(|change| text(&change["unit"]["title"])).collect()
}

#[tokio::test]
async fn a_new_entry_is_told_with_its_documents_dates_first_and_can_be_found_cited_and_proved() {
    let (deployment, team, site) = start().await;
    let source = team.watch(json!({ "url": site.serve("/circulars", list(1..=4, "")) })).await;
    site.serve("/circulars", list(2..=5, ""));
    issue(&site, 5, CIRCULAR);
    let revision = change_of(&source).await;
    assert!(site.visits("/circulars/4").is_empty(), "what was there at first is not fetched");
    assert_eq!(titles(&revision), [title(5)]);
    assert_eq!(revision["effective_date"], "2031-03-01");
    let in_order = [
        "This circular takes effect on 1 March 2031.",
        "Objections must be lodged by 15 February 2031.",
        "A licence for a tugboat costs 450 EUR.",
    ];
    assert_eq!(each(array(&revision["changes"][0]["document"]["facts"]), "quote"), in_order);

    let mail = team.mail(&deployment, 1).await.remove(0);
    for part in [&mail.text, &mail.html] {
        assert!(part.contains(&title(5)) && part.contains("5 March 2024"), "{part}");
        assert!(in_order.map(|quote| part.find(quote).unwrap_or_else(|| panic!("{part}"))).is_sorted(), "{part}");
    }

    let id = text(&revision["id"]);
    let saved = team.list(&format!("/revisions/{id}/documents")).await.remove(0);
    let copy = team.download(&saved["snapshots"][0]["download_url"]).await;
    assert_eq!(copy.bytes, page(&title(5), CIRCULAR).as_bytes());
    let found = team.search("tugboat").await;
    assert_eq!((each(&found, "kind"), each(&found, "title")), (vec!["publication"], vec![title(5).as_str()]));
    assert!(quotes(&team.ask("What does a licence for a tugboat cost?").await).contains(&in_order[2]));
    let cited = team.get(&format!("/assistant/revisions/{id}?document=0&quote=tugboat")).await.is(200);
    assert_eq!((&cited["title"], &cited["quote"]), (&json!(title(5)), &json!("tugboat")));

    let bundle = Bundle::at(&team, &Ticket::open(&team, id).await.path("/evidence")).await;
    assert!(bundle.text("snapshots/document-1.warc").contains(CIRCULAR));
    assert!(bundle.report().contains(in_order[0]));
}

#[tokio::test]
async fn the_file_behind_a_landing_page_is_read_and_what_cannot_be_fetched_is_said() {
    let (deployment, team, site) = start().await;
    let source = team.watch(json!({ "url": site.serve("/circulars", list(1..=4, "")) })).await;
    site.serve("/circulars", list(1..=6, ""));
    issue(&site, 5, "<p>The text of this circular is in <a href='/files/5.pdf'>its signed copy</a>.</p>");
    site.serve("/files/5.pdf", Reply::of("application/pdf", PDF));
    let revision = change_of(&source).await;
    assert_eq!(titles(&revision), [title(6), title(5)]);
    let unread = text(&revision["changes"][0]["document"]["unread"]);
    assert!(unread.starts_with("Its document could not be read.") && unread.contains("404"), "{unread}");
    assert!(team.mail(&deployment, 1).await[0].text.contains(unread));

    let saved = team.list(&format!("/revisions/{}/documents", text(&revision["id"]))).await;
    assert_eq!(each(array(&saved[0]["snapshots"]), "final_url"), [site.url("/circulars/5"), site.url("/files/5.pdf")]);
    assert_eq!(revision["changes"][1]["document"]["facts"][0]["page"], 1, "{revision}");
    assert_eq!(team.list("/sources").await.len(), 1, "an entry's file is no source of its own");
}

#[tokio::test]
async fn a_first_page_that_is_all_new_is_followed_to_a_known_entry_or_the_limit() {
    let (_deployment, team, site) = start().await;
    let publish = |newest: u32| {
        for (number, last) in (1..).zip((3..=newest).rev().step_by(3)) {
            let next = format!("<nav><a rel='next' href='/circulars/page/{}'>Eldre</a></nav>", number + 1);
            let path = if number == 1 { "/circulars".to_owned() } else { format!("/circulars/page/{number}") };
            site.serve(&path, list(last - 2..=last, &next));
        }
    };
    publish(3);
    let source = team.watch(json!({ "url": site.url("/circulars") })).await;
    publish(10);
    let revision = change_of(&source).await;
    assert_eq!(titles(&revision), Vec::from_iter((4..=10).rev().map(title)));
    assert!(site.visits("/circulars/page/4").is_empty());
    let kept = source.client.list(&source.path("/entries")).await;
    assert_eq!(each(&kept, "title"), Vec::from_iter((1..=10).rev().map(title)));

    publish(31);
    let revision = change_of(&source).await;
    assert_eq!(revision["change_count"], 18);
    assert!(
        text(&revision["summary"]).ends_with("There may be more: only 6 pages of the list are read."),
        "{revision}"
    );
}

#[tokio::test]
async fn a_rule_of_words_reads_the_document_too_and_what_it_holds_back_stays_visible() {
    let (_deployment, team, site) = start().await;
    let rule = json!({ "kind": "words", "must_have": ["Tugboat", "pilot*"], "must_not_have": ["job vacancy"] });
    let source = team.watch(json!({ "url": site.serve("/circulars", list(1..=4, "")), "alert_rule": rule })).await;
    issue(&site, 5, "<p>The canteen is closed while its kitchen is being rebuilt.</p>");
    site.serve("/circulars", list(1..=5, ""));
    let quiet = change_of(&source).await;
    assert!(text(&quiet["changes"][0]["held_back"]).contains("none of the words"), "{quiet}");

    issue(&site, 6, "<p>Two tugboats are needed for any ship of this length.</p>");
    issue(&site, 7, "<p>We have a job vacancy in the pilotage service of the port.</p>");
    site.serve("/circulars", list(1..=8, ""));
    let revision = change_of(&source).await;
    // The document of the eighth cannot be read, and may have the words.
    assert_eq!(titles(&revision), [8, 6, 7].map(title));
    assert_eq!((&revision["held_back"], &revision["change_count"]), (&json!(1), &json!(3)));
    let told = team.notifications(1).await;
    assert_eq!(each(&told, "title"), [format!("2 new entries: {}; {}", title(8), title(6))]);
    assert_eq!(team.list("/changes").await.len(), 2);

    source.edit(json!({ "alert_rule": { "kind": "words" } })).await.refuses("alert_rule.must_have");
    let no_word = json!({ "alert_rule": { "kind": "words", "must_not_have": ["*"] } });
    source.edit(no_word).await.refuses("alert_rule.must_not_have");
}

#[tokio::test]
async fn a_model_holds_back_what_is_not_relevant_and_gives_its_reason() {
    let (_deployment, team, site) = start().await;
    let model = StandInModel::start().await;
    model.follow(|schema, question| match schema {
        "relevance" if question.contains("canteen") => json!({ "is_relevant": false, "reason": "It is about meals." }),
        "relevance" => json!({ "is_relevant": true, "reason": "It sets a fee." }),
        "facts" => json!({ "facts": [], "answer": "" }),
        _ => json!("nonsense"),
    });
    team.put("/settings/model", json!({ "primary": model.endpoint("reader") })).await.is(200);
    let rule = json!({ "kind": "words", "relevant": true });
    let source = team.watch(json!({ "url": site.serve("/circulars", list(1..=4, "")), "alert_rule": rule })).await;
    issue(&site, 5, CIRCULAR);
    issue(&site, 6, "<p>The canteen is closed while its kitchen is being rebuilt.</p>");
    site.serve("/circulars", list(1..=6, ""));
    let revision = change_of(&source).await;
    assert_eq!(titles(&revision), [5, 6].map(title));
    assert_eq!(revision["changes"][0]["meaning"], "It sets a fee.");
    assert!(text(&revision["changes"][1]["held_back"]).ends_with("It is about meals."), "{revision}");
}

#[tokio::test]
async fn a_sitemaps_date_is_a_reason_to_look_and_only_the_pages_text_is_a_change() {
    let (_deployment, team, site) = start().await;
    let serve = |numbers: &[u32], day: &str| {
        let url =
            |it| format!("<url><loc>{}</loc><lastmod>{day}</lastmod></url>", site.url(&format!("/circulars/{it}")));
        let urls = String::from_iter(numbers.iter().map(url));
        let body = format!("<urlset xmlns='http://www.sitemaps.org/schemas/sitemap/0.9'>{urls}</urlset>");
        site.serve("/map.xml", Reply::of("application/xml", body))
    };
    (1..=4).for_each(|number| issue(&site, number, CIRCULAR));
    let source = team.watch(json!({ "url": serve(&[1, 2, 3], "2024-03-01") })).await;
    serve(&[1, 2, 3], "2024-03-02");
    let check = source.expect("cosmetic").await;
    assert!(text(&check["reason"]).contains("3 compared with their last copy"), "{check}");

    issue(&site, 2, &CIRCULAR.replace("450", "600"));
    serve(&[1, 2, 3], "2024-03-03");
    let revision = change_of(&source).await;
    assert!(revision["change_count"] == 1 && text(&revision["summary"]).contains("450 EUR → 600 EUR"), "{revision}");

    serve(&[2, 3, 4], "2024-03-04");
    let revision = change_of(&source).await;
    let mut effects = each(array(&revision["changes"]), "effect");
    effects.sort_unstable();
    assert_eq!(effects, ["published", "withdrawn"]);
}
