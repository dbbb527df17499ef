//! The AWS SDK's client, with a connector that answers in process, so that no port is open.

use std::{fmt, sync::Arc, time::Duration};

use anyhow::{Context, Result};
use aws_sdk_dynamodb::config::{
    BehaviorVersion, Config, IdentityCache, Region, StalledStreamProtectionConfig,
    endpoint::{Endpoint, EndpointFuture, Params, ResolveEndpoint},
    retry::RetryConfig,
    timeout::TimeoutConfig,
};
use aws_smithy_runtime_api::{
    client::{
        http::{HttpConnector, HttpConnectorFuture, SharedHttpConnector, http_client_fn},
        orchestrator::{HttpRequest, HttpResponse},
        result::ConnectorError,
    },
    http::StatusCode,
};
use aws_smithy_types::body::SdkBody;
use futures::{FutureExt, future::BoxFuture};
use lwd_platform::{Clock, table::Table};

use super::{Answer, on_a_thread};

/// A table whose requests go to `answer`. Tests put the faults that SQLite never shows between it and a [`Database`].
pub async fn through(
    answer: impl Fn(&str, &[u8]) -> Answer + Send + Sync + 'static,
    clock: Arc<dyn Clock>,
) -> Result<Table> {
    let answer = Arc::new(answer);
    let answer = move |request: Request| {
        let answer = answer.clone();
        on_a_thread(move || answer(request.operation(), request.body()))
    };
    asking(answer, clock).await
}

/// A request of the DynamoDB API.
pub struct Request(HttpRequest);

impl Request {
    pub fn operation(&self) -> &str {
        self.0.headers().get("x-amz-target").and_then(|target| target.rsplit('.').next()).unwrap_or_default()
    }

    pub fn body(&self) -> &[u8] {
        self.0.body().bytes().unwrap_or_default()
    }
}

/// Like [`through`], for an `answer` that does not block, and that runs in the caller's task.
pub async fn asking<F: Future<Output = Answer> + Send + 'static>(
    answer: impl Fn(Request) -> F + Send + Sync + 'static,
    clock: Arc<dyn Clock>,
) -> Result<Table> {
    let connector = SharedHttpConnector::new(InProcess(Box::new(move |request| answer(request).boxed())));
    // Nothing is sent to the address, so there is nothing to sign and no connection to watch.
    let config = Config::builder()
        .behavior_version(BehaviorVersion::latest())
        .region(Region::from_static("local"))
        .endpoint_resolver(Nowhere)
        .allow_no_auth()
        .identity_cache(IdentityCache::no_cache())
        .stalled_stream_protection(StalledStreamProtectionConfig::disabled())
        .timeout_config(TimeoutConfig::disabled())
        .retry_config(RetryConfig::standard().with_initial_backoff(Duration::from_millis(2)))
        .http_client(http_client_fn(move |_, _| connector.clone()));
    let table = Table::new(aws_sdk_dynamodb::Client::from_conf(config.build()), "legalwatchdog", clock);
    table.create_if_missing().await.context("the table cannot be set up")?;
    Ok(table)
}

/// Spares each request the SDK's rules for regions and accounts.
#[derive(Debug)]
struct Nowhere;

impl ResolveEndpoint for Nowhere {
    fn resolve_endpoint<'a>(&'a self, _: &'a Params) -> EndpointFuture<'a> {
        EndpointFuture::ready(Ok(Endpoint::builder().url("http://127.0.0.1").build()))
    }
}

struct InProcess(Box<dyn Fn(Request) -> BoxFuture<'static, Answer> + Send + Sync>);

impl fmt::Debug for InProcess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("InProcess")
    }
}

impl HttpConnector for InProcess {
    fn call(&self, request: HttpRequest) -> HttpConnectorFuture {
        HttpConnectorFuture::new(self.0(Request(request)).map(|(status, body)| {
            let status = StatusCode::try_from(status).map_err(|error| ConnectorError::other(error.into(), None))?;
            Ok(HttpResponse::new(status, SdkBody::from(body)))
        }))
    }
}
