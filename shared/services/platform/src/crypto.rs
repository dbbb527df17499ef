//! Random tokens, hashes, signatures and sealed values, all by `ring`.

use std::fmt;

use anyhow::anyhow;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD as BASE64};
use ring::{aead, digest, hmac, rand};
use serde::{Deserialize, Serialize};

use crate::Result;

/// Shown in the place of a secret. Sent back, it means that the secret stays as it is.
pub const MASK: &str = "••••";

/// Key material, kept out of logs.
#[derive(Clone, PartialEq, Eq)]
pub struct Secret(String);

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(..)")
    }
}

impl Secret {
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    /// A key of its own for each use of one secret.
    pub(crate) fn derive(&self, purpose: &str) -> hmac::Tag {
        hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, self.0.as_bytes()), purpose.as_bytes())
    }

    fn signer(&self, purpose: &str) -> hmac::Key {
        hmac::Key::new(hmac::HMAC_SHA256, self.derive(purpose).as_ref())
    }

    pub fn sign(&self, purpose: &str, message: &str) -> String {
        BASE64.encode(hmac::sign(&self.signer(purpose), message.as_bytes()))
    }

    pub fn signed(&self, purpose: &str, message: &str, signature: &str) -> bool {
        BASE64.decode(signature).is_ok_and(|tag| hmac::verify(&self.signer(purpose), message.as_bytes(), &tag).is_ok())
    }

    pub(crate) fn sealer(&self) -> Result<aead::LessSafeKey> {
        let key = aead::UnboundKey::new(&aead::AES_256_GCM, self.derive("sealing").as_ref());
        Ok(aead::LessSafeKey::new(key.map_err(|_| anyhow!("the sealing key has the wrong length"))?))
    }
}

pub(crate) fn random_bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    rand::SecureRandom::fill(&rand::SystemRandom::new(), &mut bytes).expect("the system gives random bytes");
    bytes
}

/// 256 random bits, safe in a URL.
pub fn random_token() -> String {
    hex::encode(random_bytes::<32>())
}

/// SHA-256, in hex.
pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(digest::digest(&digest::SHA256, bytes.as_ref()))
}

/// The id that follows from `seed`, so that work done twice makes the same record.
pub fn derived_id<Id: From<uuid::Uuid>>(seed: &str) -> Id {
    let mut bytes = [0; 16];
    bytes.copy_from_slice(&digest::digest(&digest::SHA256, seed.as_bytes()).as_ref()[..16]);
    uuid::Uuid::from_bytes(bytes).into()
}

/// A tenant's secret as it is stored: encrypted, and bound to the organisation.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sealed(pub(crate) String);
