use lwd_compare::{Churn, compare};
use lwd_facts::{Fact, extract, extract_with_changes};

use super::markdown;
use crate::formats::{open, summary};

fn between(before: &str, after: &str) -> Vec<String> {
    summary(&markdown(before), &markdown(after))
}

#[test]
fn only_the_value_that_changed_is_reported() {
    let rule = |fee: &str, days: &str| format!("The visa fee is {fee}. The deadline for appeals is {days}.");
    assert_eq!(between(&rule("60 EUR", "15 days"), &rule("80 EUR", "fifteen days")), ["Visa fee: 60 EUR → 80 EUR"]);
    assert_eq!(between(&rule("1200 EUR", "15 days"), &rule("€1,200.00", "15 days")), [""; 0]);
}

#[test]
fn rewording_neither_makes_nor_hides_a_change_of_value() {
    let before = "Each adult applicant must pay a fee of 60 EUR at the consulate.";
    assert_eq!(between(before, "Each adult applicant need not pay the charge of 60 EUR at the consulate."), [""; 0]);
    assert_eq!(
        between(before, "Each adult applicant must pay a charge of 80 EUR at the consulate."),
        ["Charge: 60 EUR → 80 EUR"]
    );
}

#[test]
fn values_that_come_and_go_are_not_paired_across_sections() {
    let before = "# Visas\n\nThe fee is 60 EUR.\n\n# Permits\n\nApply by post.";
    let after =
        "# Visas\n\n# Permits\n\nApply by post.\n\nFor a replacement card, the fee is 25 EUR whatever the reason.";
    assert_eq!(between(before, after), ["Fee: none → 25 EUR", "Fee: 60 EUR → none"]);
}

#[test]
fn swapped_values_are_two_changes() {
    let table = |visa: u32, permit: u32| {
        format!("| Service | Fee |\n|--|--|\n| Visa | {visa} EUR |\n| Permit | {permit} EUR |")
    };
    assert_eq!(between(&table(60, 90), &table(90, 60)), ["Visa fee: 60 EUR → 90 EUR", "Permit fee: 90 EUR → 60 EUR"]);
}

#[test]
fn a_change_beyond_the_first_500_facts_is_still_named() {
    let table = |last: u32| {
        let rows: String =
            (0..900).map(|row| format!("Form A{row},{} EUR\n", if row == 899 { last } else { 10 })).collect();
        open("fees.csv", format!("Form,Fee\n{rows}"))
    };
    let facts = extract(&table(60), "");
    assert_eq!(facts.len(), 500);
    assert!(facts.iter().all(|fact| fact.value == "10 EUR"));
    assert_eq!(summary(&table(60), &table(80)), ["Form A899 fee: 60 EUR → 80 EUR"]);
    assert_eq!(extract(&table(60), "fee for form A899")[0].value, "60 EUR");
}

#[test]
fn a_paragraph_that_both_versions_have_is_named_and_read_by_the_version_that_it_stands_in() {
    let shared = "60 EUR\n\nApply by 01/02/2026.\n\n60 EUR";
    let before = markdown(&format!("# Visas\n\nOpen from 25/03/2026.\n\n{shared}"));
    let after = markdown(&format!("# Permits\n\nOpen from 03/25/2026.\n\n{shared}\n\n60 EUR"));
    let (facts, _) = extract_with_changes(&before, &after, &compare(&before, &after, &Churn::default()), "fees");
    assert_eq!(facts, extract(&after, "fees"));
    let deadline = |facts: &[Fact]| facts.iter().find(|fact| fact.value == "01/02/2026").unwrap().typed.clone();
    assert_ne!(deadline(&facts), deadline(&extract(&before, "fees")));
}
