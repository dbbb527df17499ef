//! The deployment's Ed25519 key, which signs what leaves it as proof, and the keys that did so before.

use anyhow::anyhow;
use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use ring::signature::{ED25519, Ed25519KeyPair, KeyPair, UnparsedPublicKey};
use serde::{Deserialize, Serialize};

use crate::{
    Error, Platform, Result, Time,
    access::{Deployment, Global},
    crypto::{random_token, sha256},
    http::API_PREFIX,
    retry_on_conflict,
    table::{Key, Record, Stored},
};

pub const ALGORITHM: &str = "Ed25519";
/// What stands before the key's bytes in its DER form (RFC 8410).
const DER_PREFIX: [u8; 12] = [0x30, 0x2a, 0x30, 0x05, 0x06, 0x03, 0x2b, 0x65, 0x70, 0x03, 0x21, 0x00];
/// Anyone can ask for the published keys, and each is derived afresh.
const MOST_ROTATIONS: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PublicKey([u8; 32]);

impl PublicKey {
    /// From PEM, or from base64 of the DER form or of the bare key.
    pub fn parse(text: &str) -> Option<Self> {
        let bare = text.replace("-----BEGIN PUBLIC KEY-----", "").replace("-----END PUBLIC KEY-----", "");
        let bytes = BASE64.decode(bare.split_whitespace().collect::<String>()).ok()?;
        bytes.strip_prefix(&DER_PREFIX).unwrap_or(&bytes).try_into().ok().map(Self)
    }

    pub(crate) fn from_hex(text: &str) -> Option<Self> {
        hex::decode(text).ok()?.try_into().ok().map(Self)
    }

    fn der(self) -> Vec<u8> {
        [&DER_PREFIX[..], &self.0].concat()
    }

    pub fn hex(self) -> String {
        hex::encode(self.0)
    }

    pub fn base64(self) -> String {
        BASE64.encode(self.0)
    }

    pub fn pem(self) -> String {
        format!("-----BEGIN PUBLIC KEY-----\n{}\n-----END PUBLIC KEY-----\n", BASE64.encode(self.der()))
    }

    /// The SHA-256 of the DER form, which OpenSSL can give too.
    pub fn fingerprint(self) -> String {
        sha256(self.der())
    }

    pub fn signed(self, message: &[u8], signature: &[u8]) -> bool {
        UnparsedPublicKey::new(&ED25519, self.0).verify(message, signature).is_ok()
    }
}

/// It signs manifests, checkpoints and time stamps. Each begins with other bytes, so none can pass for another.
pub struct SigningKey(Ed25519KeyPair);

impl SigningKey {
    pub fn public(&self) -> PublicKey {
        let mut bytes = [0; 32];
        bytes.copy_from_slice(self.0.public_key().as_ref());
        PublicKey(bytes)
    }

    pub fn sign(&self, message: &[u8]) -> Vec<u8> {
        self.0.sign(message).as_ref().to_vec()
    }
}

/// A key that no longer signs.
pub struct Retired {
    pub key: PublicKey,
    pub at: Time,
    pub leaked: bool,
}

#[derive(Clone, Serialize, Deserialize)]
struct Rotation {
    /// With the sealing key, it yields the new key. So a copy of either from before is of no use, and a hand in the
    /// table cannot have a key of its own published.
    salt: String,
    at: Time,
    /// Whoever has the means to derive one key can derive the earlier ones, so this disowns them all.
    after_a_leak: bool,
}

/// Oldest first. The first key has no salt.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Rotations {
    all: Vec<Rotation>,
}

impl Record for Rotations {
    const KIND: &'static str = "key rotations";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("KEY_ROTATIONS", "KEY_ROTATIONS")
    }
}

impl Platform {
    async fn rotations(&self) -> Result<Vec<Rotation>> {
        Ok(self.table().find::<Rotations>(&Deployment, &()).await?.map(|it| it.into_inner().all).unwrap_or_default())
    }

    async fn key_since(&self, rotation: Option<&Rotation>) -> Result<SigningKey> {
        let salt = rotation.map(|it| format!(" {}", it.salt)).unwrap_or_default();
        let seed = self.lasting_key(&format!("evidence signing{salt}")).await?;
        let pair = Ed25519KeyPair::from_seed_unchecked(&seed).map_err(|error| anyhow!("no signing key: {error}"))?;
        Ok(SigningKey(pair))
    }

    pub async fn evidence_key(&self) -> Result<SigningKey> {
        self.key_since(self.rotations().await?.last()).await
    }

    /// The key that signs now, and those that did before, oldest first.
    pub async fn public_keys(&self) -> Result<(PublicKey, Vec<Retired>)> {
        let rotations = self.rotations().await?;
        let (mut key, mut retired) = (self.key_since(None).await?.public(), Vec::new());
        for (place, rotation) in rotations.iter().enumerate() {
            retired.push(Retired { key, at: rotation.at, leaked: rotations[place..].iter().any(|it| it.after_a_leak) });
            key = self.key_since(Some(rotation)).await?.public();
        }
        Ok((key, retired))
    }

    /// Where anyone can read [`Platform::public_keys`].
    pub fn key_url(&self) -> String {
        self.link(&format!("{API_PREFIX}/evidence/key"))
    }

    /// Has a new key sign from now on. It needs no secret.
    pub async fn rotate_evidence_key(&self, after_a_leak: bool) -> Result<()> {
        retry_on_conflict(|| async {
            let old = self.table().find::<Rotations>(&Deployment, &()).await?;
            let mut new = old.as_ref().map(Stored::draft).unwrap_or_default();
            if new.all.len() >= MOST_ROTATIONS {
                return Err(Error::conflict(format!("The key can be rotated at most {MOST_ROTATIONS} times.")));
            }
            new.all.push(Rotation { salt: random_token(), at: self.now(), after_a_leak });
            self.bookkeeping(&Deployment).save(old.as_ref(), &new).commit().await
        })
        .await
    }
}
