//! Which models read an organisation's text, and how many tokens they may spend.

mod routes;
pub(crate) mod spend;

use std::{collections::HashMap, sync::Mutex};

use lwd_analysis::Analyst;
use lwd_fetch::Guard;
use lwd_llm::{Endpoint, Model, Provider, embedding_endpoint_from, endpoints_from};
use lwd_platform::{
    Error, Result,
    access::{HasTenant, InOrganisation},
    crypto::{Sealed, sha256},
    table::{Key, Record},
};
pub(crate) use routes::routes;
use serde::{Deserialize, Serialize};

use crate::Monitor;

const MOST_CLIENTS: usize = 256;

#[derive(Debug, Clone, Serialize, Deserialize)]
struct OwnEndpoint {
    provider: Provider,
    url: Option<String>,
    model: String,
}

/// An organisation's own choice of models.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct ModelSettings {
    primary: Option<OwnEndpoint>,
    primary_key: Option<Sealed>,
    fallback: Option<OwnEndpoint>,
    fallback_key: Option<Sealed>,
    embedding: Option<OwnEndpoint>,
    embedding_key: Option<Sealed>,
    /// Its text goes to its own endpoints only, and with none, nowhere.
    pinned: bool,
    monthly_token_budget: Option<u64>,
}

impl Record for ModelSettings {
    const KIND: &'static str = "model settings";
    const HIDDEN: &'static [&'static str] = &["primary_key", "fallback_key", "embedding_key"];
    type Level = InOrganisation;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("SETTINGS", "MODEL")
    }
}

impl ModelSettings {
    /// Each endpoint with its key, in order of fallback.
    fn own(&self) -> Vec<(&OwnEndpoint, Option<&Sealed>)> {
        let both = [(&self.primary, &self.primary_key), (&self.fallback, &self.fallback_key)];
        both.into_iter().filter_map(|(endpoint, key)| Some((endpoint.as_ref()?, key.as_ref()))).collect()
    }
}

/// HTTP clients, kept between checks for their connections and certificate stores.
#[derive(Default)]
pub(crate) struct Clients(Mutex<HashMap<String, Model>>);

impl Clients {
    fn model(&self, endpoint: Endpoint, guard: &Guard, owner: &str) -> Result<Model> {
        let key = sha256(format!("{owner} {}", serde_json::to_string(&endpoint)?));
        let mut clients = self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Some(model) = clients.get(&key) {
            return Ok(model.clone());
        }
        if clients.len() >= MOST_CLIENTS {
            clients.clear();
        }
        let model = Model::new(endpoint, guard).map_err(Error::internal)?;
        Ok(clients.entry(key).or_insert(model).clone())
    }
}

/// The settings of an organisation, and the operator's models that stand behind them.
pub(crate) struct Models {
    settings: ModelSettings,
    operators: Vec<Endpoint>,
}

impl Monitor {
    /// `serve` calls this as it starts, so that a wrong setting is refused at once.
    pub async fn check_operators_models(&self) -> Result<()> {
        self.operators_models().await?;
        self.operators_embedding_model().await.map(drop)
    }

    /// The operator's models, in order of fallback.
    pub async fn operators_models(&self) -> Result<Vec<Endpoint>> {
        let settings = self.secrets()?.model_settings().await?;
        endpoints_from(|name| settings.get(name).cloned()).map_err(Error::internal)
    }

    async fn operators_embedding_model(&self) -> Result<Option<Endpoint>> {
        let settings = self.secrets()?.model_settings().await?;
        embedding_endpoint_from(|name| settings.get(name).cloned()).map_err(Error::internal)
    }

    /// The organisation's embedding model, if it has one and tokens are left. Whoever uses it counts its tokens.
    pub async fn embedder(&self, tenant: &impl HasTenant) -> Result<Option<Model>> {
        let settings = self.model_settings(tenant).await?;
        let (model, operators_budget) = match &settings.embedding {
            Some(own) => {
                let endpoint = self.endpoint(tenant, own, settings.embedding_key.as_ref()).await?;
                (self.clients.model(endpoint, &self.guard, "tenant")?, None)
            }
            None if settings.pinned => return Ok(None),
            None => {
                let Some(endpoint) = self.operators_embedding_model().await? else { return Ok(None) };
                (self.clients.model(endpoint, &Guard::new(true), "operator")?, self.settings.monthly_token_budget)
            }
        };
        let left = self.tokens_left(tenant, [settings.monthly_token_budget, operators_budget]).await?;
        Ok((!left.contains(&Some(0))).then_some(model))
    }

    /// What is left this month of each budget that is set.
    async fn tokens_left(&self, tenant: &impl HasTenant, budgets: [Option<u64>; 2]) -> Result<[Option<u64>; 2]> {
        let used = self.tokens_used(tenant).await?;
        let used = used.input_tokens.saturating_add(used.output_tokens);
        Ok(budgets.map(|budget| Some(budget?.saturating_sub(used))))
    }

    async fn model_settings(&self, tenant: &impl HasTenant) -> Result<ModelSettings> {
        Ok(self.table().find::<ModelSettings>(tenant, &()).await?.map(|found| found.into_inner()).unwrap_or_default())
    }

    pub(crate) async fn models(&self, tenant: &impl HasTenant) -> Result<Models> {
        let settings = self.model_settings(tenant).await?;
        let operators = if settings.pinned { Vec::new() } else { self.operators_models().await? };
        Ok(Models { settings, operators })
    }

    /// With the organisation's models. Whoever uses it counts its tokens.
    pub async fn analyst(&self, tenant: &impl HasTenant) -> Result<Analyst> {
        self.models(tenant).await?.analyst(self, tenant).await
    }

    async fn endpoint(&self, tenant: &impl HasTenant, own: &OwnEndpoint, key: Option<&Sealed>) -> Result<Endpoint> {
        let api_key = match key {
            Some(sealed) => Some(self.unseal(tenant, sealed).await?),
            None => None,
        };
        Ok(Endpoint { provider: own.provider, url: own.url.clone(), model: own.model.clone(), api_key })
    }
}

impl Models {
    /// The first choice, by name. A new key, fallback or budget is no reason to read everything again.
    pub(crate) fn identity(&self) -> Option<(Provider, &str)> {
        let own = self.settings.own().first().map(|(endpoint, _)| (endpoint.provider, endpoint.model.as_str()));
        own.or_else(|| self.operators.first().map(|endpoint| (endpoint.provider, endpoint.model.as_str())))
    }

    /// With these models, and what is left of this month's budget.
    pub(crate) async fn analyst(&self, app: &Monitor, tenant: &impl HasTenant) -> Result<Analyst> {
        if self.identity().is_none() {
            return Ok(Analyst::new(Vec::new()));
        }
        let budgets = [self.settings.monthly_token_budget, app.settings.monthly_token_budget];
        let [own_left, operators_left] = app.tokens_left(tenant, budgets).await?;
        let mut models = Vec::new();
        for (own, key) in self.settings.own() {
            models.push(app.clients.model(app.endpoint(tenant, own, key).await?, &app.guard, "tenant")?);
        }
        // The operator's budget never limits an organisation that pays for its own model.
        let limits = if models.is_empty() { [own_left, operators_left] } else { [own_left, None] };
        if models.is_empty() || operators_left != Some(0) {
            for endpoint in &self.operators {
                // The operator may well run a model on a private address.
                models.push(app.clients.model(endpoint.clone(), &Guard::new(true), "operator")?);
            }
        }
        let analyst = Analyst::new(models);
        Ok(match limits.into_iter().flatten().min() {
            Some(tokens) => analyst.with_token_limit(tokens),
            None => analyst,
        })
    }
}
