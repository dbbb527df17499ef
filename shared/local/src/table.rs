//! The embedded table. The AWS SDK talks to dynoxide through a connector, in process, so that no port is open.

use std::{fmt, sync::Arc};

use anyhow::{Context, Result};
use aws_sdk_dynamodb::config::{BehaviorVersion, Config, Credentials, Region};
use aws_smithy_runtime_api::{
    client::{
        http::{HttpConnector, HttpConnectorFuture, SharedHttpConnector, http_client_fn},
        orchestrator::{HttpRequest, HttpResponse},
        result::ConnectorError,
    },
    http::StatusCode,
};
use aws_smithy_types::body::SdkBody;
use dynoxide::errors::DynoxideError;
use lwd_platform::{Clock, table::Table};
use serde::{Serialize, de::DeserializeOwned};

use crate::{DataFolder, data::private_folder};

/// An HTTP status and a JSON body, as DynamoDB would send them.
pub type Answer = (u16, Vec<u8>);

/// The SQLite file. A second process may open it too.
#[derive(Clone)]
pub struct Database(Arc<dynoxide::Database>);

fn run<Q: DeserializeOwned, A: Serialize>(
    body: &[u8],
    operation: impl FnOnce(Q) -> Result<A, DynoxideError>,
) -> Answer {
    let request = serde_json::from_slice(body).map_err(|error| DynoxideError::ValidationException(error.to_string()));
    let answer = request.and_then(operation).and_then(|answer| {
        serde_json::to_vec(&answer).map_err(|error| DynoxideError::InternalServerError(error.to_string()))
    });
    answer.map_or_else(|error| (error.status_code(), error.to_json().into_bytes()), |json| (200, json))
}

impl Database {
    pub fn open(data: &DataFolder) -> Result<Self> {
        let folder = data.join("table");
        let unusable = || format!("the table in {} cannot be opened", folder.display());
        private_folder(&folder).with_context(unusable)?;
        let file = folder.join("table.sqlite");
        let database = dynoxide::Database::new(file.to_str().context("the data folder's path is not UTF-8")?);
        Ok(Self(Arc::new(database.with_context(unusable)?)))
    }

    /// Answers one request of the DynamoDB API, such as `GetItem`. It blocks.
    pub fn answer(&self, operation: &str, body: &[u8]) -> Answer {
        let db = &self.0;
        match operation {
            "GetItem" => run(body, |request| db.get_item(request)),
            "BatchGetItem" => run(body, |request| db.batch_get_item(request)),
            "Query" => run(body, |request| db.query(request)),
            "TransactWriteItems" => run(body, |request| db.transact_write_items(request)),
            "UpdateItem" => run(body, |request| db.update_item(request)),
            "DeleteItem" => run(body, |request| db.delete_item(request)),
            "CreateTable" => run(body, |request| db.create_table(request)),
            "DescribeTable" => run(body, |request| db.describe_table(request)),
            "UpdateTable" => run(body, |request| db.update_table(request)),
            "UpdateTimeToLive" => run(body, |request| db.update_time_to_live(request)),
            other => {
                (400, DynoxideError::ValidationException(format!("{other} is not wired up")).to_json().into_bytes())
            }
        }
    }

    /// The table in this database, made if it is missing.
    pub async fn table(&self, clock: Arc<dyn Clock>) -> Result<Table> {
        let database = self.clone();
        through(move |operation, body| database.answer(operation, body), clock).await
    }

    pub(crate) fn remove_expired(&self) -> Result<()> {
        Ok(self.0.sweep_ttl().map(drop)?)
    }
}

/// A table whose requests go to `answer`. Tests put the faults that SQLite never shows between it and a [`Database`].
pub async fn through(
    answer: impl Fn(&str, &[u8]) -> Answer + Send + Sync + 'static,
    clock: Arc<dyn Clock>,
) -> Result<Table> {
    let connector = SharedHttpConnector::new(InProcess(Arc::new(answer)));
    // The SDK insists on these. Nothing is ever sent to the address.
    let config = Config::builder()
        .behavior_version(BehaviorVersion::latest())
        .region(Region::from_static("local"))
        .credentials_provider(Credentials::new("embedded", "embedded", None, None, "embedded"))
        .endpoint_url("http://127.0.0.1")
        .http_client(http_client_fn(move |_, _| connector.clone()));
    let table = Table::new(aws_sdk_dynamodb::Client::from_conf(config.build()), "legalwatchdog", clock);
    table.create_if_missing().await.context("the table cannot be set up")?;
    Ok(table)
}

type Answerer = dyn Fn(&str, &[u8]) -> Answer + Send + Sync;

struct InProcess(Arc<Answerer>);

impl fmt::Debug for InProcess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("InProcess")
    }
}

impl HttpConnector for InProcess {
    fn call(&self, request: HttpRequest) -> HttpConnectorFuture {
        let answer = self.0.clone();
        HttpConnectorFuture::new(async move {
            let answered = tokio::task::spawn_blocking(move || {
                let target = request.headers().get("x-amz-target").unwrap_or_default();
                answer(target.rsplit('.').next().unwrap_or_default(), request.body().bytes().unwrap_or_default())
            });
            let (status, body) = answered.await.map_err(|error| ConnectorError::other(error.into(), None))?;
            let status = StatusCode::try_from(status).map_err(|error| ConnectorError::other(error.into(), None))?;
            Ok(HttpResponse::new(status, SdkBody::from(body)))
        })
    }
}
