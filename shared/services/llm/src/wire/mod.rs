//! Each provider's way of writing a request and an answer.

mod anthropic;
mod gemini;
mod openai;

use serde_json::{Value, json};
use url::Url;

use crate::{Provider, Request, Usage};

pub(crate) trait Wire: Sync {
    fn default_url(&self) -> &'static str;

    /// The path to call. People give the bare host, the versioned base or the whole path; `base` has no final slash.
    fn path(&self, base: &str, model: &str) -> String;

    fn headers(&self, key: Option<&str>) -> Vec<(&'static str, String)>;

    fn body(&self, url: &Url, model: &str, request: &Request) -> Value;

    /// `None` if this is not an answer of this API at all.
    fn read(&self, request: &Request, answer: &Value) -> Option<Answer>;

    /// Turns a request into one for server-sent events.
    fn as_stream(&self, url: &mut Url, body: &mut Value);

    /// Adds an event to `whole`, which grows into the answer that [`Wire::read`] takes. True for the one that ends it.
    fn gather(&self, event: &Value, whole: &mut Value) -> bool;

    /// Rewrites `body` without a parameter that the server rejected, if that can be done.
    fn do_without(&self, _parameter: &str, _body: &mut Value) -> bool {
        false
    }
}

pub(crate) struct Answer {
    pub text: String,
    pub ending: Ending,
    pub usage: Usage,
}

pub(crate) enum Ending {
    Complete,
    Refused,
    OutputCut,
    InputCut,
}

pub(crate) fn of(provider: Provider) -> &'static dyn Wire {
    match provider {
        Provider::OpenAi => &openai::OpenAi,
        Provider::Anthropic => &anthropic::Anthropic,
        Provider::Gemini => &gemini::Gemini,
    }
}

/// As OpenAI and Anthropic both write it.
fn question(request: &Request) -> Value {
    json!({"role": "user", "content": request.question})
}

fn usage(counts: &Value, input: &[&str], output: &[&str]) -> Usage {
    let sum = |names: &[&str]| names.iter().filter_map(|name| counts[name].as_u64()).fold(0, u64::saturating_add);
    Usage { input_tokens: sum(input), output_tokens: sum(output) }
}

/// The text of a list of content parts, without those that hold reasoning.
fn text_of(parts: &Value) -> String {
    let parts = parts.as_array().into_iter().flatten();
    parts.filter(|part| part["thought"] != true).filter_map(|part| part["text"].as_str()).collect()
}

/// Appends to the text at `place`.
fn extend(place: &mut Value, more: &str) {
    match place {
        Value::String(text) => text.push_str(more),
        _ => *place = more.into(),
    }
}

/// Takes over a value that an event has, and tells whether it had one.
fn adopt(place: &mut Value, given: &Value) -> bool {
    if !given.is_null() {
        place.clone_from(given);
    }
    !given.is_null()
}
