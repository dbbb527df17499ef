//! On AWS the operator's model settings are a secret that can be edited while the functions run.

use std::{collections::HashMap, sync::Arc};

use async_trait::async_trait;
use lwd_context::{Context, Settings};
use lwd_local::table::Database;
use lwd_platform::{
    OrganisationId, Platform, Result, Setup, SystemClock, access::Tenant, crypto::Secret, ports::Secrets,
};

/// One model is set up rightly, and the other has a provider that does not exist.
struct OneWrong {
    right: &'static str,
    wrong: &'static str,
}

#[async_trait]
impl Secrets for OneWrong {
    async fn signing_keys(&self, _: bool) -> Result<Vec<Secret>> {
        Ok(vec![Secret::new("signing")])
    }

    async fn sealing_key(&self) -> Result<Secret> {
        Ok(Secret::new("sealing"))
    }

    async fn model_settings(&self) -> Result<HashMap<String, String>> {
        let Self { right, wrong } = self;
        let settings = [(right, "NAME", "small"), (right, "URL", "http://127.0.0.1/v1"), (wrong, "PROVIDER", "oracle")];
        Ok(settings.map(|(prefix, name, value)| (format!("{prefix}_{name}"), value.to_owned())).into())
    }
}

async fn monitor(secrets: OneWrong) -> Context {
    let table = Database::in_memory().unwrap().table(Arc::new(SystemClock)).await.unwrap();
    let setup = Setup { secrets: Some(Arc::new(secrets)), ..Setup::new(table, "http://127.0.0.1") };
    Context::new(Platform::new(setup), Settings::default())
}

#[tokio::test]
async fn a_wrong_setting_of_one_kind_of_model_leaves_the_other_working() {
    let tenant = Tenant::whole(OrganisationId::generate());
    let reading = monitor(OneWrong { right: "LWD_MODEL", wrong: "LWD_EMBEDDING_MODEL" }).await;
    assert!(reading.analyst(&tenant).await.unwrap().has_model());
    assert!(reading.embedder(&tenant).await.is_err());

    let embedding = monitor(OneWrong { right: "LWD_EMBEDDING_MODEL", wrong: "LWD_MODEL" }).await;
    assert!(embedding.embedder(&tenant).await.unwrap().is_some());
    assert!(embedding.analyst(&tenant).await.is_err());
}
