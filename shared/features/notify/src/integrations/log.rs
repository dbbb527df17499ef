//! An integration's delivery log, with its test and resend buttons.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result, Time,
    access::{Allowed, EditIntegrations},
    http::{Json, Page, Paging, Path, Query, Search},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{
    Integration, IntegrationId, Topic,
    bulletin::{TEST_TITLE, test_body},
    courier::Deliver,
    delivery::{Attempt, Delivery, DeliveryId, Status},
    request,
};

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(list_deliveries))
        .routes(routes!(test_integration))
        .routes(routes!(resend_delivery))
}

#[derive(Serialize, ToSchema)]
#[schema(as = Delivery)]
pub(super) struct DeliveryView {
    id: DeliveryId,
    /// Null for a test.
    event: Option<Topic>,
    title: String,
    status: Status,
    /// The last 20, oldest first.
    attempts: Vec<Attempt>,
    next_attempt_at: Option<Time>,
    created_at: Time,
}

impl From<Delivery> for DeliveryView {
    fn from(Delivery { id, topic, title, status, attempts, next_attempt_at, created_at, .. }: Delivery) -> Self {
        Self { id, event: topic, title, status, attempts, next_attempt_at, created_at }
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Filter {
    #[param(inline)]
    status: Option<Status>,
}

/// List an integration's deliveries of the last 30 days and those that are held, newest first.
#[utoipa::path(get, path = "/integrations/{id}/deliveries", params(Paging, Search, Filter), responses((status = 200, body = Page<DeliveryView>)))]
async fn list_deliveries(
    caller: Allowed<EditIntegrations>,
    State(platform): State<Platform>,
    Path(id): Path<IntegrationId>,
    Query(paging): Query<Paging>,
    Query(search): Query<Search>,
    Query(filter): Query<Filter>,
) -> Result<Json<Page<DeliveryView>>> {
    platform.table().get::<Integration>(&caller, &id).await?;
    let wanted = |it: &Delivery| filter.status.is_none_or(|status| status == it.status) && search.matches([&*it.title]);
    let page = Delivery::log(&platform, &caller, id).page_where(&paging, wanted).await?;
    Ok(Json(page.map(|delivery| delivery.into_inner().into())))
}

/// Post a test message now, and see what came of it. It is tried once, even if the integration is paused.
#[utoipa::path(post, path = "/integrations/{id}/test", responses((status = 200, body = DeliveryView)))]
async fn test_integration(
    caller: Allowed<EditIntegrations>,
    State(platform): State<Platform>,
    Path(id): Path<IntegrationId>,
) -> Result<Json<DeliveryView>> {
    let integration = platform.table().get::<Integration>(&caller, &id).await?;
    let body = test_body(&platform, caller.tenant, integration.kind);
    let delivery = Delivery::new(DeliveryId::generate(), id, None, TEST_TITLE, body, platform.now());
    let (attempt, pause) = request::post(&platform, caller.tenant, &integration, &delivery).await?;
    let delivery = delivery.after(attempt, pause);
    platform.change(&caller, "integration.tested", id).create(&delivery).commit().await?;
    Ok(Json(delivery.into()))
}

/// Send a delivery again, with the same body and `webhook-id`, and a fresh round of retries.
#[utoipa::path(post, path = "/integrations/{id}/deliveries/{delivery_id}/resend", responses((status = 202, body = DeliveryView)))]
async fn resend_delivery(
    caller: Allowed<EditIntegrations>,
    State(platform): State<Platform>,
    Path((id, delivery_id)): Path<(IntegrationId, DeliveryId)>,
) -> Result<(StatusCode, Json<DeliveryView>)> {
    let integration = platform.table().get::<Integration>(&caller, &id).await?;
    let old = platform.table().get::<Delivery>(&caller, &(id, delivery_id)).await?;
    if integration.paused {
        return Err(Error::conflict("This integration is paused. Resume it first."));
    }
    let new = old.draft().restarted(platform.now());
    platform.change(&caller, "integration.resent", id).update(&old, &new).enqueue(&Deliver::of(&new)).commit().await?;
    Ok((StatusCode::ACCEPTED, Json(new.into())))
}
