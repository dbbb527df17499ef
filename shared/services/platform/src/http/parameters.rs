//! Refusing a query parameter that a route does not know. Ignored, a filter would silently answer everything.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

use axum::{
    Router,
    extract::{MatchedPath, Request, State},
    http::Method,
    middleware::{Next, from_fn_with_state},
    response::Response,
};
use utoipa::openapi::{
    RefOr,
    path::{Operation, Parameter, ParameterIn},
};
use utoipa_axum::router::OpenApiRouter;

use super::API_PREFIX;
use crate::{Error, Result, validate::shorten};

type Known = HashMap<(Method, String), Vec<String>>;

fn names(operation: Operation) -> Vec<String> {
    let name = |parameter: RefOr<Parameter>| match parameter {
        RefOr::T(Parameter { name, parameter_in: ParameterIn::Query, .. }) => Some(name),
        _ => None,
    };
    operation.parameters.into_iter().flatten().filter_map(name).collect()
}

/// The routes, each taking only the query parameters that its description lists.
pub fn strict<S: Clone + Send + Sync + 'static>(routes: OpenApiRouter<S>) -> Router<S> {
    let ((router, description), mut known) = (routes.split_for_parts(), Known::new());
    for (path, item) in description.paths.paths {
        let methods = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];
        for (method, operation) in methods.into_iter().zip([item.get, item.post, item.put, item.patch, item.delete]) {
            known.extend(operation.map(|operation| ((method, path.clone()), names(operation))));
        }
    }
    router.route_layer(from_fn_with_state(Arc::new(known), refuse_unknown))
}

fn check(known: &Known, request: &Request) -> Result<()> {
    let Some((query, path)) = request.uri().query().zip(request.extensions().get::<MatchedPath>()) else {
        return Ok(());
    };
    let method = if request.method() == Method::HEAD { Method::GET } else { request.method().clone() };
    let Some(names) = known.get(&(method, path.as_str().trim_start_matches(API_PREFIX).to_owned())) else {
        return Ok(());
    };
    // Sorted, as API Gateway does not keep their order.
    let given = url::form_urlencoded::parse(query.as_bytes()).map(|(name, _)| name.into_owned());
    let mut unknown = BTreeSet::from_iter(given.filter(|name| !names.contains(name)));
    let Some(first) = unknown.pop_first() else { return Ok(()) };
    let others = shorten(&String::from_iter(unknown.iter().map(|name| format!(", nor {name}"))), 200);
    let taken = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
    Err(Error::invalid(shorten(&first, 100), format!("This route has no such parameter{others}. It takes {taken}.")))
}

async fn refuse_unknown(State(known): State<Arc<Known>>, request: Request, next: Next) -> Result<Response> {
    check(&known, &request)?;
    Ok(next.run(request).await)
}
