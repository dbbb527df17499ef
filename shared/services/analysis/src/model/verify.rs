//! No quote, no fact.

use std::ops::Range;

use lwd_document::{Document, Value, ValueKind, values_in};
use lwd_facts::Fact;
use serde::Deserialize;
use serde_json::Value as Json;

use crate::Brief;
use crate::excerpts::shorten_to;
use crate::facts::{anchor_within, bare, is_figure, passage, same_value};

const MAX_NAME_CHARS: usize = 120;
const MAX_VALUE_CHARS: usize = 500;
const MAX_QUOTE_CHARS: usize = 2000;
const DEFAULT_CONFIDENCE: f64 = 0.5;

/// A fact as a model gave it. Servers that ignore the schema get the types wrong, so these are loose.
#[derive(Deserialize, Default)]
#[serde(default)]
pub(super) struct Claim {
    name: Json,
    value: Json,
    kind: Json,
    quote: Json,
    confidence: Json,
}

impl Claim {
    fn quote(&self) -> &str {
        self.quote.as_str().unwrap_or_default().trim()
    }

    /// A model's way of saying that a field is not in the document.
    pub(super) fn is_blank(&self) -> bool {
        self.quote().is_empty() && text_of(&self.value).is_empty()
    }

    /// The fact, if one of these runs of blocks holds its quote and the quote bears its value out.
    pub(super) fn verify(&self, document: &Document, runs: &[Range<u32>], brief: &Brief) -> Option<Fact> {
        let (name, value) = (shorten_to(&text_of(&self.name), MAX_NAME_CHARS), text_of(&self.value));
        if name.is_empty() || value.is_empty() || !(1..=MAX_QUOTE_CHARS).contains(&self.quote().chars().count()) {
            return None;
        }
        let field = brief.fields.iter().find(|field| bare(&field.name) == bare(&name));
        let kind = field.map(|field| field.kind).or_else(|| ValueKind::deserialize(&self.kind).ok());
        let typed = Value::parse(&value, kind);
        let anchor = runs.iter().find_map(|run| anchor_within(document, run.clone(), self.quote()))?;
        let borne_out = if is_figure(&typed) {
            // The passage too, since "2" can be quoted out of "2 million".
            typed.borne_out_by(&anchor.quote) && typed.borne_out_by(&passage(document, &anchor))
        } else {
            figures_are_in(&value, &anchor.quote)
        };
        let (value, typed) = as_spelled(&typed, &anchor.quote).unwrap_or((shorten_to(&value, MAX_VALUE_CHARS), typed));
        let confidence = self.confidence.as_f64().unwrap_or(DEFAULT_CONFIDENCE).clamp(0.0, 1.0) as f32;
        let name = field.map_or(name, |field| field.name.clone());
        borne_out.then_some(Fact { name, value, typed, confidence, anchor })
    }
}

/// The document's own spelling of a figure, so that a model's does not matter.
fn as_spelled(value: &Value, quote: &str) -> Option<(String, Value)> {
    // A bare figure in a table says less than the model, which has seen the unit in the header.
    let says_as_much = |stated: &Value| stated.kind() == value.kind() || value.kind() == ValueKind::Number;
    let (span, stated) =
        values_in(quote).into_iter().find(|(_, stated)| says_as_much(stated) && same_value(stated, value))?;
    Some((quote[span].to_owned(), stated))
}

/// Whether every figure and date in a model's own words is also in the source.
fn figures_are_in(words: &str, source: &str) -> bool {
    values_in(words).iter().all(|(span, value)| value.borne_out_by(source) || has_whole(source, &words[span.clone()]))
}

/// Finds a year inside a date, or the number of a section, but not 60 inside 600.
fn has_whole(source: &str, figure: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    source
        .match_indices(figure)
        .any(|(at, _)| !source[..at].ends_with(is_digit) && !source[at + figure.len()..].starts_with(is_digit))
}

/// A model's prose, on one line, unless it brings a figure or a link that the source does not have.
pub(super) fn prose(words: &str, source: &str, max_chars: usize) -> Option<String> {
    let is_link = |word: &&str| word.contains("://") || word.contains("www.") || word.contains('@');
    let mut links = words.split_whitespace().filter(is_link);
    let sound = links.all(|link| source.contains(link.trim_matches(|c: char| !c.is_alphanumeric())))
        && figures_are_in(words, source);
    Some(shorten_to(words, max_chars)).filter(|words| sound && !words.is_empty())
}

pub(super) fn text_of(json: &Json) -> String {
    match json {
        Json::String(text) => text.trim().to_owned(),
        Json::Bool(true) => "yes".to_owned(),
        Json::Bool(false) => "no".to_owned(),
        Json::Number(number) => number.to_string(),
        _ => String::new(),
    }
}
