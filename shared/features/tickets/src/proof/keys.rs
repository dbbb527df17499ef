//! The deployment's Ed25519 key, and the ways of writing its public half.

use std::str::FromStr;

use anyhow::anyhow;
use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use lwd_platform::{Platform, Result, crypto::sha256};
use ring::signature::{ED25519, Ed25519KeyPair, KeyPair, UnparsedPublicKey};

pub(crate) const ALGORITHM: &str = "Ed25519";
/// What stands before the key's bytes in its DER form (RFC 8410).
const DER_PREFIX: [u8; 12] = [0x30, 0x2a, 0x30, 0x05, 0x06, 0x03, 0x2b, 0x65, 0x70, 0x03, 0x21, 0x00];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PublicKey([u8; 32]);

impl PublicKey {
    /// From PEM, or from base64 of the DER form or of the bare key.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let bare = text.replace("-----BEGIN PUBLIC KEY-----", "").replace("-----END PUBLIC KEY-----", "");
        let bytes = BASE64.decode(bare.split_whitespace().collect::<String>()).ok()?;
        bytes.strip_prefix(&DER_PREFIX).unwrap_or(&bytes).try_into().ok().map(Self)
    }

    fn der(self) -> Vec<u8> {
        [&DER_PREFIX[..], &self.0].concat()
    }

    pub(crate) fn base64(self) -> String {
        BASE64.encode(self.0)
    }

    pub(crate) fn pem(self) -> String {
        format!("-----BEGIN PUBLIC KEY-----\n{}\n-----END PUBLIC KEY-----\n", BASE64.encode(self.der()))
    }

    /// The SHA-256 of the DER form, which OpenSSL can give too.
    pub(crate) fn fingerprint(self) -> String {
        sha256(self.der())
    }

    pub(crate) fn signed(self, message: &[u8], signature: &[u8]) -> bool {
        UnparsedPublicKey::new(&ED25519, self.0).verify(message, signature).is_ok()
    }
}

pub(crate) struct SigningKey(Ed25519KeyPair);

impl SigningKey {
    pub(crate) async fn of(platform: &Platform) -> Result<Self> {
        let seed = platform.lasting_key("evidence signing").await?;
        let pair = Ed25519KeyPair::from_seed_unchecked(&seed).map_err(|error| anyhow!("no signing key: {error}"))?;
        Ok(Self(pair))
    }

    pub(crate) fn public(&self) -> PublicKey {
        let mut bytes = [0; 32];
        bytes.copy_from_slice(self.0.public_key().as_ref());
        PublicKey(bytes)
    }

    pub(crate) fn sign(&self, message: &[u8]) -> Vec<u8> {
        self.0.sign(message).as_ref().to_vec()
    }
}

/// The key that a bundle should have been signed with.
#[derive(Debug, Clone)]
pub struct ExpectedKey {
    /// A fingerprint, or the key itself: the two are of one length.
    hex: String,
}

impl ExpectedKey {
    pub(crate) fn is(&self, key: PublicKey) -> bool {
        self.hex == key.fingerprint() || self.hex == hex::encode(key.0)
    }
}

/// From a fingerprint, a key in PEM, base64 or hex, or the JSON that the deployment publishes.
impl FromStr for ExpectedKey {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim_start_matches('\u{feff}').trim();
        let published: serde_json::Value = serde_json::from_str(text).unwrap_or_default();
        let digits = text.to_lowercase().trim_start_matches("sha256:").replace([':', ' '], "");
        if digits.len() == 64 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return Ok(Self { hex: digits });
        }
        let key = PublicKey::parse(published["public_key"].as_str().unwrap_or(text));
        key.map(|key| Self { hex: key.fingerprint() })
            .ok_or("it is neither a fingerprint of 64 digits, nor an Ed25519 public key, nor a file that holds one")
    }
}
