//! A stand-in for an OpenAI-compatible endpoint. It reports the visa fee, and nothing else.

use serde_json::{Value, json};

use crate::{Reply, Site, Visit, array, text};

const PATH: &str = "/v1/chat/completions";

pub struct StandInModel(Site);

fn complete(visit: &Visit) -> Reply {
    let request: Value = serde_json::from_str(&visit.body).unwrap();
    let question = text(&array(&request["messages"]).last().unwrap()["content"]);
    let fact = |quote: &str| {
        let value = quote.strip_prefix("The visa fee is ")?.trim_end_matches('.');
        Some(json!({ "quote": quote, "name": "Price of a visa", "kind": "money", "value": value, "confidence": 0.9 }))
    };
    let content = match request["response_format"]["json_schema"]["name"].as_str() {
        Some("facts") => {
            json!({ "facts": question.lines().filter_map(fact).collect::<Vec<_>>(), "answer": "There is one fee." })
        }
        Some("review") => json!({ "relevant": [] }),
        _ => json!({ "summary": "The visa costs more.", "severity": "high", "effective_date": "" }),
    };
    completion(&content)
}

/// A model's answer, as the endpoint sends it.
fn completion(content: &Value) -> Reply {
    let choice = json!({ "index": 0, "finish_reason": "stop", "message": { "role": "assistant", "content": content.to_string() } });
    let completion = json!({ "choices": [choice], "usage": { "prompt_tokens": 700, "completion_tokens": 40 } });
    Reply::of("application/json", completion.to_string())
}

impl StandInModel {
    pub async fn start() -> Self {
        let site = Site::start().await;
        site.respond(PATH, complete);
        Self(site)
    }

    pub fn url(&self) -> String {
        self.0.url("/v1")
    }

    /// As the API takes it.
    pub fn endpoint(&self, name: &str) -> Value {
        json!({ "provider": "openai", "url": self.url(), "model": name, "api_key": "key-of-the-firm" })
    }

    pub fn calls(&self) -> Vec<Visit> {
        self.0.visits(PATH)
    }

    /// To one call, before the usual answers.
    pub fn once(&self, reply: Reply) {
        self.0.once(PATH, reply);
    }

    /// From now on it answers with what `script` makes of the schema's name and the question.
    pub fn follow(&self, script: impl Fn(&str, &str) -> Value + Send + Sync + 'static) {
        self.0.respond(PATH, move |visit| {
            let request: Value = serde_json::from_str(&visit.body).unwrap();
            let question = text(&array(&request["messages"]).last().unwrap()["content"]);
            completion(&script(
                request["response_format"]["json_schema"]["name"].as_str().unwrap_or_default(),
                question,
            ))
        });
    }

    pub fn refuse_keys(&self) {
        self.0.serve(PATH, Reply::status(401));
    }
}
