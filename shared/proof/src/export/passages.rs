//! A difference's two quotes as they are printed.

use lwd_platform::validate::shorten;
use lwd_typeset::Text;

pub(super) const LONGEST_QUOTE: usize = 2_000;
/// The characters that are printed on each side of the words that differ.
const CONTEXT: usize = 600;

/// The bytes in the words that two texts have in common, until they first part.
fn shared<'a>(one: impl Iterator<Item = &'a str>, other: impl Iterator<Item = &'a str>) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).map(|(word, _)| word.len()).sum()
}

/// From the first word that differs to the last in bold. A long passage is cut around those, and not before them.
fn marked(label: &str, quote: &str, other: Option<&str>) -> Text {
    let text = Text::default().emphasis(label).plain("\n");
    let Some(other) = other else { return text.plain(&shorten(quote, LONGEST_QUOTE)) };
    // Scripts that are written without spaces part at any letter.
    let ends_word = |c: char| c.is_whitespace() || c.len_utf8() > 2;
    let (start, rest) = quote.split_at(shared(quote.split_inclusive(ends_word), other.split_inclusive(ends_word)));
    let end = shared(rest.split_inclusive(ends_word).rev(), other[start.len()..].split_inclusive(ends_word).rev());
    let (differing, end) = rest.split_at(rest.len() - end);
    let start = match start.char_indices().nth_back(CONTEXT) {
        Some((at, _)) => format!("…{}", &start[at..]),
        None => start.to_owned(),
    };
    text.plain(&start).bold(&shorten(differing, LONGEST_QUOTE)).plain(&shorten(end, CONTEXT))
}

pub(super) fn printed(before: Option<&str>, after: Option<&str>) -> impl Iterator<Item = Text> {
    let [old, new] = if before.is_some() == after.is_some() { ["Before", "After"] } else { ["Removed", "Added"] };
    [before.map(|quote| marked(old, quote, after)), after.map(|quote| marked(new, quote, before))].into_iter().flatten()
}
