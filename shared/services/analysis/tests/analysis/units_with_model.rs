//! A model judges provisions, entries and rows.

use lwd_analysis::Severity;
use lwd_document::{Document, Status};
use serde_json::json;

use crate::support::*;

async fn finding_nothing(summary: &'static str) -> Scripted {
    let model = Scripted::start("small", |_| listing([])).await;
    model.on_changes(move |changes| judging(changes, summary, |ruling| ruling["is_relevant"] = json!(true)));
    model
}

#[tokio::test]
async fn one_call_shows_the_changed_provisions_whole_with_their_citations() {
    let model = finding_nothing("Section 2(2) shortens the time to appeal to 14 days.").await;
    let mut source = Source::of(&model.analyst(), act(&[]), foreign_brief()).await;
    let verdict = source.becomes(&model.analyst(), act(&[("30 days", "14 days"), ("quay", "pier")])).await;
    assert_eq!(verdict.summary.as_deref(), Some("Section 2(2) shortens the time to appeal to 14 days."));

    let [_, request] = &model.requests()[..] else { panic!("one call was expected") };
    let [about, appeal, harbours] = &shown(request)[..] else { panic!("{request}") };
    assert_eq!(about["source"], "An act with 4 sections");
    assert_eq!((&appeal["citation"], &appeal["effect"]), (&json!("Section 2(2)"), &json!("amended")));
    assert_eq!(appeal["old_text"], json!(["(2) An appeal lies within 30 days of a refusal."]));
    assert_eq!(harbours["new_text"][0], "Section 3 Harbours");
}

#[tokio::test]
async fn a_new_entry_takes_no_fact_over_from_the_one_that_left() {
    let model = Scripted::start("small", |text| {
        let fine = |line: &str| line.split_once(" fined ").map(|(_, sum)| fact("Fine", "money", sum, sum));
        listing(text.lines().filter_map(fine))
    })
    .await;
    let old =
        [(3, "Birch Bank is warned"), (2, "Cedar Bank is cleared"), (1, "Alder visa agents are fined 10,000 EUR")];
    let mut source = Source::of(&model.analyst(), feed("News", &old), foreign_brief()).await;
    assert_eq!(facts(&source.reading), ["Fine: 10,000 EUR"]);
    let after = feed("News", &[(4, "Kapok visa agents are fined 110,000 EUR"), old[0], old[1]]);
    let verdict = source.becomes(&model.analyst(), after).await;
    assert_eq!(fact_changes(&verdict), ["Fine: - > 110,000 EUR"]);
    assert_eq!(facts(&source.reading), ["Fine: 110,000 EUR"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_register_costs_a_few_calls_however_many_rows_it_has_or_changes() {
    let model = finding_nothing("").await;
    let aster = "7,Aster Ltd,2025-05-17,70 EUR";
    let mut source = Source::of(&model.analyst(), register(3000, 10, aster), brief("What is Aster's limit?")).await;
    let [read] = &model.texts()[..] else { panic!("one call was expected") };
    assert!(read.contains("Aster Ltd"));
    let said = format!("Of 3001 rows and entries, the model read only the {} nearest", read.lines().count());
    assert!(
        source.reading.fallback_reason.as_ref().unwrap().starts_with(&said),
        "{:?}",
        source.reading.fallback_reason
    );

    let verdict = source.becomes(&model.analyst(), register(3000, 20, &aster.replace("70", "75"))).await;
    assert_eq!((verdict.changes.len(), model.requests().len()), (3001, 5));
    assert_eq!((verdict.changes[0].name.as_deref(), verdict.severity), (Some("Aster Ltd limit"), Some(Severity::High)));
    assert!(source.reading.fallback_reason.unwrap().contains("judged 100 of 3001 changes"));
}

#[tokio::test]
async fn a_long_unit_is_cut_around_its_edit_and_one_shown_in_part_is_not_set_aside() {
    let model = Scripted::start("small", |_| listing([])).await;
    let filler = "The quay is swept and the ropes are coiled. ".repeat(500);
    let long = |middle: &str| act(&[("A harbour master", &format!("{filler}{middle} {filler}A harbour master"))]);
    let mut source = Source::of(&model.analyst(), long("Gulls are fed."), foreign_brief()).await;
    assert!(!source.becomes(&model.analyst(), long("Gulls are chased.")).await.changed);
    let shown = shown(model.requests().last().unwrap())[1].to_string();
    assert!(shown.len() < 2000 && shown.contains("Gulls are fed") && shown.contains("Gulls are chased"), "{shown}");

    assert!(source.becomes(&model.analyst(), long(&"Nets are mended. ".repeat(1000))).await.changed);
    assert!(source.reading.fallback_reason.unwrap().contains("only the start of 1 long change"));
}

#[tokio::test]
async fn a_file_that_cannot_be_read_costs_no_call_and_says_so() {
    let model = finding_nothing("").await;
    let unreadable = |size: usize| file("plan.bin", &"\0\u{1}\u{2}".repeat(size));
    let mut source = Source::of(&model.analyst(), unreadable(100), foreign_brief()).await;
    let verdict = source.becomes(&model.analyst(), unreadable(101)).await;
    assert_eq!(verdict.summary.as_deref(), Some("The file changed. It cannot be read, so it was compared by its hash"));
    assert_eq!((model.requests().len(), verdict.changes.len(), source.reading.fallback_reason), (0, 1, None));
}

#[tokio::test]
async fn a_model_cannot_set_aside_a_named_provision_or_the_repeal_of_the_whole_text() {
    let model = Scripted::start("small", |_| listing([])).await;
    let analyst = model.analyst().always_reporting(&["Section 2(2)".to_owned()]);
    let mut source = Source::of(&analyst, act(&[]), foreign_brief()).await;
    let amended = act(&[("30 days", "14 days"), ("quay", "pier")]);
    let verdict = source.becomes(&analyst, amended.clone()).await;
    assert_eq!(verdict.summary.as_deref(), Some("Section 2(2) amended: 30 days → 14 days"));
    assert_eq!((verdict.cosmetic.len(), &source.reading.fallback_reason), (1, &None));

    let verdict = source.becomes(&model.analyst(), Document { status: Status::Repealed, ..amended }).await;
    assert_eq!((verdict.summary.as_deref(), source.reading.fallback_reason), (Some("Repealed"), None));
}
