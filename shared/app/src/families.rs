//! The route families. Each route's tag in the OpenAPI document names its family.

use axum::Router;
use lwd_monitor::Monitor;
use lwd_platform::{Platform, http::mount, jobs, work::dead};
use utoipa::openapi::OpenApi;
use utoipa_axum::router::OpenApiRouter;

use crate::service;

type Routes = OpenApiRouter<Platform>;

fn accounts() -> Routes {
    lwd_accounts::routes().merge(lwd_sso::routes()).merge(lwd_external::key_routes()).merge(service::routes())
}

fn records() -> Routes {
    lwd_records::routes().merge(lwd_platform::audit::routes()).merge(dead::routes())
}

fn monitor() -> OpenApiRouter<Monitor> {
    lwd_monitor::routes().merge(lwd_imports::routes())
}

fn tickets() -> Routes {
    lwd_tickets::routes().merge(lwd_proof::routes()).merge(lwd_reports::routes())
}

fn matters() -> Routes {
    let work = [lwd_reviews::routes(), lwd_opinions::routes(), lwd_reliances::routes(), lwd_finder::routes()];
    work.into_iter().fold(lwd_matters::routes(), Routes::merge)
}

pub(crate) fn descriptions() -> [(&'static str, OpenApi); 9] {
    [
        ("accounts", accounts().into_openapi()),
        ("records", records().into_openapi()),
        ("monitor", monitor().into_openapi()),
        ("monitor", jobs::routes().into_openapi()),
        ("tickets", tickets().into_openapi()),
        ("matters", matters().into_openapi()),
        ("matters", lwd_drive::routes().into_openapi()),
        ("notifications", lwd_notify::routes().into_openapi()),
        ("external", lwd_external::routes().into_openapi()),
    ]
}

fn serve<S: Clone + Send + Sync + 'static>(routes: OpenApiRouter<S>, state: &S) -> Router {
    Router::from(routes).with_state(state.clone())
}

fn monitor_routes(state: &Monitor) -> Router {
    serve(monitor(), state).merge(serve::<Platform>(jobs::routes(), state))
}

fn matters_routes(state: &Monitor) -> Router {
    serve(lwd_drive::routes(), state).merge(serve::<Platform>(matters(), state))
}

/// The routes tagged `matters`.
pub fn matters_api(monitor: &Monitor) -> Router {
    mount(matters_routes(monitor))
}

/// The routes tagged `accounts`.
pub fn accounts_api(platform: &Platform) -> Router {
    mount(serve(accounts(), platform))
}

/// The routes tagged `records`.
pub fn records_api(platform: &Platform) -> Router {
    mount(serve(records(), platform))
}

/// The routes tagged `monitor`.
pub fn monitor_api(monitor: &Monitor) -> Router {
    mount(monitor_routes(monitor))
}

/// The routes tagged `tickets`.
pub fn tickets_api(platform: &Platform) -> Router {
    mount(serve(tickets(), platform))
}

/// The routes tagged `notifications`.
pub fn notifications_api(platform: &Platform) -> Router {
    mount(serve(lwd_notify::routes(), platform))
}

/// The routes tagged `external`.
pub fn external_api(platform: &Platform) -> Router {
    mount(serve(lwd_external::routes(), platform))
}

/// Every route.
pub fn whole_api(monitor: &Monitor) -> Router {
    let others = [records(), tickets(), lwd_notify::routes(), lwd_external::metered(lwd_external::routes())];
    mount(
        serve::<Platform>(others.into_iter().fold(accounts(), Routes::merge), monitor)
            .merge(monitor_routes(monitor))
            .merge(matters_routes(monitor)),
    )
}
