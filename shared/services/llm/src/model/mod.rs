//! Calling a model.

mod embedding;
mod streaming;

use std::fmt;
use std::time::Duration;

use lwd_fetch::{Failure, Guard};
use reqwest::header::{HeaderMap, HeaderValue};
use serde_json::Value;
use streaming::Hearing;
pub use streaming::Listener;
use url::Url;

use crate::settings::given;
use crate::usage::estimate_tokens;
use crate::wire::{self, Ending, Wire};
use crate::{Endpoint, ModelError, ModelErrorKind, Patience, Reply, Request, SettingsError, Usage, retry};

const MAX_REPLY_BYTES: usize = 4 * 1024 * 1024;
const MAX_NAME_BYTES: usize = 200;
const MAX_QUOTED_CHARS: usize = 200;
const PROBE_TIME: Duration = Duration::from_secs(20);

/// A model that can be asked. Clones share their connections.
#[derive(Clone)]
pub struct Model {
    endpoint: Endpoint,
    url: Url,
    client: reqwest::Client,
    patience: Patience,
}

/// A try that failed, and what to do next.
enum Setback {
    Final(ModelError),
    Passing(ModelError, Option<Duration>),
    /// The server named a parameter that it does not take.
    Parameter(ModelError, String),
}

impl Model {
    /// Checks the settings without calling anything. Every call goes through `guard`.
    pub fn new(mut endpoint: Endpoint, guard: &Guard) -> Result<Model, SettingsError> {
        endpoint.model = endpoint.model.trim().to_owned();
        endpoint.url = given(endpoint.url.as_deref()).map(str::to_owned);
        endpoint.api_key = given(endpoint.api_key.as_deref()).map(str::to_owned);
        if !(1..=MAX_NAME_BYTES).contains(&endpoint.model.len()) || endpoint.model.contains(char::is_control) {
            return Err(SettingsError::new("model", "Give the model's name, in at most 200 characters."));
        }
        if endpoint.url.is_none() && endpoint.api_key.is_none() {
            return Err(SettingsError::new("api_key", "Give an API key, or the address of a server that needs none."));
        }
        let wire = wire::of(endpoint.provider);
        let base = endpoint.url.as_deref().unwrap_or(wire.default_url());
        let mut url = guard.check_url(base).map_err(|refusal| SettingsError::new("url", refusal))?;
        url.set_path(&wire.path(url.path().trim_end_matches('/'), &endpoint.model));

        let mut headers = HeaderMap::new();
        for (name, value) in wire.headers(endpoint.api_key.as_deref()) {
            let mut value = HeaderValue::try_from(value)
                .map_err(|_| SettingsError::new("api_key", "The API key contains a character that no key has."))?;
            value.set_sensitive(true);
            headers.insert(name, value);
        }
        let client = guard.client().default_headers(headers).build();
        let client = client.map_err(|error| SettingsError::new("url", Failure::from(error)))?;
        Ok(Model { endpoint, url, client, patience: Patience::default() })
    }

    /// Replaces the default limits on time and tries.
    pub fn with_patience(self, patience: Patience) -> Model {
        Model { patience, ..self }
    }

    /// Asks the model, trying again after passing faults. A reply that was cut off or refused is an error.
    pub async fn ask(&self, request: &Request) -> Result<Reply, ModelError> {
        let body = self.wire().body(&self.url, &self.endpoint.model, request);
        self.reply(request, &self.call(&self.url, body, None).await?)
    }

    async fn call(&self, url: &Url, body: Value, hearing: Option<Hearing<'_>>) -> Result<Value, ModelError> {
        tokio::time::timeout(self.patience.time, self.persist(url, body, hearing)).await.unwrap_or_else(|_| {
            let reason = format!("The model did not answer within {} seconds.", self.patience.time.as_secs_f32());
            Err(ModelError::new(ModelErrorKind::TimedOut, reason))
        })
    }

    /// Shows that address, key and model name work: one tiny call, with no retries, within 20 seconds.
    pub async fn probe(&self) -> Result<(), ModelError> {
        let request = Request { max_output_tokens: 16, ..Request::new("Answer in one word.", "Say OK.") };
        let patience = Patience { attempts: 1, time: self.patience.time.min(PROBE_TIME), ..self.patience };
        match self.clone().with_patience(patience).ask(&request).await {
            // A reasoning model spends these few tokens before it answers.
            Err(error) if error.kind != ModelErrorKind::Truncated => Err(error),
            _ => Ok(()),
        }
    }

    /// For a call that someone waits for: one try, within eight seconds.
    pub fn hurried(self) -> Model {
        let patience = Patience { attempts: 1, time: self.patience.time.min(Duration::from_secs(8)), ..self.patience };
        self.with_patience(patience)
    }

    fn wire(&self) -> &'static dyn Wire {
        wire::of(self.endpoint.provider)
    }

    async fn persist(&self, url: &Url, mut body: Value, mut hearing: Option<Hearing<'_>>) -> Result<Value, ModelError> {
        let mut failed = 0;
        loop {
            match self.post(url, &body, hearing.as_mut()).await {
                Ok(answer) => return Ok(answer),
                Err(Setback::Parameter(_, name)) if self.wire().do_without(&name, &mut body) => {}
                Err(Setback::Final(error) | Setback::Parameter(error, _)) => return Err(error),
                Err(Setback::Passing(error, asked_for)) => {
                    failed += 1;
                    let Some(pause) = self.patience.pause(failed, asked_for) else { return Err(error) };
                    tracing::info!(model = %self, kind = ?error.kind, ?pause, "asking the model again after a pause");
                    tokio::time::sleep(pause).await;
                }
            }
        }
    }

    async fn post(&self, url: &Url, body: &Value, hearing: Option<&mut Hearing<'_>>) -> Result<Value, Setback> {
        let mut response = self.client.post(url.clone()).json(body).send().await.map_err(unreachable)?;
        if let Some(hearing) = hearing.filter(|_| streaming::is_stream(&response)) {
            return hearing.follow(self, response).await.map_err(Setback::Final);
        }
        let mut bytes = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
            bytes.extend_from_slice(&chunk);
            if bytes.len() > MAX_REPLY_BYTES {
                return Err(Setback::Final(too_large()));
            }
        }
        let answer: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        if response.status().is_success() {
            return Ok(answer);
        }
        let (status, headers, details) = (response.status().as_u16(), response.headers(), &answer["error"]);
        let error = self.explain(status, details);
        Err(match details["param"].as_str() {
            _ if retry::is_passing(status, headers, details) => {
                Setback::Passing(error, retry::pause_asked_for(headers, details))
            }
            Some(name) if error.kind == ModelErrorKind::Rejected => Setback::Parameter(error, name.to_owned()),
            _ => Setback::Final(error),
        })
    }

    fn reply(&self, request: &Request, answer: &Value) -> Result<Reply, ModelError> {
        let Some(wire::Answer { text, ending, usage }) = self.wire().read(request, answer) else {
            let provider = self.endpoint.provider;
            let reason = format!("The server's answer is not that of the {provider} API. Check address and provider.");
            return Err(ModelError::new(ModelErrorKind::Malformed, reason));
        };
        // A server that counts nothing must not make the budget endless.
        let estimate = Usage { input_tokens: request.estimated_tokens(), output_tokens: estimate_tokens(text.len()) };
        let usage = if usage.total() == 0 { estimate } else { usage };
        let (kind, reason) = match ending {
            Ending::Complete if !text.trim().is_empty() => return Ok(Reply { text, usage }),
            Ending::Complete => (ModelErrorKind::Malformed, "The model's answer was empty."),
            Ending::Refused => (ModelErrorKind::Refused, "The model declined to answer."),
            Ending::OutputCut => (ModelErrorKind::Truncated, "The model's answer was cut off."),
            Ending::InputCut => (ModelErrorKind::TooLong, "The text is longer than the model can read at once."),
        };
        Err(ModelError { usage, ..ModelError::new(kind, reason) })
    }

    fn explain(&self, status: u16, details: &Value) -> ModelError {
        let (kind, what) = match status {
            _ if status == 413 || details["code"] == "context_length_exceeded" => {
                (ModelErrorKind::TooLong, "The text is longer than the model can read at once")
            }
            _ if details["code"] == "content_filter" => (ModelErrorKind::Refused, "The model declined to answer"),
            401 | 403 => (ModelErrorKind::Unauthorised, "The model's provider did not accept the API key"),
            404 => (ModelErrorKind::Rejected, "The provider knows no such model or address"),
            402 | 429 => (ModelErrorKind::RateLimited, "The provider's rate limit or credit is used up"),
            408 | 409 | 500.. => (ModelErrorKind::Unavailable, "The model's provider is overloaded or has a fault"),
            300..=399 => (ModelErrorKind::Rejected, "The model's address redirects elsewhere; give the final address"),
            _ => (ModelErrorKind::Rejected, "The model's provider rejected the request"),
        };
        // Answers to a wrong key quote parts of it.
        let said = details["message"].as_str().or(details.as_str()).filter(|_| kind != ModelErrorKind::Unauthorised);
        let said = said.map(|said| format!(" It said: {}", self.without_secrets(said))).unwrap_or_default();
        ModelError::new(kind, format!("{what} (HTTP {status}).{said}"))
    }

    /// Leaves out each word that shares eight characters in a row with the key or with the address's query.
    fn without_secrets(&self, said: &str) -> String {
        let secrets: Vec<&str> = self.endpoint.api_key.as_deref().into_iter().chain(self.url.query()).collect();
        let leaks = |word: &str| {
            secrets.iter().filter(|secret| !secret.is_empty()).any(|secret| {
                let run = secret.len().min(8);
                word.as_bytes().windows(run).any(|part| secret.as_bytes().windows(run).any(|other| other == part))
            })
        };
        let beginning: String = said.chars().take(MAX_QUOTED_CHARS).collect();
        let words = beginning.split_whitespace().map(|word| if leaks(word) { "[hidden]" } else { word });
        words.collect::<Vec<_>>().join(" ")
    }
}

/// The provider and the model's name: `openai gpt-x`.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.endpoint.provider, self.endpoint.model)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.endpoint.fmt(f)
    }
}

fn too_large() -> ModelError {
    ModelError::new(ModelErrorKind::Malformed, "The model's answer is larger than 4 MB.")
}

fn unreachable(error: reqwest::Error) -> Setback {
    let failure = Failure::from(error);
    let error = ModelError::new(ModelErrorKind::Unreachable, format!("The model could not be reached. {failure}"));
    if failure.is_passing() { Setback::Passing(error, None) } else { Setback::Final(error) }
}
