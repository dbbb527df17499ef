use lwd_tests::{each, page, text};
use serde_json::{Value, json};

use crate::start;

/// Watches the first sentence under the rule, and serves each of the others in turn. Gives the rule and the fact's
/// history as they are afterwards.
async fn expect(mut rule: Value, first: &str, later: &[(&str, bool)]) -> (Value, Vec<Value>) {
    let (_deployment, team, site) = start().await;
    let serve = |sentence: &str| site.serve("/fees", page(&format!("<p>{sentence}</p>"), ""));
    let source = team.watch(json!({ "url": serve(first) })).await;
    let name = source.revisions().await[0]["facts"][0]["name"].take();
    (rule["fact"], rule["names"]) = (name.clone(), json!([name]));
    let is_threshold = rule["kind"] == "threshold";
    rule.as_object_mut().unwrap().remove(if is_threshold { "names" } else { "fact" });
    source.edit(json!({ "alert_rule": rule })).await.is(200);
    let mut told = Vec::new();
    for (sentence, alerts) in later {
        serve(sentence);
        let check = source.expect("changed").await;
        told.extend(alerts.then(|| format!("/changes/{}", text(&check["revision_id"]))));
        assert_eq!(source.read().await["alert_rule_unfound"], json!([]), "{sentence}");
    }
    assert_eq!(each(&team.notifications(told.len()).await, "link"), told);
    let rule = source.read().await["alert_rule"].take();
    let name = text(rule.get("fact").unwrap_or(&rule["names"][0])).replace(' ', "+");
    let history = team.list(&source.path(&format!("/fact-history?name={name}"))).await;
    (rule, history.into_iter().rev().map(|mut point| point["measure"].take()).collect())
}

fn threshold(condition: &str, value: u32) -> Value {
    json!({ "kind": "threshold", "condition": condition, "value": value })
}

#[tokio::test]
async fn a_threshold_keeps_its_unit_and_the_chart_has_one() {
    let later = [
        ("Processing time: 3 weeks.", false),
        ("Processing time: 3 months.", true),
        ("Processing time: 4 months.", true),
        ("Processing time: 20 days.", true),
        ("Processing time: 96 hours.", false),
        ("Processing time: 5 working days.", true),
        ("Processing time: 10 days.", true),
    ];
    let (rule, chart) = expect(threshold("above", 30), "Processing time: 15 days.", &later).await;
    assert_eq!(rule["unit"], "days");
    let figures: Vec<_> = chart.iter().map(|point| point["figure"].as_f64().unwrap()).collect();
    assert_eq!(figures, [15.0, 21.0, 88.5, 118.0, 20.0, 4.0, 5.0, 10.0]);
    assert_eq!(each(&chart, "unit"), ["days", "days", "days", "days", "days", "days", "working days", "days"]);
}

#[tokio::test]
async fn another_currency_cannot_be_compared_and_is_told() {
    let later =
        [("The visa fee is 60 GBP.", true), ("The visa fee is 61 GBP.", false), ("The visa fee is 70 GBP.", true)];
    let (_, chart) = expect(threshold("moves_by_percent", 5), "The visa fee is 60 EUR.", &later).await;
    assert_eq!(each(&chart, "unit"), ["EUR", "GBP", "GBP", "GBP"]);
}

#[tokio::test]
async fn a_rewording_of_the_facts_own_sentence_is_told_and_of_the_next_is_not() {
    let later = [
        ("The visa fee is 60 EUR per family. Bring a recent photograph.", false),
        ("The visa fee is 60 EUR per person. Bring a recent photograph.", true),
    ];
    for rule in [threshold("above", 100), json!({ "kind": "facts" })] {
        expect(rule, "The visa fee is 60 EUR per family. Bring a photograph.", &later).await;
    }
}
