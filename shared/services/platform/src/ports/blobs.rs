//! Large bodies, behind the tenant's prefix.

use std::time::Duration;

use anyhow::Context;
use async_trait::async_trait;
use bytes::Bytes;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{
    Platform, Result, Time,
    access::Tenant,
    crypto::sha256,
    downloads::{Address, Leave, STORAGE_LIFETIME},
};

/// How long a blob on the scratch shelf is kept, at least.
pub const SCRATCH_LIFETIME: Duration = Duration::from_hours(7 * 24);
const UPLOAD_LIFETIME: Duration = Duration::from_mins(15);
pub const ANNOUNCED_UPLOAD_LIFETIME: Duration = Duration::from_hours(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shelf {
    Kept,
    /// Emptied by age: see [`SCRATCH_LIFETIME`].
    Scratch,
}

impl Shelf {
    /// The folder, or S3 prefix, of this shelf.
    pub fn name(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::Scratch => "scratch",
        }
    }
}

/// How a blob is served. Fetched content is never served as a page.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Download {
    /// A file to save, under this name.
    Attachment(String),
    /// A screenshot that this product took.
    Png,
    /// A picture that has been checked to be one.
    Jpeg,
}

impl Download {
    pub fn content_type(&self) -> &'static str {
        match self {
            Self::Attachment(_) => "application/octet-stream",
            Self::Png => "image/png",
            Self::Jpeg => "image/jpeg",
        }
    }

    pub fn content_disposition(&self) -> String {
        match self {
            Self::Attachment(name) => {
                let plain = |c: char| if c.is_ascii_alphanumeric() || ".-_".contains(c) { c } else { '_' };
                let name: String = name.chars().take(255).collect();
                let ascii: String = name.chars().map(plain).collect();
                let mut header = format!("attachment; filename=\"{ascii}\"");
                if ascii != name {
                    header += &format!("; filename*=UTF-8''{}", utf8_percent_encode(&name, NON_ALPHANUMERIC));
                }
                header
            }
            Self::Png | Self::Jpeg => "inline".to_owned(),
        }
    }
}

/// What became of the blobs that were to be removed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Removal {
    Gone,
    /// Something is left for a later try: it was written too lately, or is under a lock.
    Deferred,
}

/// Keys are made of ids, hashes, plain words and slashes, and never of a tenant's input.
#[async_trait]
pub trait BlobStore: Send + Sync {
    /// Stores all of the bytes or none of them.
    async fn put(&self, shelf: Shelf, key: &str, bytes: Bytes) -> Result<()>;
    async fn get(&self, shelf: Shelf, key: &str) -> Result<Option<Bytes>>;
    async fn size(&self, shelf: Shelf, key: &str) -> Result<Option<u64>>;
    /// An address that answers a plain `GET` with the blob.
    async fn download_url(&self, shelf: Shelf, key: &str, download: &Download, lifetime: Duration) -> Result<String>;
    /// An address that takes a plain `PUT` of exactly `size` bytes.
    async fn upload_url(&self, shelf: Shelf, key: &str, size: u64, lifetime: Duration) -> Result<String>;
    /// The keys and sizes of some blobs in a folder or below it, in order from `after`. None are given only at the end.
    async fn list(&self, shelf: Shelf, folder: &str, after: Option<&str>) -> Result<Vec<(String, u64)>>;
    /// Removes each version of a blob that was written before `written_before`. A `put` at the same moment is not lost.
    async fn remove(&self, shelf: Shelf, key: &str, written_before: Time) -> Result<Removal>;
    /// Removes every version of some blobs in a folder or below it, and gives the key to go on after, if any are left.
    async fn clear(&self, shelf: Shelf, folder: &str, after: Option<&str>) -> Result<(Removal, Option<String>)>;
}

/// One tenant's part of one shelf.
pub struct Blobs<'a> {
    platform: &'a Platform,
    store: &'a dyn BlobStore,
    shelf: Shelf,
    tenant: Tenant,
    folder: String,
}

impl<'a> Blobs<'a> {
    pub(crate) fn new(platform: &'a Platform, store: &'a dyn BlobStore, shelf: Shelf, tenant: Tenant) -> Self {
        Self { platform, store, shelf, tenant, folder: format!("{}/{}", tenant.organisation, tenant.workspace) }
    }

    /// Those of all the organisation's workspaces, each name starting with its workspace's id.
    pub fn of_organisation(self) -> Self {
        Self { folder: self.tenant.organisation.to_string(), ..self }
    }

    /// Those in one folder.
    pub fn within(self, folder: &str) -> Self {
        Self { folder: self.key(folder), ..self }
    }

    fn key(&self, name: &str) -> String {
        format!("{}/{name}", self.folder)
    }

    pub async fn put(&self, name: &str, bytes: Bytes) -> Result<()> {
        self.store.put(self.shelf, &self.key(name), bytes).await
    }

    /// Stores the bytes as `folder/SHA-256`, and gives the hash. Bytes that are there already are written again,
    /// which keeps a purge from taking them before the caller's record points to them.
    pub async fn put_by_hash(&self, folder: &str, bytes: Bytes) -> Result<String> {
        let hash = sha256(&bytes);
        self.put_hashed(folder, &hash, bytes).await.map(|()| hash)
    }

    /// [`put_by_hash`](Self::put_by_hash), for a caller that has the hash already.
    pub async fn put_hashed(&self, folder: &str, hash: &str, bytes: Bytes) -> Result<()> {
        self.put(&format!("{folder}/{hash}"), bytes).await
    }

    pub async fn put_json(&self, folder: &str, value: &(impl Serialize + Sync)) -> Result<String> {
        self.put_by_hash(folder, serde_json::to_vec(value)?.into()).await
    }

    pub async fn find(&self, name: &str) -> Result<Option<Bytes>> {
        self.store.get(self.shelf, &self.key(name)).await
    }

    /// A blob that a record points to, whose absence is a fault.
    pub async fn get(&self, folder: &str, hash: &str) -> Result<Bytes> {
        let name = format!("{folder}/{hash}");
        Ok(self.find(&name).await?.with_context(|| format!("the blob {} is missing", self.key(&name)))?)
    }

    /// Waits for room in the budget of memory, if it is long.
    pub async fn get_json<T: DeserializeOwned>(&self, folder: &str, hash: &str) -> Result<T> {
        if lwd_memory::is_counted() {
            lwd_memory::admit_json(self.size(&format!("{folder}/{hash}")).await?.unwrap_or(0)).await;
        }
        Ok(serde_json::from_slice(&self.get(folder, hash).await?)?)
    }

    pub async fn size(&self, name: &str) -> Result<Option<u64>> {
        self.store.size(self.shelf, &self.key(name)).await
    }

    /// The names and sizes of some blobs, in order from the name `after`. None are given only at the end.
    pub async fn list(&self, after: Option<&str>) -> Result<Vec<(String, u64)>> {
        let listed = self.store.list(self.shelf, &self.folder, after.map(|name| self.key(name)).as_deref()).await?;
        Ok(listed.into_iter().map(|(mut key, size)| (key.split_off(self.folder.len() + 1), size)).collect())
    }

    /// See [`BlobStore::remove`]. On AWS only the jobs queue's workers may.
    pub async fn remove(&self, name: &str, written_before: Time) -> Result<Removal> {
        self.store.remove(self.shelf, &self.key(name), written_before).await
    }

    /// See [`BlobStore::clear`].
    pub async fn clear(&self, after: Option<&str>) -> Result<(Removal, Option<String>)> {
        self.store.clear(self.shelf, &self.folder, after).await
    }

    /// An address that works for as long as its reader has this leave, and for 15 minutes at most.
    pub async fn download_url(&self, name: &str, download: &Download, leave: &Leave) -> Result<String> {
        Address::issue(self.platform, leave, (self.shelf, self.key(name)), download).await
    }

    /// Storage's own address, to redirect to, for a blob that anyone may see.
    pub async fn public_location(&self, name: &str, download: &Download) -> Result<String> {
        self.store.download_url(self.shelf, &self.key(name), download, STORAGE_LIFETIME).await
    }

    /// On the scratch shelf: an address whose use queues an [`crate::arrival::Arrived`]. The name must be one from
    /// [`crate::arrival::announced`].
    pub async fn announced_upload_url(&self, name: &str, size: u64) -> Result<String> {
        self.store.upload_url(self.shelf, &self.key(name), size, ANNOUNCED_UPLOAD_LIFETIME).await
    }

    pub async fn upload_url(&self, name: &str, size: u64) -> Result<String> {
        self.store.upload_url(self.shelf, &self.key(name), size, UPLOAD_LIFETIME).await
    }
}
