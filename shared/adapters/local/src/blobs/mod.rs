//! Blobs in a folder, and the signed addresses by which browsers reach them.

mod routes;
mod tidy;

use std::{fs, io, path::PathBuf, sync::Arc, time::Duration};

use async_trait::async_trait;
use bytes::Bytes;
use lwd_platform::{
    Clock, Error, ErrorKind, Result, Time,
    crypto::Secret,
    ports::{BlobStore, Download, Removal, Shelf},
};
pub(crate) use routes::routes;
use serde::{Deserialize, Serialize};
use tokio::sync::RwLock;

use crate::data::{blocking, write_whole};

const PURPOSE: &str = "blob address";

pub(crate) struct Folder {
    root: PathBuf,
    public_url: String,
    key: Secret,
    clock: Arc<dyn Clock>,
    /// Shared by writers, and held alone for a removal, so that no write falls between its look and its act.
    writing: RwLock<()>,
}

/// What a signed address lets its holder do.
#[derive(Serialize, Deserialize)]
enum Grant {
    Get { content_type: String, disposition: String },
    Put { size: usize },
}

#[derive(Deserialize)]
struct Signed {
    grant: String,
    expires: i64,
    signature: String,
}

fn absent_as_none<T>(result: io::Result<T>) -> anyhow::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => Ok(Some(other?)),
    }
}

fn name(shelf: Shelf, key: &str) -> String {
    format!("{}/{key}", shelf.name())
}

impl Folder {
    pub(crate) fn new(root: PathBuf, public_url: &str, key: Secret, clock: Arc<dyn Clock>) -> Self {
        Self { root, public_url: public_url.to_owned(), key, clock, writing: RwLock::new(()) }
    }

    fn signed_url(&self, name: &str, grant: &Grant, lifetime: Duration) -> Result<String> {
        let (grant, expires) = (serde_json::to_string(grant)?, (self.clock.now() + lifetime).seconds().to_string());
        let signature = self.key.sign(PURPOSE, &format!("{name}\n{grant}\n{expires}"));
        let pairs = [("grant", grant), ("expires", expires), ("signature", signature)];
        let query = url::form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
        Ok(format!("{}/files/{name}?{query}", self.public_url))
    }

    /// The signature covers the name, so no name but one that this server made ever reaches the file system.
    fn granted(&self, name: &str, signed: &Signed) -> Result<Grant> {
        let Signed { grant, expires, signature } = signed;
        let genuine = self.key.signed(PURPOSE, &format!("{name}\n{grant}\n{expires}"), signature);
        if genuine && *expires > self.clock.now().seconds() { Ok(serde_json::from_str(grant)?) } else { Err(refused()) }
    }

    async fn read(&self, name: &str) -> Result<Option<Bytes>> {
        let path = self.root.join(name);
        blocking(move || Ok(absent_as_none(fs::read(path))?.map(Bytes::from))).await
    }

    async fn write(&self, name: &str, bytes: Bytes) -> Result<()> {
        let (path, now) = (self.root.join(name), self.clock.now());
        let _shared = self.writing.read().await;
        blocking(move || Ok(write_whole(&path, &bytes)?.set_modified(tidy::file_time(now))?)).await
    }

    pub(crate) fn empty_scratch(&self) -> anyhow::Result<()> {
        absent_as_none(tidy::remove_old_files(&self.root.join(Shelf::Scratch.name()))).map(drop)
    }
}

#[async_trait]
impl BlobStore for Folder {
    async fn put(&self, shelf: Shelf, key: &str, bytes: Bytes) -> Result<()> {
        self.write(&name(shelf, key), bytes).await
    }

    async fn get(&self, shelf: Shelf, key: &str) -> Result<Option<Bytes>> {
        self.read(&name(shelf, key)).await
    }

    async fn size(&self, shelf: Shelf, key: &str) -> Result<Option<u64>> {
        let path = self.root.join(name(shelf, key));
        blocking(move || Ok(absent_as_none(fs::metadata(path))?.map(|metadata| metadata.len()))).await
    }

    async fn download_url(&self, shelf: Shelf, key: &str, download: &Download, lifetime: Duration) -> Result<String> {
        let grant = Grant::Get {
            content_type: download.content_type().to_owned(),
            disposition: download.content_disposition(),
        };
        self.signed_url(&name(shelf, key), &grant, lifetime)
    }

    async fn upload_url(&self, shelf: Shelf, key: &str, size: u64, lifetime: Duration) -> Result<String> {
        self.signed_url(&name(shelf, key), &Grant::Put { size: size.try_into().map_err(Error::internal)? }, lifetime)
    }

    async fn list(&self, shelf: Shelf, folder: &str, after: Option<&str>) -> Result<Vec<(String, u64)>> {
        let (root, folder, after) =
            (self.root.join(shelf.name()), folder.to_owned(), after.unwrap_or_default().to_owned());
        blocking(move || {
            let mut found = Vec::new();
            absent_as_none(tidy::list(&root, &folder, &after, &mut found)).map(|_| found)
        })
        .await
    }

    async fn remove(&self, shelf: Shelf, key: &str, written_before: Time) -> Result<Removal> {
        let path = self.root.join(name(shelf, key));
        let _alone = self.writing.write().await;
        blocking(move || Ok(absent_as_none(tidy::remove(&path, written_before))?.unwrap_or(Removal::Gone))).await
    }

    async fn clear(&self, shelf: Shelf, folder: &str, _: Option<&str>) -> Result<(Removal, Option<String>)> {
        let path = self.root.join(name(shelf, folder));
        blocking(move || absent_as_none(fs::remove_dir_all(path)).map(|_| (Removal::Gone, None))).await
    }
}

fn refused() -> Error {
    Error::new(ErrorKind::Forbidden, "This link has expired, or is not valid.")
}
