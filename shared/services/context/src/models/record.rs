//! What an organisation has chosen.

use lwd_llm::Provider;
use lwd_platform::{
    access::InOrganisation,
    crypto::Sealed,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct OwnEndpoint {
    pub provider: Provider,
    pub url: Option<String>,
    pub model: String,
}

/// An organisation's own choice of models.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct ModelSettings {
    pub primary: Option<OwnEndpoint>,
    pub primary_key: Option<Sealed>,
    pub fallback: Option<OwnEndpoint>,
    pub fallback_key: Option<Sealed>,
    pub embedding: Option<OwnEndpoint>,
    pub embedding_key: Option<Sealed>,
    /// Its text goes to its own endpoints only, and with none, nowhere.
    pub pinned: bool,
    pub monthly_token_budget: Option<u64>,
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
    pub fn own(&self) -> Vec<(&OwnEndpoint, Option<&Sealed>)> {
        let both = [(&self.primary, &self.primary_key), (&self.fallback, &self.fallback_key)];
        both.into_iter().filter_map(|(endpoint, key)| Some((endpoint.as_ref()?, key.as_ref()))).collect()
    }
}
