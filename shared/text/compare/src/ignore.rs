//! Turning "this was noise" into a rule.

use foldhash::HashSet;
use lwd_document::{IgnoreKind, IgnoreRule, ignore_pattern, without};

use super::key::key;
use crate::TextChange;

const MAX_RULES: usize = 5;
const MAX_CHANGES: usize = 50;
/// Keeps a pattern within the length that an option can have.
const MAX_TEXT_BYTES: usize = 300;
const SHOWN_BYTES: usize = 60;

/// Rules that would each hide at least one of these changes, narrowest first.
pub fn suggest_ignore_rules(changes: &[TextChange]) -> Vec<IgnoreRule> {
    let changes = &changes[..changes.len().min(MAX_CHANGES)];
    let mut seen = HashSet::default();
    let mut offer = |make: fn(&TextChange) -> Option<IgnoreRule>, most: usize| -> Vec<IgnoreRule> {
        let rules = changes.iter().filter_map(|change| make(change).filter(|rule| change.is_hidden_by(rule)));
        rules.filter(|rule| seen.insert(rule.value.clone())).take(most).collect()
    };
    let regions = offer(in_region, 2);
    let mut rules = offer(with_any_number, MAX_RULES);
    rules.extend(offer(this_line, MAX_RULES));
    rules.extend(offer(with_same_ends, MAX_RULES));
    rules.truncate(MAX_RULES - regions.len());
    rules.extend(regions);
    rules
}

impl TextChange {
    /// Whether this change would have gone unreported under the rule.
    ///
    /// For a region, a change records only its innermost one, if that is small: this finds that, and those named
    /// by a path through it.
    pub fn is_hidden_by(&self, rule: &IgnoreRule) -> bool {
        match rule.kind {
            IgnoreKind::Region => self.selector.as_deref().is_some_and(|selector| {
                selector.strip_prefix(&rule.value).is_some_and(|rest| rest.is_empty() || rest.starts_with(" > "))
            }),
            IgnoreKind::Pattern => ignore_pattern(&rule.value).is_ok_and(|pattern| {
                let [before, after] = [&self.before, &self.after].map(|text| text.as_deref().unwrap_or_default());
                let [old, new] = [before, after].map(|text| without(text, std::slice::from_ref(&pattern)));
                // A line that only moved is hidden only if nothing of it is left.
                let is_move = key(before) == key(after);
                let [old, new] = [(old, before), (new, after)].map(|(left, text)| key(left.as_deref().unwrap_or(text)));
                old == new && (!is_move || new.is_empty())
            }),
        }
    }
}

fn in_region(change: &TextChange) -> Option<IgnoreRule> {
    // A change names its region only if that is small, so no rule offered here hides much of the text.
    let value = change.selector.clone()?;
    let description = format!("Ignore the whole part of the page that holds “{}”", shown(text_of(change)?));
    Some(IgnoreRule { kind: IgnoreKind::Region, value, description })
}

/// The same line with any figures in place of those that differ.
fn with_any_number(change: &TextChange) -> Option<IgnoreRule> {
    let (before, after) = (change.before.as_deref()?, change.after.as_deref()?);
    if after.len() > MAX_TEXT_BYTES || before.split(' ').count() != after.split(' ').count() {
        return None;
    }
    let word = |(old, new): (&str, &str)| match lwd_document::wording::has_digit(new) {
        true if old != new => r"\S*\d\S*".to_owned(),
        _ => regex::escape(new),
    };
    let words: Vec<_> = before.split(' ').zip(after.split(' ')).map(word).collect();
    pattern(
        format!("^{}$", words.join(" ")),
        format!("Ignore the line “{}”, whatever its changing number", shown(after)),
    )
}

fn this_line(change: &TextChange) -> Option<IgnoreRule> {
    let text = text_of(change).filter(|text| text.len() <= MAX_TEXT_BYTES)?;
    pattern(format!("^{}$", regex::escape(text)), format!("Ignore the line “{}”", shown(text)))
}

/// Any line that starts, or else ends, with the words that both versions share.
fn with_same_ends(change: &TextChange) -> Option<IgnoreRule> {
    let (before, after) = (change.before.as_deref()?, change.after.as_deref()?);
    let shared = |pairs: &mut dyn Iterator<Item = (&str, &str)>| {
        pairs
            .take_while(|(old, new)| old == new)
            .take(8)
            .map(|(word, _)| word.len() + 1)
            .sum::<usize>()
            .saturating_sub(1)
    };
    let start = &after[..shared(&mut before.split(' ').zip(after.split(' ')))];
    let end = &after[after.len() - shared(&mut before.rsplit(' ').zip(after.rsplit(' ')))..];
    let is_telling = |words: &str| (8..=MAX_TEXT_BYTES).contains(&words.len());
    if is_telling(start) {
        pattern(format!("^{}.*", regex::escape(start)), format!("Ignore every line that starts “{}”", shown(start)))
    } else if is_telling(end) {
        pattern(format!("^.*{}$", regex::escape(end)), format!("Ignore every line that ends “{}”", shown(end)))
    } else {
        None
    }
}

fn pattern(value: String, description: String) -> Option<IgnoreRule> {
    Some(IgnoreRule { kind: IgnoreKind::Pattern, value, description })
}

fn text_of(change: &TextChange) -> Option<&str> {
    change.after.as_deref().or(change.before.as_deref())
}

fn shown(text: &str) -> String {
    lwd_document::wording::opening(text, SHOWN_BYTES)
}
