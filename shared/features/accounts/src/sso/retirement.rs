//! Taking a provider that is no longer used out of the broker, where the number of providers is limited.

use lwd_platform::{
    Platform, Result,
    access::HasTenant,
    crypto::Sealed,
    ports::OidcClient,
    table::Change,
    work::{Crew, Envelope, Handles, Queue, Work},
};
use serde::{Deserialize, Serialize};

use super::provider::{Provider, ProviderId};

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

impl Handles<Retire> for Retirer {
    async fn handle(&self, message: &Envelope, work: Retire) -> Result<()> {
        work.run(&self.0, &message.tenant).await
    }
}

pub fn job_workers(platform: &Platform) -> Crew {
    Crew::default().with::<Retire>(Retirer(platform.clone()))
}

/// Before an organisation is deleted: takes its providers out of the broker. Safe to run twice.
pub async fn forget_providers(platform: &Platform, tenant: &impl HasTenant) -> Result<()> {
    for provider in Provider::both(platform, tenant).await?.into_iter().flatten() {
        Retire::of(&provider).run(platform, tenant).await?;
    }
    Ok(())
}
