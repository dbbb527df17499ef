//! A fact takes its identity from its unit.

use lwd_document::Document;
use lwd_facts::extract;

use super::markdown;
use crate::formats::{open, summary};

fn facts(document: &Document) -> Vec<String> {
    let mut facts: Vec<_> = extract(document, "").iter().map(|fact| format!("{}: {}", fact.name, fact.value)).collect();
    facts.sort();
    facts
}

fn act(sections: [&str; 3]) -> Document {
    let section = |(text, number)| format!("## Section {number} Ferries\n\n{text}\n\n");
    markdown(&sections.into_iter().zip(1..).map(section).collect::<String>())
}

#[test]
fn a_fact_in_a_provision_has_its_label_whether_or_not_it_has_a_namesake() {
    let (plain, period) = ("Ferries run daily.", "(1) Ferries are red.\n\n(2) The period is 30 days.");
    assert_eq!(facts(&act([plain, period, plain])), ["Section 2(2) – Period: 30 days"]);
    assert_eq!(
        facts(&act(["The period is 7 days.", period, plain])),
        ["Section 1 – Period: 7 days", "Section 2(2) – Period: 30 days"]
    );
}

#[test]
fn numbers_that_cite_are_no_facts() {
    let document = act([
        "Subject to section 12(3), subsection 4(2) and sections 7, 8 and 9, the limit is 50.",
        "§ 614 gilt nach § 14 Absatz 2 Satz 1 Nummer 3. Satz 2 bleibt unberührt.",
        "Se aplica el apartado 2 del artículo 5.",
    ]);
    assert_eq!(facts(&document), ["Section 1 – Limit: 50"]);
}

#[test]
fn namesakes_keep_their_names_in_any_order() {
    let lines = ["The fee is 1 EUR for adults.", "The fee is 2 EUR for children.", "At night the fee is 3 EUR."];
    let expected = ["Fee (for adults): 1 EUR", "Fee (for children): 2 EUR", "Fee: 3 EUR"];
    for order in [[0, 1, 2], [2, 1, 0]] {
        assert_eq!(facts(&markdown(&order.map(|at| lines[at]).join("\n\n"))), expected);
    }
}

#[test]
fn rows_with_one_title_are_told_apart_by_their_key() {
    let rows = ["Peru,Visa,1 EUR", "Peru,Permit,2 EUR", "Chad,Visa,3 EUR", "Chad,Permit,1 EUR"];
    let table =
        |order: [usize; 4]| open("fees.csv", format!("Country,Type,Fee\n{}", order.map(|at| rows[at]).join("\n")));
    let named = facts(&table([0, 1, 2, 3]));
    assert_eq!(named, facts(&table([3, 1, 2, 0])));
    assert!(named.iter().any(|fact| fact.contains("Peru") && fact.contains("Permit") && fact.ends_with("2 EUR")));
}

#[test]
fn values_are_never_paired_across_units() {
    let (plain, fee) = ("Ferries run daily.", "Ferries run daily. The fee is");
    let changes =
        summary(&act([&format!("{fee} 60 EUR."), plain, plain]), &act([plain, &format!("{fee} 80 EUR."), plain]));
    assert_eq!(changes, ["Section 2 – Fee: none → 80 EUR", "Section 1 – Fee: 60 EUR → none"]);
}
