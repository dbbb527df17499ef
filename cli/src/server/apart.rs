//! What is too large for the server's own process: a check's reading and comparing, or the answer to a `GET`. Each is
//! safe to start again, in a child on the same data folder.

use std::{io::Write, path::PathBuf, sync::Arc};

use anyhow::Result;
use axum::{
    body::{Body, to_bytes},
    extract::{Request, State},
    http::{HeaderMap, Method},
    middleware::Next,
    response::{IntoResponse, Response},
};
use lwd_context::{Context, Settings};
use lwd_local::{DataFolder, Local, MailSettings, Tesseract, table::Database};
use lwd_memory::Errand;
use lwd_platform::{
    Error, ErrorKind, SystemClock,
    access::ClientIp,
    telemetry::{self, LogFormat},
    work::{Envelope, TOO_LARGE, Worker},
};
use serde::{Deserialize, Serialize};
use tower::ServiceExt;

/// What a child cannot learn from its environment.
#[derive(Serialize, Deserialize)]
pub(super) struct Setup {
    pub data: PathBuf,
    pub address: String,
    pub allow_private_hosts: bool,
    pub host_interval: std::time::Duration,
}

type Headers = Vec<(String, Vec<u8>)>;

#[derive(Serialize, Deserialize)]
struct Get {
    uri: String,
    headers: Headers,
    visitor: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Task {
    Message(Envelope),
    Get(Get),
}

fn listed(headers: &HeaderMap) -> Headers {
    headers.iter().map(|(name, value)| (name.to_string(), value.as_bytes().to_vec())).collect()
}

/// Counts each request against the budget of memory.
pub(super) async fn within_memory(State(setup): State<Arc<str>>, request: Request, next: Next) -> Response {
    if request.method() != Method::GET {
        return lwd_memory::counted(next.run(request)).await;
    }
    let visitor = request.extensions().get::<ClientIp>().map(|ip| ip.0.clone());
    let get = Get { uri: request.uri().to_string(), headers: listed(request.headers()), visitor };
    match lwd_memory::unless_large(next.run(request)).await {
        Some(response) => response,
        None => match ask(&setup, &get).await {
            Ok(Some(response)) => response,
            Ok(None) => Error::new(ErrorKind::Unavailable, TOO_LARGE).into_response(),
            Err(error) => Error::internal(error).into_response(),
        },
    }
}

/// The child prints the status and the headers as a line of JSON, and then the body.
async fn ask(setup: &str, get: &Get) -> Result<Option<Response>> {
    let Some(mut head) = lwd_memory::apart(setup, &serde_json::to_vec(get)?).await? else { return Ok(None) };
    let body = head.split_off(head.iter().position(|byte| *byte == b'\n').map_or(0, |end| end + 1));
    let (status, headers): (u16, Headers) = serde_json::from_slice(&head)?;
    let response = headers.into_iter().fold(Response::builder(), |it, (name, value)| it.header(name, value));
    Ok(Some(response.status(status).body(Body::from(body))?))
}

async fn answer(app: &Context, Get { uri, headers, visitor }: Get) -> Result<Vec<u8>> {
    let request = headers.into_iter().fold(Request::get(uri), |it, (name, value)| it.header(name, value));
    let mut request = request.body(Body::empty())?;
    if let Some(visitor) = visitor {
        request.extensions_mut().insert(ClientIp(visitor));
    }
    let (head, body) = lwd_app::whole_api(app).oneshot(request).await?.into_parts();
    let head = serde_json::to_vec(&(head.status.as_u16(), listed(&head.headers)))?;
    Ok([&head[..], b"\n", &to_bytes(body, usize::MAX).await?[..]].concat())
}

/// The whole of a child's life.
pub async fn run_errand(errand: Errand) -> Result<()> {
    telemetry::init(LogFormat::Text, "warn");
    let Setup { data, address, allow_private_hosts, host_interval } = serde_json::from_str(&errand.setup)?;
    let data = DataFolder::open(&data)?;
    let table = Database::open(&data)?.table(Arc::new(SystemClock)).await?;
    let local = Local::new(&data, table, &address, &MailSettings::default(), allow_private_hosts)?;
    let settings = Settings { allow_private_hosts, host_interval, ..Settings::from_env()? };
    let app = Context::new(local.platform, settings).with_recogniser(Arc::new(Tesseract::from_env()));
    let output = match serde_json::from_slice(&errand.input)? {
        Task::Get(get) => answer(&app, get).await?,
        Task::Message(message) => {
            lwd_app::crew(&app, message.queue)?.handle(&message).await?;
            serde_json::to_vec(&local.runner.unsent())?
        }
    };
    let mut stdout = std::io::stdout();
    Ok(stdout.write_all(&output).and_then(|()| stdout.flush())?)
}
