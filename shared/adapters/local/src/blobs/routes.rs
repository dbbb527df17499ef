//! Answering signed addresses, as S3 does.

use std::{io::SeekFrom, sync::Arc};

use axum::{
    Router,
    body::{Body, to_bytes},
    extract::State,
    http::{HeaderMap, StatusCode, header},
    middleware::map_response,
    response::{IntoResponse, Response},
    routing::get,
};
use lwd_platform::{
    Error, Platform, Result,
    arrival::Arrived,
    http::{Path, Query},
};
use tokio::io::{AsyncReadExt, AsyncSeekExt};
use tokio_util::io::ReaderStream;

use super::{Folder, Grant, Signed, absent_as_none, refused};

type Files = State<(Arc<Folder>, Platform)>;

pub(crate) fn routes(folder: Arc<Folder>, platform: Platform) -> Router {
    // The signature is the only credential, so any origin may use it: the app may be open under another host name.
    let headers = async |response: Response| {
        let headers = [
            (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
            (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, PUT"),
            (header::ACCESS_CONTROL_ALLOW_HEADERS, "content-type, range"),
            (header::ACCESS_CONTROL_EXPOSE_HEADERS, "accept-ranges, content-range"),
            (header::CONTENT_SECURITY_POLICY, "sandbox; default-src 'none'"),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        ];
        (headers, response).into_response()
    };
    let methods = get(download).put(upload).options(async || StatusCode::NO_CONTENT);
    Router::new().route("/files/{*name}", methods).layer(map_response(headers)).with_state((folder, platform))
}

async fn download(
    State((folder, _)): Files,
    Path(name): Path<String>,
    Query(signed): Query<Signed>,
    request: HeaderMap,
) -> Result<Response> {
    let Grant::Get { content_type, disposition } = folder.granted(&name, &signed)? else { return Err(refused()) };
    let file = absent_as_none(tokio::fs::File::open(folder.root.join(name)).await)?;
    let mut file = file.ok_or_else(|| Error::not_found("file"))?;
    let size = file.metadata().await.map_err(Error::internal)?.len();
    // A header that cannot be read, or that names several ranges, gets the whole file.
    let asked =
        request.get(header::RANGE).and_then(|range| http_range_header::parse_range_header(range.to_str().ok()?).ok());
    let part = match asked.map(|asked| asked.validate(size)) {
        None => None,
        Some(Ok(mut ranges)) => ranges.pop().filter(|_| ranges.is_empty()),
        Some(Err(_)) => {
            return Ok((StatusCode::RANGE_NOT_SATISFIABLE, [(header::CONTENT_RANGE, format!("bytes */{size}"))])
                .into_response());
        }
    };
    let (start, length) = part.as_ref().map_or((0, size), |part| (*part.start(), part.end() + 1 - part.start()));
    file.seek(SeekFrom::Start(start)).await.map_err(Error::internal)?;
    let headers = [
        (header::CONTENT_TYPE, content_type),
        (header::CONTENT_DISPOSITION, disposition),
        (header::CONTENT_LENGTH, length.to_string()),
        (header::ACCEPT_RANGES, "bytes".to_owned()),
    ];
    let status = if part.is_some() { StatusCode::PARTIAL_CONTENT } else { StatusCode::OK };
    let range = part.map(|part| [(header::CONTENT_RANGE, format!("bytes {start}-{}/{size}", part.end()))]);
    let body = Body::from_stream(ReaderStream::with_capacity(file.take(length), 256 << 10));
    Ok((status, headers, range, body).into_response())
}

async fn upload(
    State((folder, platform)): Files,
    Path(name): Path<String>,
    Query(signed): Query<Signed>,
    body: Body,
) -> Result<StatusCode> {
    let Grant::Put { size } = folder.granted(&name, &signed)? else { return Err(refused()) };
    let bytes = to_bytes(body, size).await.ok().filter(|bytes| bytes.len() == size);
    let bytes = bytes.ok_or_else(|| Error::invalid("body", format!("This address takes exactly {size} bytes.")))?;
    folder.write(&name, bytes).await?;
    if let Some((tenant, arrived)) = Arrived::at(&name) {
        platform.bookkeeping(&tenant).enqueue(&arrived).commit().await?;
    }
    Ok(StatusCode::OK)
}
