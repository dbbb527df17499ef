use lwd_facts::anchor;
use sha2::{Digest, Sha256};

use super::markdown;

#[test]
fn a_quote_is_found_whatever_its_typography_and_given_in_the_documents_own() {
    let document = markdown("# Fees\n\nThe “standard” fee – for adults – is 60 EUR.\n\nIt isn’t refunded.");
    let found = anchor(&document, "the \"standard\"  fee - for\nadults").unwrap();
    assert_eq!(found.quote, "The “standard” fee – for adults");
    assert_eq!(found.quote_sha256, hex::encode(Sha256::digest(&found.quote)));
    assert_eq!((&*found.prefix, &*found.suffix, found.block), ("Fees\n", " – is 60 EUR.\nIt isn’t refunded.", Some(1)));
    assert_eq!(anchor(&document, "60 EUR. It isn't").unwrap().quote, "60 EUR.\nIt isn’t");
}

#[test]
fn a_quote_is_not_found_inside_a_longer_word_or_figure() {
    let document = markdown("It is unlawful to charge 160 EUR, or a fee of 60.50.\n\nThe old rate was 1,60 EUR.");
    for quote in ["lawful to charge", "60 EUR", "a fee of 60", "charge 16", "to refund", "", " "] {
        assert_eq!(anchor(&document, quote), None, "{quote}");
    }
    assert_eq!(anchor(&markdown("Not 160 EUR but 60 EUR."), "60 EUR").unwrap().prefix, "Not 160 EUR but ");
}
