//! Calling the product's own routes with a request's credentials, so that their checks and their audit entries apply.

use axum::{
    Router,
    body::{Body, to_bytes},
    extract::FromRequestParts,
    http::{Request, StatusCode, header, request::Parts},
};
use lwd_platform::{Error, ErrorKind, Result, access::ClientIp};
use serde_json::Value;
use tower::ServiceExt;

use crate::Assistant;

pub(crate) struct OwnApi {
    routes: Router,
    /// The request that is being answered.
    pub outer: Parts,
}

impl FromRequestParts<Assistant> for OwnApi {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, assistant: &Assistant) -> Result<Self> {
        Ok(Self { routes: assistant.api.clone(), outer: parts.clone() })
    }
}

impl OwnApi {
    /// The answer's JSON, or its problem as an error.
    pub(crate) async fn call(&self, method: &str, path: &str, body: &Value) -> Result<Value> {
        let mut request =
            Request::builder().method(method).uri(path).body(Body::from(body.to_string())).map_err(Error::internal)?;
        for name in [header::AUTHORIZATION, header::USER_AGENT] {
            request.headers_mut().extend(self.outer.headers.get(&name).map(|value| (name.clone(), value.clone())));
        }
        if let Some(ip) = self.outer.extensions.get::<ClientIp>() {
            request.extensions_mut().insert(ip.clone());
        }
        let Ok(response) = self.routes.clone().oneshot(request).await;
        let status = response.status();
        let answer: Value =
            serde_json::from_slice(&to_bytes(response.into_body(), usize::MAX).await.map_err(Error::internal)?)
                .unwrap_or_default();
        let kind = match status {
            _ if status.is_success() => return Ok(answer),
            StatusCode::UNAUTHORIZED => ErrorKind::Unauthenticated,
            StatusCode::FORBIDDEN => ErrorKind::Forbidden,
            StatusCode::NOT_FOUND => ErrorKind::NotFound,
            _ if status.is_client_error() => ErrorKind::Conflict,
            _ => return Err(Error::unavailable(anyhow::anyhow!("{method} {path} answered {status}"))),
        };
        Err(Error::new(kind, answer["detail"].as_str().unwrap_or("This was refused.")))
    }
}
