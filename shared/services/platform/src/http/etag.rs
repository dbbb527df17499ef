//! JSON that a client need not fetch twice.

use std::convert::Infallible;

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use serde::Serialize;

use super::bounded::json_of;
use crate::{Result, crypto::sha256};

/// The tags of a request's `If-None-Match`.
pub struct KnownTags(Vec<String>);

fn tags(headers: &HeaderMap) -> Vec<String> {
    let lines = headers.get_all(header::IF_NONE_MATCH).iter().filter_map(|line| line.to_str().ok());
    // A proxy that compresses an answer makes its tag weak.
    lines.flat_map(|line| line.split(',')).map(|tag| tag.trim().trim_start_matches("W/").to_owned()).collect()
}

impl<S: Sync> FromRequestParts<S> for KnownTags {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self(tags(&parts.headers)))
    }
}

impl KnownTags {
    /// The body with its tag, or 304 if the client has it.
    pub fn answer(&self, body: &impl Serialize) -> Result<Response> {
        let json = json_of(body)?;
        let tag = format!("\"{}\"", &sha256(&json)[..32]);
        Ok(if self.0.iter().any(|known| *known == tag || known == "*") {
            (StatusCode::NOT_MODIFIED, [(header::ETAG, tag)]).into_response()
        } else {
            ([(header::ETAG, tag), (header::CONTENT_TYPE, "application/json".to_owned())], json).into_response()
        })
    }
}
