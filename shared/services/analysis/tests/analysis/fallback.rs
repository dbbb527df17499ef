use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use lwd_analysis::Analyst;

use crate::support::*;

#[tokio::test]
async fn nonsense_is_asked_for_again_and_paid_for() {
    let sobered = AtomicBool::new(false);
    let analyst =
        analyst(move |text| if sobered.swap(true, Ordering::SeqCst) { honest(text) } else { Says::Prose }).await;
    let reading = Source::baseline(&analyst, PAGE, foreign_brief()).await.reading;
    assert_eq!((reading.facts.len(), reading.fallback_reason, reading.usage.total()), (2, None, 220));
}

#[tokio::test]
async fn the_fallback_model_comes_before_the_built_in_comparison() {
    let (down, spare) = (Scripted::start("small", |_| Says::Status(529)).await, Scripted::start("spare", honest).await);
    let mut source = watched().await;
    let verdict = source.check(&Analyst::new(vec![down.model.clone(), spare.model]), &edited("9 EUR", "11 EUR")).await;
    assert_eq!((verdict.changed, &*source.reading.extractor, down.requests().len()), (false, "openai spare", 3));
    assert!(source.reading.fallback_reason.unwrap().contains("openai small: The model's provider is overloaded"));
}

#[tokio::test]
async fn an_outage_keeps_the_names_and_its_end_raises_no_alert() {
    let (up, down) = (analyst(honest).await, analyst(|_| Says::Status(503)).await);
    let mut source = watched().await;
    let mut text = PAGE.to_owned();
    for (analyst, old, new, expected) in [
        (&down, "60 EUR", "80 EUR", Some("visa fee: 60 EUR > 80 EUR")),
        (&down, "80 EUR", "90 EUR", Some("visa fee: 80 EUR > 90 EUR")),
        (&up, "9 EUR", "11 EUR", None),
        (&up, "90 EUR", "95 EUR", Some("visa fee: 90 EUR > 95 EUR")),
    ] {
        text = text.replace(old, new);
        let verdict = source.check(analyst, &text).await;
        assert_eq!(
            (verdict.changed, fact_changes(&verdict).first().map(String::as_str)),
            (expected.is_some(), expected)
        );
    }
    assert_eq!((source.reading.facts.len(), source.reading.fallback_reason), (2, None));
}

#[tokio::test]
async fn a_baseline_made_without_the_model_is_read_again_when_it_is_back() {
    let (up, down) = (analyst(honest).await, analyst(|_| Says::Status(503)).await);
    for (after, expected) in
        [(edited("9 EUR", "11 EUR"), &[][..]), (edited("60 EUR", "80 EUR"), &["visa fee: 60 EUR > 80 EUR"])]
    {
        let mut source = Source::baseline(&down, PAGE, foreign_brief()).await;
        assert!(!source.check(&up, PAGE).await.changed);
        assert!(source.reading.is_built_in() && source.reading.fallback_reason.is_some());

        let verdict = source.check(&up, &after).await;
        assert_eq!(
            (verdict.changes.len(), fact_changes(&verdict)),
            (expected.len(), expected.iter().map(|text| text.to_string()).collect())
        );
        assert_eq!((source.reading.facts.len(), source.reading.is_built_in()), (2, false));
    }
}

#[tokio::test]
async fn beyond_the_budget_no_call_is_made() {
    let model = Scripted::start("small", honest).await;
    for tokens in [0, 50] {
        let mut source = watched().await;
        let verdict = source.check(&model.analyst().with_token_limit(tokens), &edited("60 EUR", "80 EUR")).await;
        assert_eq!(fact_changes(&verdict), ["visa fee: 60 EUR > 80 EUR"]);
        assert!(source.reading.fallback_reason.unwrap().contains("budget"));
    }
    assert!(model.requests().is_empty());
    assert!(
        !Source::baseline(&model.analyst().with_token_limit(2000), PAGE, foreign_brief()).await.reading.is_built_in()
    );
}

#[tokio::test]
async fn a_model_that_hangs_leaves_time_for_the_next() {
    let (hung, spare) = (Scripted::start("small", |_| Says::Nothing).await, Scripted::start("spare", honest).await);
    let alone = hung.analyst().with_time_limit(Duration::from_millis(300));
    let reading = Source::baseline(&alone, PAGE, foreign_brief()).await.reading;
    assert!(reading.is_built_in() && reading.fallback_reason.unwrap().contains("too long"));

    let both = Analyst::new(vec![hung.model, spare.model]).with_time_limit(Duration::from_secs(8));
    let reading = Source::baseline(&both, PAGE, foreign_brief()).await.reading;
    assert_eq!(reading.extractor, "openai spare");
    assert!(reading.usage.input_tokens > 100, "the abandoned call counts too");
}
