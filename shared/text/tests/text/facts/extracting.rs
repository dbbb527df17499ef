use std::collections::HashSet;

use lwd_document::{Block, BlockKind, Cell, Document, Format, ValueKind};
use lwd_facts::{anchor, extract, relevance};
use proptest::prelude::*;

use super::markdown;

const PAGE: &str = "# Work permits\n\nThe permit fee is 90 EUR. Processing takes 6 weeks.\n\n\
    ## Appeals\n\nYou must do this within 21 days. A lawyer is not required for the hearing.\n\n\
    ## Penalties\n\nWorking without a permit brings a fine of up to 5,000 EUR. \
    From 1 May 2026 the surcharge rate is 4.5%.\n\n\
    | Country | Quota | Minimum salary |\n|--|--|--|\n| Kenya | 300 | 31,000 EUR |\n| Peru | 120 | 29,500 EUR |";

fn names(source: &str) -> Vec<String> {
    let mut facts = extract(&markdown(source), "");
    facts.sort_by_key(|fact| (fact.anchor.block, fact.anchor.quote.find(&fact.value)));
    facts.into_iter().map(|fact| fact.name).collect()
}

#[test]
fn the_answer_to_a_question_comes_first() {
    let answers = [
        ("How much does a permit cost?", "90 EUR"),
        ("How long does processing take?", "6 weeks"),
        ("What is the time limit to appeal?", "21 days"),
        ("What is the penalty for working illegally?", "5,000 EUR"),
        ("When does the surcharge start?", "1 May 2026"),
        ("What is the surcharge rate?", "4.5%"),
        ("What is the minimum salary for Peru?", "29,500 EUR"),
        ("Quota for Kenya", "300"),
        ("Do I need a lawyer?", "A lawyer is not required for the hearing."),
    ];
    for (question, answer) in answers {
        assert_eq!(extract(&markdown(PAGE), question)[0].value, answer, "{question}");
    }
}

#[test]
fn the_prompt_neither_hides_nor_renames_a_value() {
    let values = |prompt| -> HashSet<_> {
        let facts = extract(&markdown(PAGE), prompt).into_iter().filter(|fact| fact.typed.kind() != ValueKind::Text);
        facts.map(|fact| (fact.name, fact.value)).collect()
    };
    assert_eq!(values("").len(), 10);
    assert_eq!(values("lawyer hearing permit fee"), values(""));
}

#[test]
fn names_come_from_the_words_around_a_value() {
    let cases: [(&str, &[&str]); 11] = [
        ("The standard visa fee for adults is set at 60 EUR.", &["Standard visa fee for adults"]),
        ("You will have to pay a fee of £21.", &["Fee"]),
        ("The interest rate is five percent (5%).", &["Interest rate"]),
        ("Processing time: 15 days", &["Processing time"]),
        ("Le délai de recours est de deux mois.", &["Délai de recours"]),
        ("Die Visumgebühr beträgt 75 Euro.", &["Visumgebühr"]),
        ("La tasa de solicitud es de 80 euros.", &["Tasa de solicitud"]),
        ("The fee is £75 online or £85 by post.", &["Fee", "Fee by post"]),
        ("Late filing penalty:\n\n500 USD", &["Late filing penalty"]),
        (
            "# Visas\n\nThe fee is 1 EUR.\n\n# Permits\n\nThe fee is 2 EUR online. The fee is 3 EUR by post.",
            &["Fee (Visas)", "Fee (Permits, online)", "Fee (Permits, by post)"],
        ),
        ("The fee is 1 EUR.\n\nThe fee is 2 EUR.", &["Fee", "Fee #2"]),
    ];
    for (source, expected) in cases {
        assert_eq!(names(source), expected, "{source}");
    }
}

#[test]
fn names_stay_when_every_figure_changes() {
    assert_eq!(names(&PAGE.replace('1', "7").replace('0', "8").replace("2826", "2027")), names(PAGE));
}

#[test]
fn relevance_counts_shared_stems() {
    assert_eq!(relevance("What are the visa fees?", "The fee for visas"), 1.0);
    assert_eq!(relevance("Gebühren und Fristen", "Die Gebühr beträgt"), 0.5);
    assert_eq!(relevance("What is the fee?", "What is the price of this?"), 0.0);
    assert_eq!(relevance("", "Fees"), 0.0);
}

fn words() -> impl Strategy<Value = String> {
    let parts = vec![
        "fee", "The", "is", "or", "60", "1.200", ",", ".", "-", "(", ")", "€", "$", "EUR", "%", "days", "May", "2026",
        "1", "/", "é", "：", "。", "円", "３", "年", ":", ";", "|", "thirty", "an", "’", "million", "İ", "ﬁ", " ", " ",
        " ", " ", " ", " ",
    ];
    let parts = prop::collection::vec(prop::sample::select(parts), 1..250);
    parts.prop_map(|parts| parts.concat().split_whitespace().collect::<Vec<_>>().join(" "))
}

proptest! {
    #![proptest_config(crate::formats::seeded())]

    #[test]
    fn every_fact_has_a_unique_name_and_a_short_quote_that_holds_it(
        prose in words(),
        cells in prop::collection::vec(words(), 3),
        prompt in words(),
    ) {
        let cells = cells.into_iter().map(|text| Cell::new(Some("Fee".into()), text)).collect();
        let document = Document::new(Format::Text, vec![Block::new(BlockKind::Paragraph, prose), Block::row(cells)]);
        let mut names = HashSet::new();
        for fact in extract(&document, &prompt) {
            let quote = &fact.anchor.quote;
            prop_assert!(!fact.name.is_empty() && names.insert(fact.name.to_lowercase()), "{}", fact.name);
            prop_assert!(quote.chars().count() <= 300);
            prop_assert!(quote.contains(&fact.value) && document.text().contains(quote));
            prop_assert!(anchor(&document, &fact.value).is_none_or(|found| document.text().contains(&found.quote)));
        }
    }
}
