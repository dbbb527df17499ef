//! A long list that grows at its end, kept in blobs so that a few more items rewrite only the last of them.

use std::marker::PhantomData;

use futures::future::try_join_all;
use lwd_platform::{Result, crypto::sha256, ports::Blobs};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

pub(crate) const LEDGERS: &str = "ledgers";
const ITEMS_A_BLOB: usize = 500;
/// Their hashes have to fit in an item, so beyond this the blobs double in size.
const MOST_BLOBS: usize = 64;

/// The hashes of its blobs, oldest first. A purge leaves them alone while an item holds this.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Ledger<T> {
    hashes: Vec<String>,
    #[serde(skip)]
    items: PhantomData<T>,
}

impl<T> Default for Ledger<T> {
    fn default() -> Self {
        Self { hashes: Vec::new(), items: PhantomData }
    }
}

impl<T: Serialize + DeserializeOwned> Ledger<T> {
    pub(super) fn is_empty(&self) -> bool {
        self.hashes.is_empty()
    }

    pub(super) async fn load(&self, blobs: &Blobs<'_>) -> Result<Vec<T>> {
        let reads: Vec<_> = self.hashes.iter().map(|hash| blobs.get_json::<Vec<T>>(LEDGERS, hash)).collect();
        Ok(try_join_all(reads).await?.into_iter().flatten().collect())
    }

    pub(super) async fn store(&mut self, blobs: &Blobs<'_>, items: Vec<T>) -> Result<()> {
        let size = ITEMS_A_BLOB * items.len().div_ceil(ITEMS_A_BLOB * MOST_BLOBS).next_power_of_two();
        let parts: Vec<_> = items.chunks(size).map(serde_json::to_vec).collect();
        let mut hashes = Vec::new();
        for part in parts {
            let bytes = part?;
            let hash = sha256(&bytes);
            if !self.hashes.contains(&hash) {
                blobs.put_hashed(LEDGERS, &hash, bytes.into()).await?;
            }
            hashes.push(hash);
        }
        self.hashes = hashes;
        Ok(())
    }
}
