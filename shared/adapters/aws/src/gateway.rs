//! API keys in API Gateway, which meters them.

use anyhow::Context;
use async_trait::async_trait;
use aws_sdk_apigateway::Client;
use lwd_platform::{Result, ports::Gateway};

use crate::{Aws, failure::failure};

/// The plan that gives each key its rate and quota.
pub struct UsagePlan {
    client: Client,
    id: String,
}

impl UsagePlan {
    /// The plan covers the API's stage.
    pub fn new(aws: &Aws, id: String) -> Self {
        Self { client: Client::new(&aws.0), id }
    }

    async fn admit(&self, key_id: &str) -> Result<()> {
        let request = self.client.create_usage_plan_key().usage_plan_id(&self.id).key_type("API_KEY").key_id(key_id);
        match request.send().await {
            // The key is new, so a conflict is with an earlier attempt whose answer got lost.
            Err(error) if !error.as_service_error().is_some_and(|error| error.is_conflict_exception()) => {
                Err(failure(error))
            }
            _ => Ok(()),
        }
    }
}

#[async_trait]
impl Gateway for UsagePlan {
    async fn attach_key(&self, name: &str, key: &str) -> Result<String> {
        let created = self.client.create_api_key().name(name).value(key).enabled(true).send().await.map_err(failure)?;
        let id = created.id.context("API Gateway gave the key no id")?;
        let outcome = self.admit(&id).await;
        if outcome.is_err()
            && let Err(error) = self.detach_key(&id).await
        {
            tracing::warn!(%error, id, "a key without a plan stays in API Gateway");
        }
        outcome.map(|()| id)
    }

    async fn detach_key(&self, id: &str) -> Result<()> {
        match self.client.delete_api_key().api_key(id).send().await {
            Err(error) if !error.as_service_error().is_some_and(|error| error.is_not_found_exception()) => {
                Err(failure(error))
            }
            _ => Ok(()),
        }
    }
}
