//! Taking a provider that is no longer used out of the broker, where the number of providers is limited.

use std::sync::Arc;

use async_trait::async_trait;
use lwd_platform::{
    Platform, Result,
    access::HasTenant,
    crypto::Sealed,
    ports::OidcClient,
    table::Change,
    work::{Envelope, Queue, Work, Worker},
};
use serde::{Deserialize, Serialize};

use crate::provider::{Provider, ProviderId};

#[derive(Serialize, Deserialize)]
struct Retire {
    provider: ProviderId,
    client: Sealed,
}

impl Work for Retire {
    const KIND: &'static str = "sso.retire";
    const QUEUE: Queue = Queue::Jobs;
}

impl Retire {
    fn of(provider: &Provider) -> Self {
        Self { provider: provider.id, client: provider.client.clone() }
    }

    async fn run(&self, platform: &Platform, tenant: &impl HasTenant) -> Result<()> {
        let Some(broker) = platform.federation() else { return Ok(()) };
        let client: OidcClient = platform.unseal(tenant, &self.client).await?;
        broker.unregister(&self.provider.to_string(), &client.id).await
    }
}

/// Adds the work of retiring the provider that a change replaces or removes, if there is one.
pub(crate) fn retiring<'a, S: HasTenant>(change: Change<'a, S>, provider: Option<&Provider>) -> Change<'a, S> {
    match provider {
        Some(provider) => change.enqueue(&Retire::of(provider)),
        None => change,
    }
}

struct Retirer(Platform);

#[async_trait]
impl Worker for Retirer {
    fn takes(&self, kind: &str) -> bool {
        kind == Retire::KIND
    }

    async fn handle(&self, message: &Envelope) -> Result<()> {
        message.open::<Retire>()?.ok_or_else(|| message.unknown())?.run(&self.0, &message.tenant).await
    }
}

pub fn job_workers(platform: &Platform) -> Vec<Arc<dyn Worker>> {
    vec![Arc::new(Retirer(platform.clone()))]
}

/// Before an organisation is deleted: takes its providers out of the broker. Safe to run twice.
pub async fn forget(platform: &Platform, tenant: &impl HasTenant) -> Result<()> {
    for provider in Provider::both(platform, tenant).await?.into_iter().flatten() {
        Retire::of(&provider).run(platform, tenant).await?;
    }
    Ok(())
}
