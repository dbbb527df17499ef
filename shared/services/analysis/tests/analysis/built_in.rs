use lwd_analysis::{Analyst, Brief, Field, Reading, Severity, Verdict};
use lwd_document::ValueKind;

use crate::support::{PAGE, Source, brief, edited, fact_changes, facts};

async fn verdict(prompt: &str, before: &str, after: &str) -> Verdict {
    let analyst = Analyst::new(Vec::new());
    let mut source = Source::baseline(&analyst, before, brief(prompt)).await;
    let verdict = source.check(&analyst, after).await;
    assert_eq!((source.reading.is_built_in(), &source.reading.fallback_reason), (true, &None));
    verdict
}

#[tokio::test]
async fn a_changed_fee_is_one_change_with_both_values() {
    let verdict = verdict("visa fee", PAGE, &edited("60 EUR", "80 EUR")).await;
    assert_eq!(verdict.summary.as_deref(), Some("Visa fee: 60 EUR → 80 EUR"));
    let [change] = &verdict.changes[..] else { panic!("{verdict:?}") };
    assert_eq!(
        (change.old_number, change.new_number, change.heading.as_deref()),
        (Some(60.0), Some(80.0), Some("Travel"))
    );
    assert_eq!(verdict.severity, Some(Severity::High));
}

#[tokio::test]
async fn the_prompt_ranks_and_hides_nothing() {
    let after = edited("60 EUR", "80 EUR").replace("9 EUR", "11 EUR").replace("garden", "terrace");
    for (prompt, first) in [("visa fee", "80 EUR"), ("canteen lunch", "11 EUR"), ("garden", "80 EUR")] {
        let verdict = verdict(prompt, PAGE, &after).await;
        assert_eq!(verdict.changes.iter().map(|change| change.name.is_some()).collect::<Vec<_>>(), [true, true, false]);
        assert_eq!(verdict.changes[0].new_value.as_deref(), Some(first));
        assert!(verdict.summary.unwrap().ends_with(", and 2 more changes"));
    }
}

#[tokio::test]
async fn severity_follows_what_changed_whatever_was_asked() {
    let page = format!("{PAGE}\nAn employer must send the form. The office recieves it. 40 people came.");
    for (old, new, severity) in [
        ("15 days", "30 days", Severity::High),
        ("9 EUR", "11 EUR", Severity::High),
        ("employer", "employee", Severity::High),
        ("must send", "may send", Severity::High),
        ("has a garden", "has no garden", Severity::High),
        ("garden", "terrace", Severity::Medium),
        ("office", "clerk", Severity::Medium),
        ("40 people", "45 people", Severity::Medium),
        ("recieves", "receives", Severity::Low),
        ("Lunch in our canteen costs", "Lunch, in our canteen, costs", Severity::Low),
    ] {
        assert_eq!(verdict("visa", &page, &page.replace(old, new)).await.severity, Some(severity), "{new}");
    }
}

#[tokio::test]
async fn the_summary_leads_with_substance_and_not_with_the_date_of_the_revision() {
    let dated = |text: &str, date: &str| format!("Last updated: {date}\n{text}");
    let before = dated(PAGE, "3 May 2026");
    let reworded = verdict("", &before, &dated(&edited("garden", "terrace"), "9 June 2026")).await;
    assert!(reworded.summary.unwrap().starts_with("Reworded: “The building has a garden.” → "));
    let alone = verdict("", &before, &dated(PAGE, "9 June 2026")).await;
    assert_eq!((alone.changed, alone.severity), (true, Some(Severity::Low)));
}

#[tokio::test]
async fn a_start_that_moves_alone_is_news_and_with_the_text_only_its_stamp() {
    let dated = |text: &str, date: &str| format!("Effective date: {date}\n{text}");
    let before = dated(PAGE, "3 May 2026");
    assert_eq!(verdict("", &before, &dated(PAGE, "9 June 2026")).await.severity, Some(Severity::High));
    let reworded = verdict("", &before, &dated(&edited("garden", "terrace"), "9 June 2026")).await;
    assert!(reworded.summary.unwrap().starts_with("Reworded: "));
    assert_eq!((reworded.severity, reworded.effective_date.as_deref()), (Some(Severity::Medium), Some("2026-06-09")));
}

#[tokio::test]
async fn the_facts_of_one_sentence_are_one_change() {
    let verdict = verdict("", "Within 5 days the fee is 60 EUR.", "Within 9 days the fee is 80 EUR.").await;
    assert_eq!(verdict.summary.as_deref(), Some("Fee: 60 EUR → 80 EUR"));
    assert_eq!(verdict.changes[0].values[1].new_value.as_deref(), Some("9 days"));
}

#[tokio::test]
async fn wording_beside_a_changed_value_is_reported_too() {
    let verdict = verdict("fee", "The fee is 60 EUR. It is refunded.", "The fee is 80 EUR. It is not refunded.").await;
    assert_eq!(verdict.changes.len(), 2);
    assert!(verdict.changes[1].after.as_ref().unwrap().contains("not refunded"));
}

#[tokio::test]
async fn a_summary_shows_the_words_that_differ_in_a_long_passage() {
    let rule = |duty: &str| {
        format!(
            "Where the office has asked for further papers in writing, the applicant {duty} appear in person at the counter to hand them over."
        )
    };
    let summary = verdict("", &rule("must"), &rule("need not")).await.summary.unwrap();
    assert_eq!(
        summary,
        "Reworded: “…writing, the applicant must appear in person…” → “…writing, the applicant need not appear in person…”"
    );
}

#[tokio::test]
async fn a_respelled_amount_is_no_change_but_can_be_seen() {
    let verdict = verdict("fee", "The fee is 1200 EUR.", "The fee is 1,200.00 EUR.").await;
    assert_eq!((verdict.changed, verdict.cosmetic.len()), (false, 1));
}

#[tokio::test]
async fn the_effective_date_is_one_that_the_changed_text_gives_as_a_start() {
    for (sentence, date) in [
        ("From 1 March 2027 the fee is 80 EUR.", Some("2027-03-01")),
        ("The rule of 5 May 2026 takes effect on Monday, March 1, 2027.", Some("2027-03-01")),
        ("Die Verordnung tritt am 1. März 2027 in Kraft.", Some("2027-03-01")),
        ("À compter du 1er mars 2027, le tarif est de 80 €.", Some("2027-03-01")),
        ("2027年3月1日から手数料は80円です。", Some("2027-03-01")),
        ("Apply by 1 March 2027.", None),
        ("The fee applies from 01/03/2027.", None),
        ("It was set on 25/01/2027 and applies from 01/03/2027.", Some("2027-03-01")),
        ("It was set on 5 January 2027 and applies from 01/03/2027.", Some("2027-03-01")),
        ("It was set on 12/25/2026 and applies from 01/03/2027.", Some("2027-01-03")),
    ] {
        assert_eq!(
            verdict("", PAGE, &format!("{PAGE}\n{sentence}")).await.effective_date.as_deref(),
            date,
            "{sentence}"
        );
    }
}

#[tokio::test]
async fn each_field_names_its_best_fact_and_keeps_it() {
    let field =
        |name: &str, kind, description: &str| Field { name: name.into(), kind, description: Some(description.into()) };
    let fields = vec![
        field("Meal", ValueKind::Money, "lunch"),
        field("Charge", ValueKind::Money, "visa fee"),
        field("Wait", ValueKind::Duration, "time for a decision"),
        field("Deposit", ValueKind::Money, ""),
    ];
    let analyst = Analyst::new(Vec::new());
    let mut source = Source::baseline(&analyst, PAGE, Brief { prompt: String::new(), fields }).await;
    assert_eq!(facts(&source.reading)[..3], ["Meal: 9 EUR", "Charge: 60 EUR", "Wait: 15 days"]);
    assert!(source.reading.facts.iter().all(|fact| fact.name != "Deposit"));

    let after = edited("The visa fee is 60 EUR.", "The express visa fee is 150 EUR.\nThe visa fee is 80 EUR.");
    let verdict = source.check(&analyst, &after).await;
    assert!(fact_changes(&verdict).contains(&"Charge: 60 EUR > 80 EUR".to_owned()), "{verdict:?}");
    assert_eq!(facts(&source.reading)[1], "Charge: 80 EUR");
}

#[tokio::test]
async fn a_field_is_filled_only_by_text_that_is_about_it() {
    let field = |name: &str, kind| Field { name: name.into(), kind, description: None };
    let fields = vec![field("Visa fee", ValueKind::Money), field("Processing time", ValueKind::Duration)];
    let (analyst, brief) = (Analyst::new(Vec::new()), Brief { prompt: String::new(), fields });
    let cases: [(&str, &[&str]); 9] = [
        ("Overstaying is punished by a fine of 500 EUR.\nAn appeal must be lodged within 30 days.", &[]),
        (
            "# Visas\nIf you overstay a visa you must pay a fine of 500 EUR.\nThe time limit for an appeal is 30 days.",
            &[],
        ),
        ("# Visas\nThe parking fee is 5 EUR.\nA visa is valid for 90 days.", &[]),
        ("# Courts\nThe fee is 60 EUR.", &[]),
        ("# Visas\nThe fee is 60 EUR.\nProcessing takes 15 days.", &["Visa fee: 60 EUR", "Processing time: 15 days"]),
        (
            "A visa costs 60 EUR.\nApplications are processed within 15 days.",
            &["Visa fee: 60 EUR", "Processing time: 15 days"],
        ),
        ("Passport: 90 EUR\n\nVisa: 60 EUR", &["Visa fee: 60 EUR"]),
        ("The fine is 500 EUR, and the visa fee is 60 EUR.", &["Visa fee: 60 EUR"]),
        ("# Fees\nTourist visa: 60 EUR\n\nTourist permit: 20 EUR", &["Visa fee: 60 EUR"]),
    ];
    for (page, expected) in cases {
        let mut filled = facts(&Source::baseline(&analyst, page, brief.clone()).await.reading);
        filled.retain(|fact| brief.fields.iter().any(|field| fact.starts_with(&format!("{}:", field.name))));
        assert_eq!(filled, expected, "{page}");
    }
}

#[tokio::test]
async fn readings_and_verdicts_survive_storage() {
    let analyst = Analyst::new(Vec::new());
    let mut source = Source::baseline(&analyst, PAGE, brief("visa")).await;
    let verdict = source.check(&analyst, &edited("60 EUR", "80 EUR")).await;
    let stored = serde_json::to_string(&(&source.reading, &verdict)).unwrap();
    assert_eq!(serde_json::from_str::<(Reading, Verdict)>(&stored).unwrap(), (source.reading, verdict));
}

#[tokio::test]
async fn sentences_that_join_or_leave_a_paragraph_are_added_or_removed() {
    let (risk, backups, law) = ("You use it at your own risk.", "Keep your own backups.", "Irish law applies.");
    let short = format!("{risk} {law}");
    for long in [format!("{short} {backups}"), format!("{risk} {backups} {law}"), format!("{backups} {short}")] {
        assert_eq!(verdict("", &short, &long).await.summary.unwrap(), format!("Added: “{backups}”"));
        assert_eq!(verdict("", &long, &short).await.summary.unwrap(), format!("Removed: “{backups}”"));
    }
    for reworded in [short.replace("use", "never use"), format!("{risk} Dutch law applies. {backups}")] {
        assert!(verdict("", &short, &reworded).await.summary.unwrap().starts_with("Reworded: "));
    }
}

#[tokio::test]
async fn a_value_that_stays_while_its_sentence_is_rewritten_elsewhere_is_neither_new_nor_removed() {
    let rest = "<p>The office is open to all.</p><p>The building has a garden.</p>";
    let before = format!("<html><h2>Leave</h2><p>The employer’s notice period is 15 days. Ask at the desk.</p>{rest}");
    let after = format!(
        "<html><h2>Leave</h2>{rest}<h2>Notice</h2><p>The employer's notice period is 15 days. Write to them by any means \
         that leaves proof of when your letter arrived, and keep a copy with your contract.</p>"
    );
    let verdict = verdict("", &before, &after).await;
    assert!(verdict.changes.iter().all(|change| change.name.is_none()), "{:#?}", verdict.changes);
    assert!(verdict.changes.iter().any(|change| change.after.as_ref().is_some_and(|text| text.contains("15 days"))));
}

#[tokio::test]
async fn a_namesake_that_comes_or_goes_renames_nothing() {
    let (visas, permits) = ("# Visas\nThe fee is 60 EUR.", "# Permits\nAsk at the desk.\nThe fee is 90 EUR.");
    let analyst = Analyst::new(Vec::new());
    let mut source = Source::baseline(&analyst, visas, brief("")).await;
    source.check(&analyst, &format!("{permits}\n{visas}")).await;
    assert_eq!(facts(&source.reading), ["Fee (Permits): 90 EUR", "Fee: 60 EUR"]);
    let verdict = source.check(&analyst, &format!("{permits}\n{}", visas.replace("60", "80"))).await;
    assert_eq!(fact_changes(&verdict), ["Fee: 60 EUR > 80 EUR"]);
    source.check(&analyst, permits).await;
    assert_eq!(facts(&source.reading), ["Fee (Permits): 90 EUR"]);
}
