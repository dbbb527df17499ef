//! The embedded table. The AWS SDK talks to dynoxide through a connector, in process, so that no port is open.

use std::{fmt, fs::File, io::Write, path::Path, sync::Arc, time::Duration};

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
use dynoxide::{
    actions::{
        delete_item::DeleteItemRequest, put_item::PutItemRequest, transact_write_items::TransactWriteItemsRequest,
        update_item::UpdateItemRequest,
    },
    errors::DynoxideError,
    types::{AttributeValue, Item},
};
use futures::{FutureExt, future::BoxFuture};
use lwd_platform::{
    Clock,
    table::{ItemCache, ItemKey, STORAGE_FULL, Table, schema::PRIMARY},
};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;

use crate::{DataFolder, data::private_folder};

pub(crate) const FILE: &str = "table/table.sqlite";
/// It grows by a byte for each write of a process other than the server.
const OUTSIDE_WRITES: &str = "table/outside-writes";

/// An HTTP status and a JSON body, as DynamoDB would send them.
pub type Answer = (u16, Vec<u8>);

/// The SQLite file. A second process may open it too.
#[derive(Clone)]
pub struct Database {
    writer: dynoxide::Database,
    /// A connection of its own, which never waits for a commit to reach the disk.
    reader: dynoxide::Database,
    announcing: Announcing,
}

/// Who is told of writes.
#[derive(Clone)]
enum Announcing {
    Nobody,
    Cache(Arc<ItemCache>),
    /// The cache of a server that may be running.
    Server(Arc<File>),
}

fn key_of(item: &Item) -> ItemKey {
    let part = |name| if let Some(AttributeValue::S(text)) = item.get(name) { text.clone() } else { String::new() };
    (part(PRIMARY.partition), part(PRIMARY.sort))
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
        let stamp = File::options().create(true).append(true).open(data.join(OUTSIDE_WRITES)).with_context(unusable)?;
        Ok(Self { writer: connect()?, reader: connect()?, announcing: Announcing::Server(Arc::new(stamp)) })
    }

    /// Keeps items in memory. Only for the process that has claimed the data folder.
    pub fn caching(self) -> Self {
        let Announcing::Server(stamp) = self.announcing else { return self };
        let cache = ItemCache::new(move || stamp.metadata().map_or(0, |metadata| metadata.len()));
        Self { announcing: Announcing::Cache(Arc::new(cache)), ..self }
    }

    /// Runs on the writing thread, which goes on even if the caller's task is dropped.
    fn announced<T>(&self, keys: &[ItemKey], write: impl FnOnce() -> T) -> T {
        let _writing = if let Announcing::Cache(cache) = &self.announcing { Some(cache.writing(keys)) } else { None };
        let written = write();
        if let Announcing::Server(stamp) = &self.announcing
            && let Err(error) = (&**stamp).write_all(b".")
        {
            tracing::warn!(%error, "a running server may take some seconds to see this write");
        }
        written
    }

    fn transact(&self, body: &[u8], keeps_token: bool) -> Answer {
        run(body, |mut request: TransactWriteItemsRequest| {
            request.client_request_token.take_if(|_| !keeps_token);
            let written = request.transact_items.iter().flat_map(|it| {
                let (put, update) = (it.put.as_ref().map(|it| &it.item), it.update.as_ref().map(|it| &it.key));
                put.or(update).or(it.delete.as_ref().map(|it| &it.key))
            });
            let keys: Vec<_> = written.map(key_of).collect();
            self.announced(&keys, || self.writer.transact_write_items(request))
        })
    }

    /// The same engine with no file, for simulations.
    pub fn in_memory() -> Result<Self> {
        let writer = dynoxide::Database::memory()?;
        Ok(Self { reader: writer.clone(), writer, announcing: Announcing::Nobody })
    }

    /// Answers one request of the DynamoDB API, such as `GetItem`. It blocks.
    pub fn answer(&self, operation: &str, body: &[u8]) -> Answer {
        let Self { writer, reader, .. } = self;
        match operation {
            "GetItem" => run(body, |request| reader.get_item(request)),
            "BatchGetItem" => run(body, |request| reader.batch_get_item(request)),
            "Query" => run(body, |request| reader.query(request)),
            "TransactWriteItems" => self.transact(body, true),
            "PutItem" => run(body, |it: PutItemRequest| self.announced(&[key_of(&it.item)], || writer.put_item(it))),
            "UpdateItem" => {
                run(body, |it: UpdateItemRequest| self.announced(&[key_of(&it.key)], || writer.update_item(it)))
            }
            "DeleteItem" => {
                run(body, |it: DeleteItemRequest| self.announced(&[key_of(&it.key)], || writer.delete_item(it)))
            }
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
            "TransactWriteItems" => self.transact(request.body(), false),
            operation => self.answer(operation, request.body()),
        })
        .await
    }

    /// The table in this database, made if it is missing.
    pub async fn table(&self, clock: Arc<dyn Clock>) -> Result<Table> {
        let database = self.clone();
        let cache = if let Announcing::Cache(cache) = &self.announcing { Some(cache.clone()) } else { None };
        Ok(asking(move |request| database.clone().serve(request), clock).await?.with_cache(cache))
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
