//! What counts among the lines around the content: in a header, footer, sidebar or dialog.

use lwd_document::wording::{self, Phrases, Words};

use super::page::Line;

/// A label, or the value under it.
const SHORT_BYTES: usize = 60;

/// The subjects of small print, which needs neither a figure nor a "must" to bind.
static SMALL_PRINT: Phrases = Phrases::new(
    "governed by, governing law, exclusive jurisdiction, arbitration, waive, waives, no liability, no warranty,
    not legal advice, regulated by, include vat, includes vat, exclude vat, excludes vat, inclusive of, exclusive of,
    non refundable, are eligible, is eligible, not eligible, ineligible, can apply, may apply, cannot apply,
    régi par, régies par, droit applicable, gerichtsstand, se rige por, se rigen por",
);

static STANDING: Phrases = Phrases::new("status, statut, état, estado, stato, situação");

/// Whether the text is a clause of small print.
pub(super) fn is_small_print(text: &str) -> bool {
    let words = Words::of(text);
    words.count() >= 3 && SMALL_PRINT.occur_in(&words)
}

/// Whether the line, with the label above it if it has one, gives a deadline, a fee or a law's standing.
pub(super) fn states_a_limit(text: &str, above: Option<&Line>) -> bool {
    let is_label = |line: &&Line| {
        let label = &line.block.text;
        label.len().max(text.len()) <= SHORT_BYTES && line.tally.linked == 0 && !wording::has_digit(label)
    };
    let label = above.filter(is_label).map(|line| line.block.text.as_str());
    let whole = format!("{} {text}", label.unwrap_or_default());
    let words = Words::of(&whole);
    let gives_standing = matches!(STANDING.around(&words), Some((0, 1..=3)));
    let is_named_by_label =
        || label.is_some_and(|label| label.split(' ').count() <= 3) && wording::states_a_term(&whole);
    gives_standing || (wording::has_digit(text) && (wording::names_a_limit(&whole) || is_named_by_label()))
}
