//! What the deployment's sealing key is used for.

use anyhow::anyhow;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD as BASE64};
use ring::aead;
use serde::{Serialize, de::DeserializeOwned};

use crate::{
    Platform, Result,
    access::HasTenant,
    crypto::{Sealed, random_bytes},
};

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
        let opened = self.try_unseal(owner, sealed).await?;
        Ok(opened.ok_or_else(|| anyhow!("a stored secret does not open with this deployment's sealing key"))?)
    }

    /// For what a caller hands in, and may have made up.
    pub(crate) async fn try_unseal<T: DeserializeOwned>(
        &self,
        owner: &impl HasTenant,
        sealed: &Sealed,
    ) -> Result<Option<T>> {
        let key = self.secrets()?.sealing_key().await?.sealer()?;
        let open = || {
            let (nonce, bytes) = sealed.0.strip_prefix("1.")?.split_once('.')?;
            let nonce = aead::Nonce::try_assume_unique_for_key(&BASE64.decode(nonce).ok()?).ok()?;
            let mut bytes = BASE64.decode(bytes).ok()?;
            let owner = aead::Aad::from(owner.tenant().organisation.to_string());
            serde_json::from_slice(key.open_in_place(nonce, owner, &mut bytes).ok()?).ok()
        };
        Ok(open())
    }
}
