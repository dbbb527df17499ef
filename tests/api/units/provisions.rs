use lwd_tests::{Source, StandInModel, array, each, text};
use serde_json::{Value, json};

use super::{Act, DISPLAY, FEE, watch_act};
use crate::start;

async fn provision(source: &Source, rest: &str) -> Value {
    source.client.get(&source.path(&format!("/provisions/{rest}"))).await.is(200)
}

async fn history(source: &Source, citation: &str) -> Vec<Value> {
    source.client.list(&source.path(&format!("/provisions/{citation}/history?limit=1"))).await
}

#[tokio::test]
async fn an_act_has_a_table_of_contents_and_each_provision_its_text_at_any_time() {
    let (_deployment, team, site) = start().await;
    let mut act = Act::first();
    let source = watch_act(&team, &site, &act).await;
    let outline = team.get(&source.path("/outline")).await.is(200);
    assert_eq!((text(&outline["description"]), text(&outline["nature"])), ("An act with 5 sections", "provision"));
    assert_eq!(
        each(array(&outline["provisions"]), "title"),
        ["Scope", "Licences", "Records", "Inspections", "Appeals"]
    );
    assert_eq!(each(array(&outline["provisions"][1]["children"]), "citation"), ["2(1)", "2(2)", "2(3)"]);
    let summary = team.get(&source.path("/outline?summary=true")).await.is(200);
    assert_eq!((&summary["counts"]["provisions"], &summary["provisions"]), (&json!(5), &json!([])));

    act.reword(2, "60 EUR", "80 EUR");
    let revision = act.publish(&site, &source).await;
    let now = provision(&source, "2(2)").await;
    assert_eq!((text(&now["text"]), text(&now["status"])), ("(2) The fee for a licence is 80 EUR.", "in_force"));
    assert_eq!((text(&now["label"]), text(&now["within"][0]["title"])), ("Section 2(2)", "Licences"));
    let section = provision(&source, "section%202").await;
    assert_eq!(each(array(&section["lines"]), "citation"), ["2", "2(1)", "2(2)", "2(3)"]);
    let then = provision(&source, &format!("2%282%29?as_of={}", text(&outline["read_at"]))).await;
    assert!(text(&then["text"]).ends_with(FEE) && then["revision_id"] == outline["revision_id"], "{then}");
    assert_eq!(provision(&source, "2(2)?as_of=2999-01-01").await["text"], now["text"]);
    for missing in ["9", "2(7)", "9/history", "2?as_of=2001-01-01"] {
        team.get(&source.path(&format!("/provisions/{missing}"))).await.is(404);
    }
    team.get(&source.path("/provisions/2?as_of=spring")).await.refuses("as_of");

    let redline = team.get(&format!("/revisions/{revision}/diff?citation=2(2)")).await.is(200);
    let changed: Vec<_> = array(&redline["items"]).iter().map(|row| row["changed"] == true).collect();
    assert_eq!(changed, [false, false, true, false], "{redline}");
    team.get(&format!("/revisions/{revision}/diff?citation=9")).await.is(404);

    act.reword(2, "80 EUR", "95 EUR");
    let (last, first) = (act.publish(&site, &source).await, text(&outline["revision_id"]));
    let across = team.get(&format!("/revisions/{last}/diff?from={first}")).await.is(200);
    let [change] = array(&across["changes"]) else { panic!("{across}") };
    assert!(change["unit"]["citation"] == "2(2)" && text(&change["headline"]).contains("60 EUR → 95 EUR"), "{change}");
    assert_eq!(change["whole_text"], false);
}

#[tokio::test]
async fn a_provisions_history_follows_it_through_a_renumbering_and_past_its_end() {
    let (_deployment, team, site) = start().await;
    let mut act = Act::first();
    let source = watch_act(&team, &site, &act).await;
    act.reword(2, "60 EUR", "80 EUR");
    let raised = act.publish(&site, &source).await;
    act.reword(3, "3 years", "6 years");
    let elsewhere = act.publish(&site, &source).await;
    act.parts(2).insert(1, "An application must be made in writing to the harbour master.".into());
    let inserted = act.publish(&site, &source).await;
    act.reword(2, "80 EUR", "95 EUR");
    let raised_again = act.publish(&site, &source).await;

    let fee = history(&source, "2(3)").await;
    assert_eq!(each(&fee, "revision_id"), [&raised_again, &inserted, &raised]);
    assert_eq!(each(&fee, "effect"), ["amended", "renumbered", "amended"]);
    assert_eq!((each(&fee, "citation"), text(&fee[1]["renumbered_from"])), (vec!["2(3)", "2(3)", "2(2)"], "2(2)"));
    assert!(text(&fee[2]["headline"]).contains("60 EUR → 80 EUR"), "{fee:?}");
    assert_eq!(each(&history(&source, "2(2)").await, "effect"), ["inserted"]);
    assert_eq!(each(&history(&source, "2").await, "effect"), ["amended"; 3]);
    assert!(history(&source, "1").await.is_empty());

    act.0.remove(2);
    let repealed = act.publish(&site, &source).await;
    act.parts(2).remove(1);
    act.publish(&site, &source).await;
    let gone = provision(&source, "3(2)").await;
    assert_eq!((text(&gone["status"]), text(&gone["text"])), ("repealed", "(2) The log is kept for 6 years."));
    assert_eq!((&gone["vanished"], &gone["renumbered_to"]), (&json!(true), &Value::Null));
    let log = history(&source, "3(2)").await;
    assert_eq!((each(&log, "revision_id"), text(&log[0]["effect"])), (vec![&*repealed, &*elsewhere], "repealed"));
    let earlier = provision(&source, &format!("3(2)?as_of={}", text(&log[1]["at"]))).await;
    assert_eq!(earlier["status"], "in_force");
    let moved = provision(&source, "2(4)").await;
    assert!(moved["renumbered_to"] == "2(3)" && text(&moved["text"]).ends_with(DISPLAY), "{moved}");
}

#[tokio::test]
async fn a_citation_that_was_only_renumbered_has_the_status_of_the_provision_where_it_stands_now() {
    let (_deployment, team, site) = start().await;
    let mut act = Act::first();
    act.parts(2).push("A licence lapses when the ferry is sold.".into());
    let source = watch_act(&team, &site, &act).await;
    let standing = async |rest: &str| {
        let found = provision(&source, rest).await;
        json!([found["status"], found["lines"][0]["status"], found["renumbered_to"]])
    };
    act.parts(2).remove(0);
    act.publish(&site, &source).await;
    assert_eq!(standing("2(4)").await, json!(["in_force", "in_force", "2(3)"]));
    let then = format!("2(4)?as_of={}", text(&source.revisions().await[1]["created_at"]));

    act.parts(2).remove(0);
    act.publish(&site, &source).await;
    assert_eq!(standing("2(4)").await, json!(["in_force", "in_force", "2(2)"]));
    act.parts(2)[1] = "[Repealed]".into();
    act.publish(&site, &source).await;
    assert_eq!(standing("2(4)").await, json!(["repealed", "repealed", "2(2)"]));
    act.0.remove(1);
    act.publish(&site, &source).await;
    assert_eq!(standing("2(4)").await, json!(["repealed", "repealed", null]));
    assert_eq!(standing(&then).await, json!(["in_force", "in_force", "2(3)"]));
}

#[tokio::test]
async fn a_model_cannot_set_aside_a_provision_that_the_rule_names() {
    let (_deployment, team, site) = start().await;
    // It finds nothing relevant in a text that does not speak of visas.
    let model = StandInModel::start().await;
    team.put("/settings/model", json!({ "primary": model.endpoint("reader") })).await.is(200);
    let mut act = Act::first();
    let source = watch_act(&team, &site, &act).await;
    act.reword(4, "at any time", "during daylight");
    site.serve("/act", act.page());
    assert!(source.expect("cosmetic").await["cosmetic"].to_string().contains("The model found nothing"));

    source.edit(json!({ "alert_rule": { "kind": "provisions", "citations": ["4(1)"] } })).await.is(200);
    act.reword(4, "during daylight", "on weekdays");
    act.reword(1, "rafts", "canoes");
    let id = act.publish(&site, &source).await;
    let revision = team.get(&format!("/revisions/{id}")).await.is(200);
    let [change] = array(&revision["changes"]) else { panic!("{revision}") };
    assert_eq!((text(&change["unit"]["citation"]), &revision["fallback_reason"]), ("4(1)", &Value::Null));
    assert_eq!(each(&team.notifications(1).await, "link"), [format!("/changes/{id}")]);
}

#[tokio::test]
async fn a_rule_that_names_provisions_follows_them_and_silences_only_the_rest() {
    let (_deployment, team, site) = start().await;
    let mut act = Act::first();
    let source = watch_act(&team, &site, &act).await;
    let rule = |citations: &[&str]| json!({ "kind": "provisions", "citations": citations });
    source.edit(json!({ "alert_rule": rule(&[]) })).await.refuses("alert_rule.citations");
    source.edit(json!({ "alert_rule": rule(&["Section 2(2)", "4"]) })).await.is(200);

    let mut told = Vec::new();
    let mut expect = async |act: &Act, alerts: bool| {
        let revision = act.publish(&site, &source).await;
        told.extend(alerts.then(|| format!("/changes/{revision}")));
    };
    act.reword(3, "3 years", "6 years");
    expect(&act, false).await;
    act.reword(2, "on the ferry", "in the wheelhouse");
    expect(&act, false).await;
    act.reword(4, "at any time", "during daylight");
    expect(&act, true).await;
    act.parts(2).insert(1, "An application must be made in writing to the harbour master.".into());
    expect(&act, true).await;
    assert_eq!(source.read().await["alert_rule"], rule(&["Section 2(3)", "4"]));
    act.reword(2, "in writing", "online");
    expect(&act, false).await;
    act.reword(2, "60 EUR", "80 EUR");
    expect(&act, true).await;
    source.edit(json!({ "alert_rule": rule(&["4", "77"]) })).await.is(200);
    act.reword(5, "30 days", "14 days");
    expect(&act, true).await;
    assert_eq!(source.read().await["alert_rule_unfound"], json!(["77"]));
    assert_eq!(each(&team.notifications(told.len()).await, "link"), told);
}

#[tokio::test]
async fn a_fact_rule_sees_each_value_that_moved_in_a_provision() {
    let (_deployment, team, site) = start().await;
    let mut act = Act::first();
    act.reword(2, "60 EUR.", "60 EUR, and it must be paid within 20 days.");
    let source = watch_act(&team, &site, &act).await;
    let facts = source.revisions().await[0]["facts"].clone();
    for (old, new) in [("60 EUR", "70 EUR"), ("20 days", "25 days")] {
        act.reword(2, old, new);
    }
    let revision = team.get(&format!("/revisions/{}", act.publish(&site, &source).await)).await.is(200);
    let second = &revision["changes"][0]["values"][1]["name"];
    assert!(each(array(&facts), "name").contains(&text(second)), "{revision}");

    let rule = json!({ "kind": "threshold", "fact": second, "condition": "moves_by_percent", "value": 50 });
    source.edit(json!({ "alert_rule": rule })).await.is(200);
    let mut revisions = Vec::new();
    for edits in [[("70 EUR", "71 EUR"), ("25 days", "26 days")], [("71 EUR", "150 EUR"), ("26 days", "60 days")]] {
        edits.iter().for_each(|(old, new)| act.reword(2, old, new));
        revisions.push(act.publish(&site, &source).await);
    }
    assert_eq!(each(&team.notifications(2).await, "link")[1..], [format!("/changes/{}", revisions[1])]);
}

#[tokio::test]
async fn a_large_code_is_previewed_in_part_and_its_contents_come_in_pages() {
    let (_deployment, team, site) = start().await;
    let parts = |number: u32| (1..=4).map(|part| format!("Berth {number}-{part} is kept clear.")).collect();
    let code = Act((1..=4_000).map(|number| (number, "Berths", parts(number))).collect());
    let source = watch_act(&team, &site, &code).await;

    let preview = team.post("/previews", json!({ "url": site.url("/act") })).await;
    let result = team.job("/previews", &preview).await["result"].take();
    assert_eq!((text(&result["recognised"]), &result["truncated"]), ("An act with 4000 sections", &json!(true)));
    let (blocks, units) = (array(&result["document"]["blocks"]), array(&result["document"]["units"]).len() as u64);
    assert!(units > 0 && blocks.iter().filter_map(|block| block["unit"].as_u64()).all(|unit| unit < units));
    assert!(result.to_string().len() < 4 << 20);

    let first = team.get(&source.path("/outline")).await.is(200);
    let rest = team.get(&source.path(&format!("/outline?cursor={}", text(&first["next_cursor"])))).await.is(200);
    let numbers = [&first, &rest].map(|page| each(array(&page["provisions"]), "number")).concat();
    assert!(numbers.iter().copied().eq((1..=4_000).map(|number| number.to_string())) && rest["next_cursor"].is_null());
}

#[tokio::test]
async fn the_repeal_of_the_whole_text_is_told_under_any_rule_and_ends_each_history() {
    let (_deployment, team, site) = start().await;
    let act = Act::first();
    let source = watch_act(&team, &site, &act).await;
    source.edit(json!({ "alert_rule": { "kind": "provisions", "citations": ["4(1)"] } })).await.is(200);
    site.serve("/act", act.page().replace("</h1>", "</h1><p>[Repealed]</p>"));
    let revision = source.expect("changed").await["revision_id"].take();

    assert_eq!(team.notifications(1).await[0]["link"], format!("/changes/{}", text(&revision)));
    assert_eq!(team.get(&format!("/revisions/{}", text(&revision))).await.is(200)["changes"][0]["whole_text"], true);
    assert_eq!(team.get(&source.path("/outline")).await.is(200)["status"], "repealed");
    let inspections = provision(&source, "4(1)").await;
    assert_eq!((text(&inspections["status"]), &inspections["vanished"]), ("repealed", &json!(false)));
    assert_eq!(each(&history(&source, "4(1)").await, "effect"), ["repealed"]);
}
