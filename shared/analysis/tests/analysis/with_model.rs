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
    assert!(
        user.contains(r#"["visa fee","visa decision"]"#) && user.contains("Einreise") && !system.contains("garden")
    );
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
async fn changes_that_alter_no_fact_get_a_second_look() {
    let model = Scripted::start("small", honest).await;
    let after = edited("9 EUR", "11 EUR").replace("\n    The building has a garden.", "");
    model.on_changes(|changes| {
        assert!(changes.contains("Old text: The building has a garden."));
        Says::Json(json!({"relevant": [2, 0, 99]}))
    });
    let verdict = watched().await.check(&model.analyst(), &after).await;
    assert_eq!(verdict.summary.as_deref(), Some("Removed: “The building has a garden.”"));
    assert_eq!(verdict.cosmetic[0].after.as_deref(), Some("Lunch in our canteen costs 11 EUR."));

    model.on_changes(|_| Says::Json(json!({"relevant": []})));
    assert!(!watched().await.check(&model.analyst(), &after).await.changed);

    model.on_changes(|_| Says::Status(503));
    let mut source = watched().await;
    assert_eq!(source.check(&model.analyst(), &after).await.changes.len(), 2);
    assert!(source.reading.fallback_reason.unwrap().contains("built-in comparison judged"));
}

#[tokio::test]
async fn facts_that_come_and_go_are_changes() {
    let (analyst, mut source) = (analyst(honest).await, watched().await);
    let verdict = source.check(&analyst, &format!("{PAGE}\nA visa extension costs 30 EUR.")).await;
    assert_eq!(fact_changes(&verdict), ["visa extension: - > 30 EUR"]);
    assert_eq!(fact_changes(&source.check(&analyst, PAGE).await), ["visa extension: 30 EUR > -"]);
}

#[tokio::test]
async fn an_unchanged_value_is_no_excuse_for_a_change_around_it() {
    let lists = |first: &str, second: &str| {
        format!("# Free entry\nAlbania\nAndorra\n{first}# Permit needed\nChad\n{second}China\nThe visa fee is 60 EUR.")
    };
    let read = |text: &str| {
        listing(
            true_facts(text)
                .into_iter()
                .chain(text.contains("Brazil").then(|| fact("Brazil", "text", "listed", "Brazil"))),
        )
    };
    for (before, after) in [
        (PAGE.to_owned(), edited("fee is 60", "fee is not 60")),
        (edited("Travel", "Rules from 1 March 2027"), edited("Travel", "Rules from 1 June 2027")),
        (lists("Brazil\n", ""), lists("", "Brazil\n")),
    ] {
        let analyst = analyst(read).await;
        let verdict = Source::baseline(&analyst, &before, foreign_brief()).await.check(&analyst, &after).await;
        assert!(verdict.changed && fact_changes(&verdict).is_empty(), "{after}: {verdict:?}");
    }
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
async fn an_item_added_to_a_quoted_list_is_a_change() {
    let analyst = analyst(|text| listing([fact("Papers", "text", "as listed", text)])).await;
    let mut source = Source::baseline(&analyst, "A passport\nA photo", foreign_brief()).await;
    let verdict = source.check(&analyst, "A passport\nA birth certificate\nA photo").await;
    assert_eq!(verdict.changes[0].after.as_deref(), Some("A birth certificate"));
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
async fn a_description_is_checked_against_the_changed_text() {
    let model = Scripted::start("small", honest).await;
    let after = format!("{PAGE}\nA visa interview is compulsory; 1 March 2027 is its first day.");

    model.describes("An interview becomes compulsory in March 2027.", "high", "2027-03-01");
    let verdict = watched().await.check(&model.analyst(), &after).await;
    assert_eq!(verdict.summary.as_deref(), Some("An interview becomes compulsory in March 2027."));
    assert_eq!(verdict.effective_date.as_deref(), Some("2027-03-01"));

    for summary in ["An interview now costs 500 EUR.", "Sign in at https://elsewhere.example to see it."] {
        model.describes(summary, "low", "2027-04-01");
        let verdict = watched().await.check(&model.analyst(), &after).await;
        assert_eq!(verdict.summary.as_deref(), Some("visa interview: 1 March 2027 (new)"));
        assert_eq!((verdict.severity, verdict.effective_date), (Some(Severity::High), None));
    }
}
