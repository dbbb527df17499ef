//! Readings that may not be the document.

use lwd_tests::{Answer, Reply, Source, each, fee_page, text};
use serde_json::{Value, json};

use crate::{start, watch_fees};

fn short_page(words: &str) -> String {
    format!("<html><head><title>Ilmoitus</title></head><body><h1>Ilmoitus</h1><p>{words}</p></body></html>")
}

async fn accept(source: &Source, check: &Value) -> Answer {
    source.client.post(&source.path(&format!("/checks/{}/accept", text(&check["id"]))), json!({})).await
}

fn register(rows: usize) -> String {
    (1..=rows).fold("Service,Fee\n".to_owned(), |table, row| format!("{table}Permit {row},{} EUR\n", 20 + row % 50))
}

#[tokio::test]
async fn a_block_page_that_passes_leaves_no_trace_but_a_failed_check() {
    let (_deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;
    site.once("/fees", short_page("Palaamme kahden tunnin kuluttua."));
    let failed = source.expect("failed").await;
    let doubted = source.read().await["health"]["doubted"].take();
    assert!(doubted["check_id"] == failed["id"] && text(&doubted["text"]).contains("Palaamme"), "{doubted}");

    source.expect("unchanged").await;
    assert_eq!(source.read().await["health"]["doubted"], Value::Null);
    accept(&source, &failed).await.is(409);
    site.serve("/fees", fee_page(80));
    source.expect("changed").await;
    assert_eq!(each(&team.notifications(1).await, "kind"), ["change"]);
    assert_eq!(source.revisions().await.len(), 2);
}

#[tokio::test]
async fn a_page_that_lasts_is_shown_once_and_is_a_change_when_accepted() {
    let (deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;
    let mut checks = Vec::new();
    for request in 1..=4 {
        site.serve("/fees", short_page(&format!("Pääsy estetty. Tunniste: 7f{request}")));
        checks.push(source.expect("failed").await);
    }
    assert!(team.mail(&deployment, 1).await[0].text.contains("Pääsy estetty. Tunniste: 7f3"));

    site.serve("/fees", short_page("Viisumimaksua ei enää peritä."));
    let notice = source.expect("failed").await;
    let shown = team.notifications(2).await;
    assert!(shown.len() == 2 && text(&shown[1]["body"]).contains("ei enää peritä"), "{shown:?}");
    assert!(team.list("/changes").await.is_empty());

    // What is accepted is what was shown, whatever the site says by then.
    accept(&source, &checks[3]).await.is(409);
    site.once("/fees", Reply::status(404));
    let changed = source.result_of(&accept(&source, &notice).await).await;
    assert_eq!(changed["reason"], "Its text is replaced: “Viisumimaksua ei enää peritä.”");
    assert_eq!(each(&team.list("/changes").await, "id"), [text(&changed["revision_id"])]);
    assert!(each(&team.notifications(4).await, "kind").contains(&"change"));
    assert!(each(&team.list("/audit").await, "action").contains(&"source.reading_accepted"));
    source.expect("failed").await;
    source.expect("unchanged").await;
}

#[tokio::test]
async fn an_uploaded_file_is_never_doubted() {
    let (_deployment, team, _site) = start().await;
    let source = team.watch(json!({ "upload_id": team.upload("fees.html", fee_page(60).as_bytes()).await })).await;
    let upload = team.upload("fees.html", short_page("Viisumimaksua ei enää peritä.").as_bytes()).await;
    let replaced = team.put(&source.path("/file"), json!({ "upload_id": upload })).await;
    assert_eq!(source.result_of(&replaced).await["outcome"], "changed");
}

#[tokio::test]
async fn a_register_that_is_cut_fails_and_a_large_loss_needs_a_second_visit() {
    let (deployment, team, site) = start().await;
    let csv = |body: &str| Reply::of("text/csv", body.to_owned());
    let source = team.watch(json!({ "url": site.serve("/fees.csv", csv(&register(600))) })).await;
    site.once("/fees.csv", csv(register(59).trim_end_matches(" EUR\n")));
    assert!(text(&source.expect("failed").await["reason"]).contains("breaks off"));

    site.once("/fees.csv", csv(&register(59)));
    source.expect("unchanged").await;
    site.once("/fees.csv", csv(&register(59)));
    site.once("/fees.csv", csv(&register(300)));
    assert!(text(&source.expect("failed").await["reason"]).contains("incomplete"));
    assert!(team.list("/changes").await.is_empty());

    site.serve("/fees.csv", csv(&register(59)));
    let visits = site.visits("/fees.csv").len();
    assert_eq!(source.expect("changed").await["reason"], "541 of its 600 rows are gone");
    assert_eq!(site.visits("/fees.csv").len(), visits + 2);
    let [mail] = &team.mail(&deployment, 1).await[..] else { panic!("there should be one mail") };
    assert!(mail.subject.starts_with("541 of its 600 rows are gone"), "{}", mail.subject);
}
