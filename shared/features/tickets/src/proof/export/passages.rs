//! A difference as it is printed: its citation, and its two quotes.

use lwd_platform::validate::shorten;
use lwd_typeset::Text;

use crate::proof::manifest::Difference;

pub(super) const LONGEST_QUOTE: usize = 2_000;
/// The characters that are printed on each side of the words that differ.
const CONTEXT: usize = 600;

/// Of a difference's values, and of its renumberings.
const MOST_LISTED: usize = 12;

fn moved(name: &str, old: Option<&str>, new: Option<&str>) -> String {
    let value = |value: Option<&str>| shorten(value.unwrap_or("not stated"), 200);
    format!("{name}: {} → {}", value(old), value(new))
}

fn listed(all: impl ExactSizeIterator<Item = String>) -> impl Iterator<Item = String> {
    let rest = all.len().saturating_sub(MOST_LISTED);
    all.take(MOST_LISTED).chain((rest > 0).then(|| format!("and {rest} more, in the manifest")))
}

/// Its heading, and the lines under that.
pub(super) fn described(difference: &Difference) -> (String, Vec<String>) {
    let Difference { name, old_value, new_value, heading, effect, unit, renumbered, values, .. } = difference;
    let Some(unit) = unit.as_ref().filter(|unit| unit.kind != "passage" || unit.citation.is_some()) else {
        let what = match (name, heading) {
            (Some(name), _) => moved(name, old_value.as_deref(), new_value.as_deref()),
            (None, Some(heading)) => format!("Wording under “{heading}”"),
            (None, None) => "Wording".to_owned(),
        };
        return (what, Vec::new());
    };
    let provision = unit.label.clone().filter(|_| unit.citation.is_some());
    let title = unit.title.as_ref().map(|title| format!("“{}”", shorten(title, 200)));
    let cited = provision.into_iter().chain(title).collect::<Vec<_>>().join(", ");
    let values = values.iter().map(|it| moved(&it.name, it.old_value.as_deref(), it.new_value.as_deref()));
    let renumbered = renumbered.iter().map(|it| format!("{} is now {}", it.from, it.to));
    let published = [&unit.date, &unit.url].into_iter().flatten().map(|it| shorten(it, 300));
    let what = format!("{cited}: {}", effect.as_deref().unwrap_or("changed"));
    (what, published.chain(listed(values)).chain(listed(renumbered)).collect())
}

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
