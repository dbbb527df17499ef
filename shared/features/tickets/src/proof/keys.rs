//! The keys that a deployment publishes, and those that a reader of its bundles expects.

use std::str::FromStr;

use axum::extract::State;
use lwd_context::Context;
use lwd_platform::{
    Platform, Result, Time,
    http::Json,
    signing::{ALGORITHM, PublicKey, Retired},
};
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

pub(super) fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(get_evidence_key))
}

#[derive(Serialize, ToSchema)]
struct EvidenceKey {
    algorithm: &'static str,
    /// The 32 bytes, in base64.
    public_key: String,
    pem: String,
    /// The SHA-256 of the key's DER form, in hex.
    fingerprint: String,
    /// The keys that signed before it, newest first.
    earlier: Vec<EarlierEvidenceKey>,
}

#[derive(Serialize, ToSchema)]
struct EarlierEvidenceKey {
    public_key: String,
    fingerprint: String,
    retired_at: Time,
    /// Others may hold it, so its signature proves nothing.
    leaked: bool,
}

/// Get the public key that this deployment signs bundles and checkpoints with, and those that it used before.
#[utoipa::path(get, path = "/evidence/key", security(()), responses((status = 200, body = EvidenceKey)))]
async fn get_evidence_key(State(platform): State<Platform>) -> Result<Json<EvidenceKey>> {
    let (key, retired) = platform.public_keys().await?;
    let earlier = |Retired { key, at, leaked }| EarlierEvidenceKey {
        public_key: key.base64(),
        fingerprint: key.fingerprint(),
        retired_at: at,
        leaked,
    };
    Ok(Json(EvidenceKey {
        algorithm: ALGORITHM,
        public_key: key.base64(),
        pem: key.pem(),
        fingerprint: key.fingerprint(),
        earlier: retired.into_iter().rev().map(earlier).collect(),
    }))
}

/// Who should have signed a bundle: one key, or all that a deployment publishes.
#[derive(Debug, Clone, Default)]
pub struct ExpectedKey {
    /// Each in hex: a fingerprint, or the key itself, as the two are of one length.
    pub trusted: Vec<String>,
    /// The fingerprints of those that the deployment has disowned.
    pub leaked: Vec<String>,
}

impl ExpectedKey {
    /// Why a signature by this key does not count, if it does not.
    pub fn refusal(&self, key: PublicKey) -> Option<&'static str> {
        if self.leaked.contains(&key.fingerprint()) {
            return Some("was signed with a key that its holder has declared leaked.");
        }
        let is_trusted = self.trusted.contains(&key.fingerprint()) || self.trusted.contains(&key.hex());
        (!is_trusted).then_some("was signed with another key than the one given.")
    }
}

/// From a fingerprint, a key in PEM, base64 or hex, or the JSON that the deployment publishes.
impl FromStr for ExpectedKey {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let fingerprint = |key: &str| {
            (PublicKey::parse(key).map(PublicKey::fingerprint))
                .ok_or("it is neither a fingerprint of 64 digits, nor an Ed25519 public key, nor a file that holds one")
        };
        let text = text.trim_start_matches('\u{feff}').trim();
        let digits = text.to_lowercase().trim_start_matches("sha256:").replace([':', ' '], "");
        if digits.len() == 64 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return Ok(Self { trusted: vec![digits], leaked: Vec::new() });
        }
        let published: Value = serde_json::from_str(text).unwrap_or_default();
        let present = fingerprint(published["public_key"].as_str().unwrap_or(text))?;
        let mut keys = Self { trusted: vec![present], leaked: Vec::new() };
        for earlier in published["earlier"].as_array().into_iter().flatten() {
            let list = if earlier["leaked"] == true { &mut keys.leaked } else { &mut keys.trusted };
            list.push(fingerprint(earlier["public_key"].as_str().unwrap_or_default())?);
        }
        Ok(keys)
    }
}
