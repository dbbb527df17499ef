//! Random tokens, hashes, signatures and sealed values, all by `ring`.

use std::fmt;

use anyhow::anyhow;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD as BASE64};
use ring::{aead, digest, hmac, rand};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{Platform, Result, access::HasTenant};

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

    fn sealer(&self) -> Result<aead::LessSafeKey> {
        let key = aead::UnboundKey::new(&aead::AES_256_GCM, self.derive("sealing").as_ref());
        Ok(aead::LessSafeKey::new(key.map_err(|_| anyhow!("the sealing key has the wrong length"))?))
    }
}

fn random_bytes<const N: usize>() -> [u8; N] {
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
pub struct Sealed(String);

impl Platform {
    /// A key for one purpose that stays the same for the life of the deployment, as it follows from the sealing key.
    pub async fn lasting_key(&self, purpose: &str) -> Result<[u8; 32]> {
        let mut key = [0; 32];
        key.copy_from_slice(self.secrets()?.sealing_key().await?.derive(&format!("lasting {purpose}")).as_ref());
        Ok(key)
    }

    pub async fn seal(&self, owner: &impl HasTenant, value: &(impl Serialize + Sync)) -> Result<Sealed> {
        let key = self.secrets()?.sealing_key().await?.sealer()?;
        let nonce = random_bytes();
        let mut bytes = serde_json::to_vec(value)?;
        let owner = aead::Aad::from(owner.tenant().organisation.to_string());
        key.seal_in_place_append_tag(aead::Nonce::assume_unique_for_key(nonce), owner, &mut bytes)
            .map_err(|_| anyhow!("a secret could not be sealed"))?;
        Ok(Sealed(format!("1.{}.{}", BASE64.encode(nonce), BASE64.encode(bytes))))
    }

    pub async fn unseal<T: DeserializeOwned>(&self, owner: &impl HasTenant, sealed: &Sealed) -> Result<T> {
        let key = self.secrets()?.sealing_key().await?.sealer()?;
        let open = || {
            let (nonce, bytes) = sealed.0.strip_prefix("1.")?.split_once('.')?;
            let nonce = aead::Nonce::try_assume_unique_for_key(&BASE64.decode(nonce).ok()?).ok()?;
            let mut bytes = BASE64.decode(bytes).ok()?;
            let owner = aead::Aad::from(owner.tenant().organisation.to_string());
            serde_json::from_slice(key.open_in_place(nonce, owner, &mut bytes).ok()?).ok()
        };
        Ok(open().ok_or_else(|| anyhow!("a stored secret does not open with this deployment's sealing key"))?)
    }
}
