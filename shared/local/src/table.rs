//! The embedded table. The AWS SDK talks to dynoxide through a connector, in process, so that no port is open.

use std::{fmt, path::Path, sync::Arc, time::Duration};

use anyhow::{Context, Result};
use aws_sdk_dynamodb::config::{
    BehaviorVersion, Config, IdentityCache, Region, StalledStreamProtectionConfig, retry::RetryConfig,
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
use dynoxide::{actions::transact_write_items::TransactWriteItemsRequest, errors::DynoxideError};
use futures::{FutureExt, future::BoxFuture};
use lwd_platform::{
    Clock,
    table::{STORAGE_FULL, Table},
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;

use crate::{DataFolder, data::private_folder};

pub(crate) const FILE: &str = "table/table.sqlite";

/// An HTTP status and a JSON body, as DynamoDB would send them.
pub type Answer = (u16, Vec<u8>);

/// The SQLite file. A second process may open it too.
#[derive(Clone)]
pub struct Database {
    writer: dynoxide::Database,
    /// A connection of its own, which never waits for a commit to reach the disk.
    reader: dynoxide::Database,
}

fn refusal(error: &DynoxideError) -> Answer {
    // SQLite's own words. dynoxide passes some of its errors on as text alone.
    let message = error.to_string();
    if error.status_code() == 500 && message.contains("database or disk is full") {
        return (507, json!({ "__type": STORAGE_FULL, "message": message }).to_string().into_bytes());
    }
    (error.status_code(), error.to_json().into_bytes())
}

fn run<Q: DeserializeOwned, A: Serialize>(
    body: &[u8],
    operation: impl FnOnce(Q) -> Result<A, DynoxideError>,
) -> Answer {
    let request = serde_json::from_slice(body).map_err(|error| DynoxideError::ValidationException(error.to_string()));
    let answer = request.and_then(operation).and_then(|answer| {
        serde_json::to_vec(&answer).map_err(|error| DynoxideError::InternalServerError(error.to_string()))
    });
    answer.map_or_else(|error| refusal(&error), |json| (200, json))
}

fn utf8(path: &Path) -> Result<&str> {
    path.to_str().with_context(|| format!("the path {} is not UTF-8", path.display()))
}

impl Database {
    pub fn open(data: &DataFolder) -> Result<Self> {
        let file = data.join(FILE);
        let unusable = || format!("the table {} cannot be opened", file.display());
        private_folder(&data.join("table")).with_context(unusable)?;
        let connect = || dynoxide::Database::new(utf8(&file)?).with_context(unusable);
        Ok(Self { writer: connect()?, reader: connect()? })
    }

    /// The same engine with no file, for simulations.
    pub fn in_memory() -> Result<Self> {
        let writer = dynoxide::Database::memory()?;
        Ok(Self { reader: writer.clone(), writer })
    }

    /// Answers one request of the DynamoDB API, such as `GetItem`. It blocks.
    pub fn answer(&self, operation: &str, body: &[u8]) -> Answer {
        let Self { writer, reader } = self;
        match operation {
            "GetItem" => run(body, |request| reader.get_item(request)),
            "BatchGetItem" => run(body, |request| reader.batch_get_item(request)),
            "Query" => run(body, |request| reader.query(request)),
            "TransactWriteItems" => run(body, |request| writer.transact_write_items(request)),
            "PutItem" => run(body, |request| writer.put_item(request)),
            "UpdateItem" => run(body, |request| writer.update_item(request)),
            "DeleteItem" => run(body, |request| writer.delete_item(request)),
            "CreateTable" => run(body, |request| writer.create_table(request)),
            "DescribeTable" => run(body, |request| writer.describe_table(request)),
            "UpdateTable" => run(body, |request| writer.update_table(request)),
            "UpdateTimeToLive" => run(body, |request| writer.update_time_to_live(request)),
            other => refusal(&DynoxideError::ValidationException(format!("{other} is not wired up"))),
        }
    }

    async fn serve(self, request: Request) -> Answer {
        if matches!(request.operation(), "GetItem" | "BatchGetItem" | "Query") {
            // A read takes less time than handing it to another thread would.
            tokio::task::consume_budget().await;
            return self.answer(request.operation(), request.body());
        }
        on_a_thread(move || match request.operation() {
            // No answer is lost on the way here, and dynoxide would walk ten minutes' tokens at each transaction.
            "TransactWriteItems" => run(request.body(), |request: TransactWriteItemsRequest| {
                self.writer.transact_write_items(TransactWriteItemsRequest { client_request_token: None, ..request })
            }),
            operation => self.answer(operation, request.body()),
        })
        .await
    }

    /// The table in this database, made if it is missing.
    pub async fn table(&self, clock: Arc<dyn Clock>) -> Result<Table> {
        let database = self.clone();
        asking(move |request| database.clone().serve(request), clock).await
    }

    pub(crate) fn remove_expired(&self) -> Result<()> {
        Ok(self.writer.sweep_ttl().map(drop)?)
    }

    /// A copy as of one instant, whoever is writing.
    pub(crate) fn copy_to(&self, file: &Path) -> Result<()> {
        Ok(self.reader.vacuum_into(utf8(file)?)?)
    }
}

async fn on_a_thread(answer: impl FnOnce() -> Answer + Send + 'static) -> Answer {
    let answered = tokio::task::spawn_blocking(answer).await;
    answered.unwrap_or_else(|error| refusal(&DynoxideError::InternalServerError(error.to_string())))
}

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
        .endpoint_url("http://127.0.0.1")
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
