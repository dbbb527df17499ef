//! A model that does as it is asked.

use lwd_analysis::{Brief, Field, Severity};
use lwd_document::ValueKind;
use lwd_llm::Usage;
use serde_json::json;

use crate::support::*;

#[tokio::test]
async fn a_baseline_has_the_models_facts_with_their_context_and_cost() {
    let reading = watched().await.reading;
    assert_eq!(facts(&reading), ["visa fee: 60 EUR", "visa decision: 15 days"]);
    assert_eq!(reading.facts[0].anchor.prefix, "Travel\n");
    assert_eq!((&*reading.extractor, reading.fallback_reason), ("openai small", None));
    assert_eq!(reading.usage, Usage { input_tokens: 100, output_tokens: 10 });
}

#[tokio::test]
async fn a_changed_fee_takes_one_call_that_offers_the_earlier_names() {
    let model = Scripted::start("small", honest).await;
    let verdict = watched().await.check(&model.analyst(), &edited("60 EUR", "80 EUR")).await;
    assert_eq!(
        (verdict.summary.as_deref(), verdict.severity),
        (Some("visa fee: 60 EUR → 80 EUR"), Some(Severity::High))
    );

    let [request] = &model.requests()[..] else { panic!("one call was expected") };
    let [system, user] = [0, 1].map(|turn| request["messages"][turn]["content"].as_str().unwrap());
    assert!(user.contains("Einreise") && !user.contains("garden") && !system.contains("60 EUR"));
    assert_eq!(shown(request)[1]["watched_facts"], json!([{"name": "visa fee", "old_value": "60 EUR"}]));
}

#[tokio::test]
async fn text_that_means_the_same_costs_no_call_and_moves_the_anchors() {
    let model = Scripted::start("small", honest).await;
    let mut source = watched().await;
    for text in
        [PAGE.to_owned(), edited("60 EUR", "EUR 60.00"), edited("# Travel", "# Travel\nRetrieved on 3 May 2026")]
    {
        assert!(!source.check(&model.analyst(), &text).await.changed, "{text}");
        assert_eq!(facts(&source.reading), ["visa fee: 60 EUR", "visa decision: 15 days"]);
        assert_eq!((&*source.reading.extractor, source.reading.usage), ("openai small", Usage::default()));
    }
    assert!(model.requests().is_empty());
}

#[tokio::test]
async fn what_the_model_sets_aside_stays_visible_with_its_reason() {
    let model = Scripted::start("small", honest).await;
    let after = edited("9 EUR", "11 EUR").replace("\n    The building has a garden.", "");
    model.on_changes(|changes| {
        judging(changes, "", |ruling| {
            let is_garden = ruling["evidence"] == "The building has a garden.";
            ruling["is_relevant"] = json!(is_garden);
            ruling["meaning"] =
                json!(if is_garden { "There is nowhere to wait." } else { "Meals are beside the point." });
        })
    });
    let verdict =
        Source::baseline(&model.analyst(), PAGE, brief("canteen garden")).await.check(&model.analyst(), &after).await;
    assert_eq!(verdict.summary.as_deref(), Some("Removed: “The building has a garden.”"));
    assert_eq!(verdict.changes[0].meaning.as_deref(), Some("There is nowhere to wait."));
    assert_eq!(verdict.cosmetic[0].after.as_deref(), Some("Lunch in our canteen costs 11 EUR."));
    assert!(verdict.cosmetic[0].why_cosmetic.as_ref().unwrap().ends_with("Meals are beside the point."));
}

#[tokio::test]
async fn the_models_severity_stands_up_or_down_and_orders_the_changes() {
    let model = Scripted::start("small", honest).await;
    model.on_changes(|changes| {
        judging(changes, "The garden is now a terrace, and the fee rises to 80 EUR.", |ruling| {
            ruling["severity"] = json!(if ruling["is_relevant"] == true { "low" } else { "high" });
            ruling["is_relevant"] = json!(true);
        })
    });
    let verdict =
        watched().await.check(&model.analyst(), &edited("60 EUR", "80 EUR").replace("garden", "terrace")).await;
    let judged: Vec<_> = verdict.changes.iter().map(|change| (change.name.as_deref(), change.severity)).collect();
    assert_eq!(judged, [(None, Some(Severity::High)), (Some("visa fee"), Some(Severity::Low))]);
    assert_eq!(verdict.summary.as_deref(), Some("The garden is now a terrace, and the fee rises to 80 EUR."));
}

#[tokio::test]
async fn facts_that_come_and_go_are_changes() {
    let (analyst, mut source) = (analyst(honest).await, watched().await);
    let verdict = source.check(&analyst, &format!("{PAGE}\nA visa extension costs 30 EUR.")).await;
    assert_eq!(fact_changes(&verdict), ["visa extension: - > 30 EUR"]);
    assert_eq!(fact_changes(&source.check(&analyst, PAGE).await), ["visa extension: 30 EUR > -"]);
}

#[tokio::test]
async fn values_that_swap_places_are_changes_even_with_short_quotes() {
    let analyst = analyst(|text| {
        let read = |line: &str| line.split_once(" pay ").map(|(who, fee)| fact(who, "money", fee, fee));
        listing(text.lines().filter_map(read))
    })
    .await;
    let mut source = Source::baseline(&analyst, "Adults pay 60 EUR\nChildren pay 30 EUR", foreign_brief()).await;
    let verdict = source.check(&analyst, "Adults pay 30 EUR\nChildren pay 60 EUR").await;
    assert_eq!(fact_changes(&verdict), ["Adults: 60 EUR > 30 EUR", "Children: 30 EUR > 60 EUR"]);
}

#[tokio::test]
async fn a_watched_fact_takes_the_value_that_the_model_reads() {
    let model = Scripted::start("small", |text| {
        let line = text.lines().find(|line| line.contains("visa")).unwrap();
        listing([fact("Visa needed", "yes_no", if line.contains("no visa") { "no" } else { "yes" }, line)])
    })
    .await;
    let mut source = Source::baseline(&model.analyst(), "Tourists need a visa.", foreign_brief()).await;
    assert!(fact_changes(&source.check(&model.analyst(), "All tourists need a visa first.").await).is_empty());
    let verdict = source.check(&model.analyst(), "All tourists need no visa first.").await;
    assert_eq!(fact_changes(&verdict), ["Visa needed: yes > no"]);
}

#[tokio::test]
async fn a_field_sets_a_facts_name_and_type() {
    let model = Scripted::start("small", |_| {
        let absent = json!({"name": "Deposit", "value": null, "quote": ""});
        listing([json!({"name": "visa_fee", "value": 60, "quote": "the  VISA fee is 60 EUR"}), absent.clone(), absent])
    })
    .await;
    let fields =
        vec![Field { name: "Visa fee".into(), kind: ValueKind::Money, description: Some("for one entry".into()) }];
    let reading = Source::baseline(&model.analyst(), PAGE, Brief { prompt: String::new(), fields }).await.reading;
    assert_eq!(facts(&reading), ["Visa fee: 60 EUR"]);
    assert_eq!(
        (reading.facts[0].typed.kind(), &*reading.facts[0].anchor.quote),
        (ValueKind::Money, "The visa fee is 60 EUR")
    );
    assert!(model.requests()[0].to_string().contains("for one entry"));
}

#[tokio::test]
async fn a_free_text_answer_needs_facts_and_true_figures() {
    for (answer, with_facts, kept) in
        [("It costs €60.", true, true), ("It costs €70.", true, false), ("It costs €60.", false, false)]
    {
        let reply = move |text: &str| {
            Says::Json(json!({"answer": answer, "facts": true_facts(if with_facts { text } else { "" })}))
        };
        let reading = Source::baseline(&analyst(reply).await, PAGE, brief("What does it cost?")).await.reading;
        assert_eq!(reading.answer.as_deref(), kept.then_some(answer));
    }
}

#[tokio::test]
async fn the_answer_is_brought_up_to_date_or_else_dropped() {
    for (updated, kept) in [("It costs €80.", true), ("It costs €70.", false), ("", false)] {
        let model =
            Scripted::start("small", |text| Says::Json(json!({"answer": "It costs €60.", "facts": true_facts(text)})))
                .await;
        model.on_changes(move |changes| {
            Says::Json(json!({"changes": [ruling(&changes[0])], "updated_answer": updated}))
        });
        let mut source = Source::baseline(&model.analyst(), PAGE, brief("What does it cost?")).await;
        source.check(&model.analyst(), &edited("60 EUR", "80 EUR")).await;
        assert_eq!(shown(&model.requests()[1])[0]["earlier_answer"], "It costs €60.");
        assert_eq!(source.reading.answer.as_deref(), kept.then_some(updated));
    }
}

#[tokio::test]
async fn a_summary_and_a_date_are_checked_against_the_changed_text() {
    let model = Scripted::start("small", honest).await;
    let after = format!("{PAGE}\nA visa interview is compulsory; 1 March 2027 is its first day.");
    let says = |summary: &'static str, date: &'static str| {
        model.on_changes(move |changes| judging(changes, summary, |ruling| ruling["takes_effect"] = json!(date)));
    };

    says("An interview becomes compulsory in March 2027.", "2027-03-01");
    let verdict = watched().await.check(&model.analyst(), &after).await;
    assert_eq!(verdict.summary.as_deref(), Some("An interview becomes compulsory in March 2027."));
    assert_eq!(verdict.effective_date.as_deref(), Some("2027-03-01"));

    for summary in ["An interview now costs 500 EUR.", "Sign in at https://elsewhere.example to see it."] {
        says(summary, "2027-04-01");
        let verdict = watched().await.check(&model.analyst(), &after).await;
        assert_eq!(
            verdict.summary.as_deref(),
            Some("Added: “A visa interview is compulsory; 1 March 2027 is its first day.”")
        );
        assert_eq!(verdict.effective_date, None);
    }
}
