//! Pairing the facts of two readings of the same text.

use lwd_analysis::Succession;
use lwd_document::{Block, BlockKind, Document, Format, Value};
use lwd_facts::{Fact, anchor_at};

/// Each with its name and its value, in a paragraph of its own.
fn reading(facts: &[(&str, &str, &str)]) -> Vec<Fact> {
    let blocks = facts.iter().map(|(.., quote)| Block::new(BlockKind::Paragraph, *quote)).collect();
    let document = Document::new(Format::Text, blocks);
    let fact = |(at, (name, value, quote)): (usize, &(&str, &str, &str))| Fact {
        name: (*name).to_owned(),
        value: (*value).to_owned(),
        typed: Value::parse(value, None),
        confidence: 0.5,
        anchor: anchor_at(&document, at, 0..quote.len()),
    };
    facts.iter().enumerate().map(fact).collect()
}

fn heirs<'a>(earlier: &'a [Fact], later: &'a [Fact]) -> Vec<Option<&'a str>> {
    Succession::across_a_reading(earlier, later).pairs().map(|(_, heir)| Some(heir?.name.as_str())).collect()
}

#[test]
fn equal_quotes_keep_their_turn_whatever_their_names_and_rank() {
    let twin = |name| (name, "14 days", "(a) within 14 days; or");
    let earlier = reading(&["Period", "Period (2)", "Period (3)"].map(twin));
    let mut later =
        reading(&["Period (3)", "Period", "§ 9 – Period"].map(|name| (name, "14 days", "within 14 days; or")));
    later.reverse();
    assert_eq!(heirs(&earlier, &later), [Some("Period (3)"), Some("Period"), Some("§ 9 – Period")]);
}

#[test]
fn a_record_in_other_words_is_known_by_what_singles_it_out_and_not_by_its_value() {
    let earlier = reading(&[
        ("Aster – Bond", "500 EUR", "firms › Aster › bond: 500 EUR"),
        ("Birch – Bond", "500 EUR", "firms › Birch › bond: 500 EUR"),
        ("Cedar – Bond", "500 EUR", "firms › Cedar › bond: 500 EUR"),
    ]);
    let later = reading(&[
        ("Dogwood Ltd – Bond", "500 EUR", "bond: 500 EUR | name: Dogwood Ltd"),
        ("Birch Ltd – Bond", "500 EUR", "bond: 500 EUR | name: Birch Ltd"),
        ("Aster Ltd – Bond", "500 EUR", "bond: 500 EUR | name: Aster Ltd"),
    ]);
    assert_eq!(heirs(&earlier, &later), [Some("Aster Ltd – Bond"), Some("Birch Ltd – Bond"), None]);
}

#[test]
fn a_name_pairs_only_what_nothing_else_does() {
    let earlier = reading(&[("Fee", "60 EUR", "A visa costs 60 EUR."), ("Fine", "90 EUR", "The fine is 90 EUR.")]);
    let later = reading(&[
        ("Fee", "20 EUR", "A copy costs 20 EUR."),
        ("Visa fee", "60 EUR", "A visa costs 60 EUR."),
        ("Fine", "95 EUR", "You may be fined 95 EUR."),
    ]);
    assert_eq!(heirs(&earlier, &later), [Some("Visa fee"), Some("Fine")]);
}
