//! When a change takes effect, where the changed text says so.

use std::sync::LazyLock;

use lwd_compare::TextChange;
use lwd_document::{Value, values_in};
use regex::Regex;

/// Words that announce a start, in the text just before a date.
static LEAD_IN: LazyLock<Regex> = LazyLock::new(|| {
    let within_a_few_words = "effective|(?:takes?|taking|took|into|in|with) effect|(?:into|in) force|commenc\\w+\
        |starting|beginning|en vigueur|prend effet|prise d.effet|in kraft|wirksam|en vigor|em vigor|in vigore\
        |in werking|w życie|施行日|適用日";
    let directly = "from|as of|on or after|starts? on|begins? on|ab|mit wirkung (?:vom|zum)|à (?:compter|partir) d[ue]\
        |dès|a partir del?|desde|dal|a decorrere dal|vanaf|met ingang van|per";
    let article = "(?:the|dem|le|el|\\w+day,?) ";
    let pattern = format!(r"(?i)\b(?:(?:{within_a_few_words})\b[^.;\d]{{0,24}}|(?:{directly}):? (?:{article})?)$");
    Regex::new(&pattern).expect("the pattern is valid")
});

/// The same, for languages that put those words after the date.
static FOLLOW_UP: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i)^\s*(?:in kraft|in werking|onwards?|から|より|以降|に?施行|起|부터)")
        .expect("the pattern is valid")
});

/// A starting date in the new text, preferring one that the old text did not have.
pub(crate) fn of(changes: &[&TextChange]) -> Option<String> {
    let mut known = None;
    for change in changes {
        let Some(text) = &change.after else { continue };
        let old: Vec<_> = dates(change.before.as_deref().unwrap_or_default()).map(|(_, date)| date).collect();
        for (span, date) in dates(text) {
            let lead_in = &text[text.ceil_char_boundary(span.start.saturating_sub(80))..span.start];
            if LEAD_IN.is_match(lead_in) || FOLLOW_UP.is_match(&text[span.end..]) {
                if !old.contains(&date) {
                    return Some(date);
                }
                known.get_or_insert(date);
            }
        }
    }
    known
}

/// Whether the text gives this `YYYY-MM-DD` date, in any spelling.
pub(crate) fn is_stated(date: &str, text: &str) -> bool {
    date.len() == 10
        && values_in(text).iter().any(|(_, value)| {
            matches!(value, Value::Date { date: first, alternative } if first == date || alternative.as_deref() == Some(date))
        })
}

/// Whole dates that can be read in one way only: a wrong effective date is worse than none.
fn dates(text: &str) -> impl Iterator<Item = (std::ops::Range<usize>, String)> {
    values_in(text).into_iter().filter_map(|(span, value)| match value {
        Value::Date { date, alternative: None } if date.len() == 10 => Some((span, date)),
        _ => None,
    })
}
