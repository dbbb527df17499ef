//! The web app's files.

use axum::{
    Router,
    http::{HeaderValue, StatusCode, Uri, header},
    response::{IntoResponse, Response},
    routing::get,
};
use rust_embed::Embed;

#[derive(Embed)]
#[folder = "../web/dist"]
struct Files;

/// `address` is the public one, at which signed blob addresses point even if the app is open under another name.
pub fn routes(address: &str) -> anyhow::Result<Router> {
    let policy = HeaderValue::try_from(format!(
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: {address}; \
         connect-src 'self' {address}; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ))?;
    Ok(Router::new().fallback(get(async move |uri: Uri| {
        let headers = [(header::X_CONTENT_TYPE_OPTIONS, "nosniff"), (header::REFERRER_POLICY, "no-referrer")];
        ([(header::CONTENT_SECURITY_POLICY, policy)], headers, file(uri.path().trim_start_matches('/')))
    })))
}

/// Any path that is not a file is one of the app's own views.
fn file(path: &str) -> Response {
    let is_asset = path.starts_with("assets/");
    let caching = match path {
        _ if is_asset => "public, max-age=31536000, immutable",
        // Other sites load it on each of their pages.
        "widget.js" => "public, max-age=300",
        _ => "no-cache",
    };
    match Files::get(path) {
        Some(file) => {
            let kind = file.metadata.mimetype().to_owned();
            ([(header::CONTENT_TYPE, kind.as_str()), (header::CACHE_CONTROL, caching)], file.data).into_response()
        }
        None if is_asset || path.starts_with("api/") => lwd_platform::Error::not_found("file").into_response(),
        None if path == "index.html" => {
            (StatusCode::NOT_FOUND, "This binary was built without the web app. Run `make run`.").into_response()
        }
        None => file("index.html"),
    }
}
