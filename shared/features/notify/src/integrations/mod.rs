//! Integrations: a workspace's events, posted to Slack, to Teams, or to an address of the team's own.

mod alarm;
mod bulletin;
mod chat;
mod courier;
mod delivery;
mod distributor;
mod held;
mod input;
mod log;
mod request;
mod roll_up;
mod routes;
mod signing;

use std::collections::BTreeSet;

use lwd_platform::{
    Platform, ProjectId, Time,
    access::{HasTenant, InWorkspace},
    crypto::Sealed,
    id,
    table::{Key, Listing, Record},
    work::Crew,
};
pub(crate) use roll_up::PostRollUp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;

const INTEGRATIONS: &str = "INTEGRATIONS";

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    routes::routes().merge(log::routes()).merge(held::routes())
}

pub(crate) fn crew(platform: &Platform) -> Crew {
    distributor::crew(platform).and(courier::crew(platform)).and(held::crew(platform)).and(roll_up::crew(platform))
}

id!(IntegrationId);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = IntegrationKind)]
enum Kind {
    /// An incoming webhook.
    Slack,
    /// A Workflows webhook that posts an Adaptive Card.
    Teams,
    /// JSON, signed by the Standard Webhooks scheme.
    Webhook,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[schema(as = IntegrationEvent)]
enum Topic {
    #[serde(rename = "revision.changed")]
    Changed,
    #[serde(rename = "source.failing")]
    Failing,
    #[serde(rename = "source.recovered")]
    Recovered,
    #[serde(rename = "ticket.created")]
    Created,
    #[serde(rename = "ticket.assigned")]
    Assigned,
    /// Shared comments only.
    #[serde(rename = "ticket.commented")]
    Commented,
    #[serde(rename = "ticket.due")]
    Due,
    #[serde(rename = "ticket.resolved")]
    Resolved,
    #[serde(rename = "ticket.reopened")]
    Reopened,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Integration {
    id: IntegrationId,
    kind: Kind,
    name: String,
    /// Whoever has a chat's address can post to it.
    address: Sealed,
    /// All that is ever shown of the address.
    host: String,
    /// A webhook's [`signing::Keys`].
    secrets: Option<Sealed>,
    /// Empty for the whole workspace.
    projects: BTreeSet<ProjectId>,
    events: BTreeSet<Topic>,
    paused: bool,
    created_at: Time,
}

impl Integration {
    /// The workspace's integrations, oldest first.
    fn list<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list(tenant, INTEGRATIONS)
    }

    fn wants(&self, topic: Topic, project: ProjectId) -> bool {
        self.events.contains(&topic) && (self.projects.is_empty() || self.projects.contains(&project))
    }
}

impl Record for Integration {
    const KIND: &'static str = "integration";
    const HIDDEN: &'static [&'static str] = &["address", "secrets"];
    type Level = InWorkspace;
    type Id = IntegrationId;

    fn id(&self) -> IntegrationId {
        self.id
    }

    fn key(id: &IntegrationId) -> Key {
        Key::new(INTEGRATIONS, id)
    }
}
