//! Blobs in S3, each shelf under its own prefix.

use std::time::{Duration, SystemTime};

use async_trait::async_trait;
use aws_sdk_s3::{
    Client, config,
    presigning::PresigningConfig,
    types::{ChecksumAlgorithm, ObjectLockLegalHoldStatus, ObjectLockMode},
};
use bytes::Bytes;
use futures::future::try_join_all;
use lwd_platform::{
    Error, Result, Time,
    ports::{BlobStore, Download, Removal, Shelf},
};

use crate::{Aws, failure::failure, sdk::time_limits};

const REMOVED_AT_ONCE: usize = 20;

/// The private bucket that holds every tenant's blobs.
pub struct Bucket {
    client: Client,
    name: String,
    lock: Option<(ObjectLockMode, Duration)>,
}

impl Bucket {
    /// The role needs `s3:ListBucket`, without which S3 answers 403 for a missing key.
    pub fn new(aws: &Aws, name: String) -> Self {
        // A blob can be 100 MB.
        let config = config::Builder::from(&aws.0).timeout_config(time_limits(Duration::from_secs(40)));
        Self { client: Client::from_conf(config.build()), name, lock: None }
    }

    /// Puts each snapshot under Object Lock, in `GOVERNANCE` or `COMPLIANCE` mode.
    pub fn locking_snapshots(self, mode: &str, period: Duration) -> Self {
        Self { lock: Some((mode.into(), period)), ..self }
    }

    /// Some versions and delete markers under a prefix, and the key to go on after if there are more.
    async fn versions(&self, prefix: &str, after: Option<&str>) -> Result<(Vec<Version>, Option<String>)> {
        let request = self.client.list_object_versions().bucket(&self.name).prefix(prefix);
        let answer = request.set_key_marker(after.map(str::to_owned)).send().await.map_err(failure)?;
        let stored = answer.versions().iter().map(|it| (it.key(), it.version_id(), it.last_modified()));
        let markers = answer.delete_markers().iter().map(|it| (it.key(), it.version_id(), it.last_modified()));
        let versions = stored.chain(markers).filter_map(|(key, id, at)| {
            Some(Version {
                key: key?.to_owned(),
                id: id?.to_owned(),
                written_at: Time::from_millis(at?.to_millis().ok()?),
            })
        });
        let next = answer.next_key_marker().filter(|_| answer.is_truncated() == Some(true));
        Ok((versions.collect(), next.map(str::to_owned)))
    }

    async fn remove_versions(&self, versions: &[Version]) -> Result<Removal> {
        let mut outcome = Removal::Gone;
        for some in versions.chunks(REMOVED_AT_ONCE) {
            let removals: Vec<_> = some.iter().map(|version| self.remove_version(version)).collect();
            outcome = try_join_all(removals).await?.into_iter().fold(outcome, Removal::max);
        }
        Ok(outcome)
    }

    async fn remove_version(&self, Version { key, id, .. }: &Version) -> Result<Removal> {
        let Err(error) = self.client.delete_object().bucket(&self.name).key(key).version_id(id).send().await else {
            return Ok(Removal::Gone);
        };
        // S3 refuses a locked version as it refuses a role without the right. Only the version itself tells which.
        let found = self.client.head_object().bucket(&self.name).key(key).version_id(id).send().await;
        let locked = found.is_ok_and(|found| {
            found.object_lock_retain_until_date.is_some_and(|until| until > SystemTime::now().into())
                || found.object_lock_legal_hold_status == Some(ObjectLockLegalHoldStatus::On)
        });
        if locked { Ok(Removal::Deferred) } else { Err(failure(error)) }
    }
}

struct Version {
    key: String,
    id: String,
    written_at: Time,
}

fn object(shelf: Shelf, key: &str) -> String {
    format!("{}/{key}", shelf.name())
}

fn valid_for(lifetime: Duration) -> Result<PresigningConfig> {
    PresigningConfig::expires_in(lifetime).map_err(Error::internal)
}

#[async_trait]
impl BlobStore for Bucket {
    async fn put(&self, shelf: Shelf, key: &str, bytes: Bytes) -> Result<()> {
        let mut request = self.client.put_object().bucket(&self.name).key(object(shelf, key));
        let is_snapshot = shelf == Shelf::Kept && key.split('/').nth(2) == Some("snapshots");
        if let Some((mode, period)) = self.lock.as_ref().filter(|_| is_snapshot) {
            request = (request.object_lock_mode(mode.clone()))
                .object_lock_retain_until_date((SystemTime::now() + *period).into())
                .checksum_algorithm(ChecksumAlgorithm::Crc32);
        }
        request.body(bytes.into()).send().await.map(drop).map_err(failure)
    }

    async fn get(&self, shelf: Shelf, key: &str) -> Result<Option<Bytes>> {
        match self.client.get_object().bucket(&self.name).key(object(shelf, key)).send().await {
            Ok(answer) => Ok(Some(answer.body.collect().await.map_err(Error::unavailable)?.into_bytes())),
            Err(error) if error.as_service_error().is_some_and(|error| error.is_no_such_key()) => Ok(None),
            Err(error) => Err(failure(error)),
        }
    }

    async fn size(&self, shelf: Shelf, key: &str) -> Result<Option<u64>> {
        match self.client.head_object().bucket(&self.name).key(object(shelf, key)).send().await {
            Ok(answer) => Ok(Some(answer.content_length.unwrap_or_default().unsigned_abs())),
            Err(error) if error.as_service_error().is_some_and(|error| error.is_not_found()) => Ok(None),
            Err(error) => Err(failure(error)),
        }
    }

    async fn download_url(&self, shelf: Shelf, key: &str, download: &Download, lifetime: Duration) -> Result<String> {
        // These override whatever type the uploader stored, so that no blob is served as a page.
        let request = (self.client.get_object().bucket(&self.name).key(object(shelf, key)))
            .response_content_type(download.content_type())
            .response_content_disposition(download.content_disposition());
        Ok(request.presigned(valid_for(lifetime)?).await.map_err(failure)?.uri().to_owned())
    }

    async fn upload_url(&self, shelf: Shelf, key: &str, size: u64, lifetime: Duration) -> Result<String> {
        let request = (self.client.put_object().bucket(&self.name).key(object(shelf, key)))
            .content_length(size.try_into().map_err(Error::internal)?);
        Ok(request.presigned(valid_for(lifetime)?).await.map_err(failure)?.uri().to_owned())
    }

    async fn list(&self, shelf: Shelf, folder: &str, after: Option<&str>) -> Result<Vec<(String, u64)>> {
        let request = self.client.list_objects_v2().bucket(&self.name).prefix(object(shelf, folder) + "/");
        let mut pages = request.set_start_after(after.map(|key| object(shelf, key))).into_paginator().send();
        // A page can be empty where many keys have only delete markers.
        while let Some(page) = pages.try_next().await.map_err(failure)? {
            let found = page.contents().iter().filter_map(|found| {
                Some((found.key()?.strip_prefix(&object(shelf, ""))?.to_owned(), found.size()?.unsigned_abs()))
            });
            if !page.contents().is_empty() {
                return Ok(found.collect());
            }
        }
        Ok(Vec::new())
    }

    /// By version, so that one which is being written now is not hidden behind a delete marker.
    async fn remove(&self, shelf: Shelf, key: &str, written_before: Time) -> Result<Removal> {
        let key = object(shelf, key);
        let (versions, more) = self.versions(&key, None).await?;
        let own = versions.into_iter().filter(|version| version.key == key);
        let (old, recent): (Vec<_>, Vec<_>) = own.partition(|version| version.written_at < written_before);
        let outcome = self.remove_versions(&old).await?;
        Ok(if recent.is_empty() && more != Some(key) { outcome } else { Removal::Deferred })
    }

    async fn clear(&self, shelf: Shelf, folder: &str, after: Option<&str>) -> Result<(Removal, Option<String>)> {
        let (versions, last) = self.versions(&(object(shelf, folder) + "/"), after).await?;
        let outcome = self.remove_versions(&versions).await?;
        // A page can end among one key's versions. Where all that it held is gone, the same request gives the rest.
        Ok((
            outcome,
            last.map(|last| if outcome == Removal::Gone { after.unwrap_or(shelf.name()).to_owned() } else { last }),
        ))
    }
}
