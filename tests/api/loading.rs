//! Many presses of one button, and documents that are far longer than an answer may be.

use std::sync::Arc;

use futures::future::join_all;
use lwd_tests::{Answer, Reply, array, each, fee_page, matters::Matter, text};
use reqwest::Method;
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use crate::{start, watch_fees};

#[tokio::test]
async fn twenty_presses_of_check_now_make_one_visit_and_each_gets_its_result() {
    let (_deployment, team, site) = start().await;
    let (source, gate) = (watch_fees(&team, &site).await, Arc::new(Semaphore::new(0)));
    site.serve("/fees", Reply::from(fee_page(80)).behind(&gate));
    let path = source.path("/checks");
    let presses = join_all((0..20).map(|_| team.post(&path, json!({})))).await;
    gate.add_permits(1);

    for press in &presses {
        assert_eq!(source.result_of(press).await["outcome"], "changed");
    }
    assert_eq!((site.visits("/fees").len(), source.checks().await.len()), (2, 2));
    source.expect("unchanged").await;
    assert_eq!(site.visits("/fees").len(), 3);
}

/// One line of 3.3 MB, with a fee in its middle.
fn paragraph(fee: u32) -> String {
    let half =
        "Whoever keeps a \"register\" of the café’s guests shows it to the inspector on request. ".repeat(18_500);
    format!("{half}The visa fee is {fee} EUR. {half}That is all.")
}

/// Plain text would be read a sentence at a time.
fn html(paragraph: &str) -> String {
    format!("<!doctype html><meta charset=utf-8><main><p>{paragraph}</p></main>")
}

fn side(rows: &[Value], name: &str) -> String {
    rows.iter().flat_map(|row| each(array(&row[name]), "text")).collect()
}

#[tokio::test]
async fn no_answer_grows_with_one_long_paragraph_and_paging_gives_all_of_it() {
    let (_deployment, team, site) = start().await;
    let serve = |text: String| site.serve("/rules", html(&text));
    let url = serve(paragraph(60));
    let source = team.watch(json!({ "url": url })).await;
    serve(paragraph(80));
    let check = source.expect("changed").await;
    let revision = format!("/revisions/{}", text(&check["revision_id"]));
    let is_small = |what: &str, answer: Answer| {
        assert!(answer.bytes.len() < 1 << 20, "{what} has {} bytes", answer.bytes.len());
        answer.is(200)
    };

    let diff = is_small("the diff", team.get(&format!("{revision}/diff")).await);
    let changed: Vec<_> = array(&diff["items"]).iter().filter(|row| row["changed"] == true).cloned().collect();
    assert!(side(&changed, "before").contains("60") && side(&changed, "after").contains("80"), "{changed:?}");
    assert_eq!((changed.len(), array(&diff["items"]).len()), (1, 5));
    let whole = format!("{revision}/diff?full=true");
    assert!(team.get(&whole).await.bytes.len() < 3 << 20);
    let rows = team.list(&whole).await;
    assert!(side(&rows, "before") == paragraph(60) && side(&rows, "after") == paragraph(80));

    let of_source = ["", "/revisions", "/outline", "/rows", "/entries", "/checks", "/proposed-rules"];
    let of_revision = ["", "/ignore-rules", "/documents", "/triage"].map(|rest| format!("{revision}{rest}"));
    let others = ["/changes".to_owned(), "/search?q=visa".to_owned(), format!("/projects/{}/facts", team.project)];
    for path in of_source.map(|rest| source.path(rest)).into_iter().chain(of_revision).chain(others) {
        is_small(&path, team.get(&path).await);
    }
    let key = team.post("/api-keys", json!({ "name": "Portal" })).await.is(201);
    for path in [source.path("/latest"), source.path("/revisions"), "/changes".to_owned()] {
        let request = team.request(Method::GET, &format!("/external{path}")).header("x-api-key", text(&key["key"]));
        is_small(&path, Answer::to(request).await);
    }
    let preview = team.job("/previews", &team.post("/previews", json!({ "url": url })).await).await;
    assert!(preview.to_string().len() < 1 << 20 && preview["result"]["truncated"] == true);

    serve(paragraph(80).replace('"', "”"));
    let cosmetic = source.expect("cosmetic").await;
    assert!(cosmetic.to_string().len() < 1 << 20);
}

#[tokio::test]
async fn a_long_paragraph_of_a_matters_file_comes_in_parts() {
    let (_deployment, team, _site) = start().await;
    let document = Matter::open(&team).await.add("rules.html", html(&paragraph(60)).as_bytes()).await;
    assert!(team.get(&document.path("/text")).await.bytes.len() < 3 << 20);
    let parts = team.list(&document.path("/text")).await;
    assert!(parts.iter().all(|part| part["index"] == 0) && each(&parts, "text").concat() == paragraph(60));
}

#[tokio::test]
async fn a_word_of_two_million_letters_does_not_hang_its_check() {
    let (_deployment, team, site) = start().await;
    let serve = |end: &str| site.serve("/rules", html(&format!("The code of the fee is {}{end}", "a".repeat(2 << 20))));
    let source = team.watch(json!({ "url": serve("b"), "prompt": "Visa fees" })).await;
    serve("c");
    source.expect("changed").await;
}
