//! The values in running text.

use std::ops::Range;

use foldhash::HashMap;
use lwd_document::sentences::{Piece, pieces, sentences};
use lwd_document::words::{fold, is_function_word};
use lwd_document::{Value, values_in};

use super::naming::{self, Around};

/// Where a value stands, and the label that its sentence gives it.
type Labelled = (Range<usize>, Value, Option<String>);

/// What a paragraph holds, whatever stands around it.
#[derive(Clone)]
pub(super) struct Prose {
    pub pieces: Vec<Piece>,
    pub values: Vec<Labelled>,
}

impl Prose {
    /// `is_law` says that it is the text of a provision.
    pub fn of(text: &str, is_law: bool) -> Self {
        let values = values_in(text);
        let sentences = sentences(text, &values);
        Self {
            pieces: pieces(text, sentences.iter().cloned(), &values),
            values: labelled(text, &sentences, values, is_law),
        }
    }
}

/// The values of some prose that are worth a fact.
pub(super) fn labelled(
    text: &str,
    sentences: &[Range<usize>],
    mut values: Vec<(Range<usize>, Value)>,
    is_law: bool,
) -> Vec<Labelled> {
    // Where the last value that is no reference ends.
    let mut from = 0;
    values.retain(|(span, value)| {
        let is_number = matches!(value, Value::Number { .. });
        if is_number && is_reference(&text[from..span.start], &text[span.clone()], &text[span.end..], is_law) {
            return false;
        }
        from = span.end;
        !is_number || is_quantity(text, span)
    });
    // "Fifty percent (50%)" is one value, and the figure is its spelling.
    let mut restated = HashMap::default();
    values.dedup_by(|figure, words| {
        let is_restated = text[words.0.end..figure.0.start].trim() == "(" && words.1.same_as(&figure.1);
        if is_restated {
            restated.insert(figure.0.start, words.0.start);
            std::mem::swap(figure, words);
        }
        is_restated
    });
    // "30-day" describes what follows, so it stays in its neighbours' labels.
    let is_adjective = |(span, value): &&(Range<usize>, Value)| {
        matches!(value, Value::Duration { .. }) && text[span.clone()].contains('-')
    };
    let label = |index: usize| {
        let span = &values[index].0;
        let sentence = sentences.get(sentences.partition_point(|sentence| sentence.end < span.end))?;
        let previous = values[..index].iter().rev().take(3).find(|value| !is_adjective(value));
        let from = previous.map_or(0, |(span, _)| span.end).max(sentence.start).min(span.start);
        let to = values.get(index + 1).map_or(text.len(), |(span, _)| span.start).min(sentence.end);
        let start = restated.get(&span.start).map_or(span.start, |words| from.max(*words));
        let opening = &text[sentence.start.min(from)..from];
        let around = Around { opening, before: &text[from..start], after: text[span.end..to].trim_start_matches(')') };
        naming::from_sentence(&around, values[index].1.kind())
    };
    let mut labels: Vec<Option<String>> = Vec::with_capacity(values.len());
    for (index, (span, _)) in values.iter().enumerate() {
        // The second figure of "5 to 10 days" or "168 hours (7 days)" shares the label of the first.
        let adjoining = index.checked_sub(1).filter(|previous| span.start - values[*previous].0.end <= 8);
        labels.push(label(index).or_else(|| labels[adjoining?].clone()));
    }
    values.into_iter().zip(labels).map(|((span, value), label)| (span, value, label)).collect()
}

/// Whether a bare number counts something, and is not a year, a list's numbering or part of a telephone number.
fn is_quantity(text: &str, span: &Range<usize>) -> bool {
    let (before, figure, after) = (&text[..span.start], &text[span.clone()], &text[span.end..]);
    let is_year = figure.len() == 4 && figure.parse().is_ok_and(|year: u32| (1900..2100).contains(&year));
    let opens = before.len() <= 1 && after.trim_start_matches([' ', '.', ')']).starts_with(|c: char| !c.is_lowercase());
    let is_numbering = ((opens || (before.is_empty() && after.starts_with(". "))) && figure.len() <= 5)
        || (after.starts_with(')') && figure.len() <= 2);
    let is_digit = |c: char| c.is_ascii_digit();
    let in_series = before.strip_suffix([' ', '-']).is_some_and(|s| s.ends_with(is_digit))
        || after.strip_prefix([' ', '-']).is_some_and(|s| s.starts_with(is_digit));
    !(is_year || is_numbering || before.ends_with(['+', '[', '^', '=']) || (in_series && figure.chars().all(is_digit)))
}

/// Whether a bare number cites something: the 12 of "12(3)", the 5 of "sections 4 and 5", the 2 of "Satz 2".
fn is_reference(before: &str, figure: &str, after: &str, is_law: bool) -> bool {
    let mut earlier = before.split_whitespace().rev();
    let (last, second) = (earlier.next().unwrap_or_default(), earlier.next().unwrap_or_default());
    let is_content = |word: &str| word.starts_with(char::is_alphabetic) && !is_function_word(&fold(word));
    // The figures in `before` are no values, so they name something.
    let is_name = |word: &str| word.contains(|c: char| c.is_ascii_digit()) && !word.ends_with(['.', ':', ';']);
    let continues = is_name(last) || is_name(second) && (!is_content(last) || last.starts_with(char::is_uppercase));
    let follows_its_noun = is_content(last) && !last.ends_with([':', ',']) && {
        let next = after.strip_prefix(' ').and_then(|rest| rest.split([' ', ',', '.']).next()).unwrap_or_default();
        last.starts_with(char::is_uppercase) || last.ends_with('.') && last.len() <= 4 || !is_content(next)
    };
    let is_plain = figure.len() <= 4 && figure.bytes().all(|byte| byte.is_ascii_digit());
    let is_decimal = figure.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    after.starts_with('(') || is_plain && continues || is_law && is_decimal && follows_its_noun
}
