//! Signatures by the Standard Webhooks scheme.

use std::time::Duration;

use anyhow::Context;
use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use lwd_platform::{Error, Result, Time, crypto::random_token};
use ring::hmac;
use serde::{Deserialize, Serialize};

const PREFIX: &str = "whsec_";
/// A replaced secret signs too for this long, so that the receiver can change over without losing an event.
const OVERLAP: Duration = Duration::from_hours(24);

#[derive(Serialize, Deserialize)]
pub(super) struct Keys {
    pub current: String,
    /// The one before, and when it stops signing.
    replaced: Option<(String, Time)>,
}

impl Keys {
    pub(super) fn generate() -> Result<Self> {
        let bytes = hex::decode(random_token()).map_err(Error::internal)?;
        Ok(Self { current: format!("{PREFIX}{}", BASE64.encode(bytes)), replaced: None })
    }

    pub(super) fn rotate(self, now: Time) -> Result<Self> {
        Ok(Self { replaced: Some((self.current, now + OVERLAP)), ..Self::generate()? })
    }

    /// The headers of one attempt. `id` is the same for all attempts.
    pub(super) fn headers(&self, id: &str, now: Time, body: &str) -> Result<[(&'static str, String); 3]> {
        let content = format!("{id}.{}.{body}", now.seconds());
        let sign = |secret: &String| {
            let key = secret.strip_prefix(PREFIX).and_then(|key| BASE64.decode(key).ok());
            let key = hmac::Key::new(hmac::HMAC_SHA256, &key.context("a stored webhook secret is malformed")?);
            Ok(format!("v1,{}", BASE64.encode(hmac::sign(&key, content.as_bytes()))))
        };
        let replaced = self.replaced.iter().filter(|(_, until)| now < *until).map(|(secret, _)| secret);
        let signatures = std::iter::once(&self.current).chain(replaced).map(sign).collect::<Result<Vec<_>>>()?;
        Ok([
            ("webhook-id", id.to_owned()),
            ("webhook-timestamp", now.seconds().to_string()),
            ("webhook-signature", signatures.join(" ")),
        ])
    }
}
