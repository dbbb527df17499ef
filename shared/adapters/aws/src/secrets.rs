//! Keys and model settings in Secrets Manager, cached.

use std::{collections::HashMap, sync::Arc, time::Duration};

use anyhow::{Context, anyhow};
use async_trait::async_trait;
use aws_sdk_secretsmanager::Client;
use lwd_platform::{Clock, Result, Time, crypto::Secret, ports::Secrets};
use serde_json::Value;
use tokio::sync::Mutex;

use crate::{Aws, failure::failure};

const CACHE_LIFETIME: Duration = Duration::from_mins(5);
/// The least time between two loads of one secret, whatever callers ask and however loads fail.
const RELOAD_GAP: Duration = Duration::from_secs(10);
/// A new signing key only verifies until it is this old. By then every instance has it or may reload, so none refuses
/// a token that it signed.
const INTRODUCTION: Duration = Duration::from_mins(1);
const SHORTEST_KEY: usize = 32;

/// The name or ARN of each secret. `None` for one that this function may not read.
#[derive(Debug, Clone, Default)]
pub struct SecretIds {
    /// Its current and previous versions both verify.
    pub signing: Option<String>,
    pub sealing: Option<String>,
    /// A JSON object of `LWD_MODEL_*` and `LWD_FALLBACK_MODEL_*` settings.
    pub model: Option<String>,
}

struct Cached<T> {
    value: T,
    tried_at: Time,
    fresh: bool,
}

struct Cache<T>(Mutex<Option<Cached<T>>>);

impl<T: Clone> Cache<T> {
    fn new() -> Self {
        Self(Mutex::new(None))
    }

    /// When a load fails, the last value stays in use: an outage of Secrets Manager signs nobody out.
    async fn get(&self, now: Time, doubt: bool, load: impl Future<Output = Result<T>>) -> Result<T> {
        let mut slot = self.0.lock().await;
        let Some(cached) = slot.as_mut() else {
            return Ok(slot.insert(Cached { value: load.await?, tried_at: now, fresh: true }).value.clone());
        };
        if now.since(cached.tried_at) >= if doubt || !cached.fresh { RELOAD_GAP } else { CACHE_LIFETIME } {
            let loaded = load.await.inspect_err(|error| tracing::error!(%error, "a secret's last value stays in use"));
            (cached.tried_at, cached.fresh) = (now, loaded.is_ok());
            if let Ok(value) = loaded {
                cached.value = value;
            }
        }
        Ok(cached.value.clone())
    }
}

struct Version {
    text: String,
    made_at: Time,
}

impl Version {
    fn key(&self) -> Result<Secret> {
        let key = Some(self.text.trim()).filter(|key| key.len() >= SHORTEST_KEY);
        Ok(Secret::new(key.with_context(|| format!("a key needs at least {SHORTEST_KEY} characters"))?))
    }
}

#[derive(Clone)]
struct SigningKeys {
    newest_first: Vec<Secret>,
    rotated_at: Time,
}

/// Loads each secret when it is first needed, and again when its copy is five minutes old.
pub struct SecretsManager {
    client: Client,
    ids: SecretIds,
    clock: Arc<dyn Clock>,
    signing: Cache<SigningKeys>,
    sealing: Cache<Secret>,
    model: Cache<HashMap<String, String>>,
}

fn granted<'a>(id: &'a Option<String>, name: &str) -> Result<&'a str> {
    Ok(id.as_deref().with_context(|| format!("this function was not given the {name} secret"))?)
}

impl SecretsManager {
    /// Loads nothing yet.
    pub fn new(aws: &Aws, ids: SecretIds, clock: Arc<dyn Clock>) -> Self {
        let client = Client::new(&aws.0);
        Self { client, ids, clock, signing: Cache::new(), sealing: Cache::new(), model: Cache::new() }
    }

    async fn version(&self, id: &str, stage: &str) -> Result<Option<Version>> {
        match self.client.get_secret_value().secret_id(id).version_stage(stage).send().await {
            Ok(answer) => Ok(Some(Version {
                made_at: Time::from_millis(answer.created_date.and_then(|at| at.to_millis().ok()).unwrap_or_default()),
                text: answer.secret_string.with_context(|| format!("the secret {id} is not text"))?,
            })),
            Err(error) if error.as_service_error().is_some_and(|e| e.is_resource_not_found_exception()) => Ok(None),
            Err(error) => Err(failure(error)),
        }
    }

    async fn current(&self, id: &str) -> Result<Version> {
        Ok(self.version(id, "AWSCURRENT").await?.with_context(|| format!("the secret {id} does not exist"))?)
    }

    async fn load_signing_keys(&self) -> Result<SigningKeys> {
        let id = granted(&self.ids.signing, "signing")?;
        let (current, previous) = futures::try_join!(self.current(id), self.version(id, "AWSPREVIOUS"))?;
        let previous = previous.and_then(|version| version.key().ok());
        let newest_first = [current.key()?].into_iter().chain(previous).collect();
        Ok(SigningKeys { newest_first, rotated_at: current.made_at })
    }

    async fn load_model_settings(&self) -> Result<HashMap<String, String>> {
        let text = self.current(granted(&self.ids.model, "model")?).await?.text;
        // The parser's own message could quote the key.
        let settings: HashMap<String, Value> = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|_| anyhow!(r#"the model secret is not a JSON object like {{"LWD_MODEL_NAME": "..."}}"#))?;
        let as_text = |(name, value)| match value {
            Value::Null => None,
            Value::String(text) => Some((name, text)),
            other => Some((name, other.to_string())),
        };
        Ok(settings.into_iter().filter_map(as_text).collect())
    }
}

#[async_trait]
impl Secrets for SecretsManager {
    async fn signing_keys(&self, doubt_cache: bool) -> Result<Vec<Secret>> {
        let now = self.clock.now();
        let mut keys = self.signing.get(now, doubt_cache, self.load_signing_keys()).await?;
        if now.since(keys.rotated_at) < INTRODUCTION {
            keys.newest_first.reverse();
        }
        Ok(keys.newest_first)
    }

    async fn sealing_key(&self) -> Result<Secret> {
        let load = async { self.current(granted(&self.ids.sealing, "sealing")?).await?.key() };
        self.sealing.get(self.clock.now(), false, load).await
    }

    async fn model_settings(&self) -> Result<HashMap<String, String>> {
        self.model.get(self.clock.now(), false, self.load_model_settings()).await
    }
}
