//! Chat completions, as OpenAI, Ollama and vLLM speak them.

use serde_json::{Value, json};
use url::Url;

use super::{Answer, Ending, Wire, question, text_of, usage};
use crate::Request;

pub(super) struct OpenAi;

impl Wire for OpenAi {
    fn default_url(&self) -> &'static str {
        "https://api.openai.com/v1"
    }

    fn path(&self, base: &str, _model: &str) -> String {
        let base = base.trim_end_matches("/chat/completions");
        format!("{}/chat/completions", if base.is_empty() { "/v1" } else { base })
    }

    fn headers(&self, key: Option<&str>) -> Vec<(&'static str, String)> {
        key.map(|key| ("authorization", format!("Bearer {key}"))).into_iter().collect()
    }

    fn body(&self, url: &Url, model: &str, request: &Request) -> Value {
        let system = (!request.system.is_empty()).then(|| json!({"role": "system", "content": request.system}));
        let mut body =
            json!({"model": model, "messages": system.into_iter().chain([question(request)]).collect::<Value>()});
        // OpenAI's reasoning models reject `max_tokens` and `temperature`; Ollama knows no other cap.
        if url.domain().is_some_and(|host| host.ends_with(".openai.com")) {
            body["max_completion_tokens"] = request.max_output_tokens.into();
        } else {
            body["max_tokens"] = request.max_output_tokens.into();
            body["temperature"] = 0.into();
        }
        if let Some(schema) = &request.schema {
            let format = json!({"name": schema.name, "schema": schema.json, "strict": true});
            body["response_format"] = json!({"type": "json_schema", "json_schema": format});
        }
        body
    }

    fn as_stream(&self, _url: &mut Url, body: &mut Value) {
        body["stream"] = true.into();
        body["stream_options"] = json!({"include_usage": true});
    }

    fn gather(&self, event: &Value, whole: &mut Value) -> bool {
        if whole.is_null() {
            *whole = json!({"choices": [{"message": {}}]});
        }
        super::adopt(&mut whole["usage"], &event["usage"]);
        let (new, choice) = (&event["choices"][0], &mut whole["choices"][0]);
        for field in ["content", "refusal"] {
            super::extend(&mut choice["message"][field], new["delta"][field].as_str().unwrap_or_default());
        }
        super::adopt(&mut choice["finish_reason"], &new["finish_reason"])
    }

    fn read(&self, request: &Request, answer: &Value) -> Option<Answer> {
        let choice = answer["choices"].get(0)?;
        let message = choice.get("message")?;
        let text = message["content"].as_str().map_or_else(|| text_of(&message["content"]), str::to_owned);
        let usage = usage(&answer["usage"], &["prompt_tokens"], &["completion_tokens"]);
        let ending = match choice["finish_reason"].as_str() {
            _ if message["refusal"].as_str().is_some_and(|refusal| !refusal.is_empty()) => Ending::Refused,
            Some("content_filter") => Ending::Refused,
            Some("length") => Ending::OutputCut,
            _ if filled_the_context(request, usage.input_tokens) => Ending::InputCut,
            _ => Ending::Complete,
        };
        Some(Answer { text: without_reasoning(&text).to_owned(), ending, usage })
    }

    fn do_without(&self, parameter: &str, body: &mut Value) -> bool {
        let optional = matches!(parameter, "max_tokens" | "temperature" | "response_format" | "stream_options");
        let Some(value) = body.as_object_mut().filter(|_| optional).and_then(|body| body.remove(parameter)) else {
            return false;
        };
        if parameter == "max_tokens" {
            body["max_completion_tokens"] = value;
        }
        true
    }
}

/// Ollama drops what exceeds its context without saying so. The trace it leaves is a count of input tokens that
/// is too small for the text: it sits at a usual context size, or is under one for each word.
fn filled_the_context(request: &Request, counted: u64) -> bool {
    let is_usual_size = (11..=17).any(|power| counted.abs_diff(1 << power) <= 8);
    // No context is smaller. A lower count is that of a server that leaves out what it had cached.
    let words = (request.system.split_whitespace().count() + request.question.split_whitespace().count()) as u64;
    (is_usual_size && counted < request.estimated_tokens()) || (1 << 11..words).contains(&counted)
}

/// Open reasoning models write their thoughts first, between `think` tags.
fn without_reasoning(text: &str) -> &str {
    let thoughts = text.trim_start().strip_prefix("<think>").and_then(|rest| rest.split_once("</think>"));
    thoughts.map_or(text, |(_, answer)| answer.trim_start())
}
