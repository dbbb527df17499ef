//! The data folder, which only its owner can read.

use std::{
    fs::{self, File, TryLockError},
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use lwd_platform::Error;
use tempfile::NamedTempFile;

#[derive(Debug, Clone)]
pub struct DataFolder(PathBuf);

impl DataFolder {
    /// Makes the folder if it is not there.
    pub fn open(path: &Path) -> Result<Self> {
        private_folder(path).with_context(|| format!("{} cannot be used as the data folder", path.display()))?;
        Ok(Self(path.to_owned()))
    }

    pub(crate) fn join(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    /// Refuses a second server for as long as the answer is held.
    pub fn claim(&self) -> Result<File> {
        let unwritable = || format!("the data folder {} cannot be written to", self.0.display());
        let lock = File::create(self.join("server.lock")).with_context(unwritable)?;
        match lock.try_lock() {
            Ok(()) => Ok(lock),
            Err(TryLockError::WouldBlock) => bail!("another server is running on the data folder {}", self.0.display()),
            Err(TryLockError::Error(error)) => Err(error).with_context(unwritable),
        }
    }

    /// Notes where the server is reached, for links that are made while it is not running.
    pub fn remember_address(&self, public_url: &str) -> Result<()> {
        write_whole(&self.join("address"), public_url.as_bytes()).map(drop)
    }

    pub fn last_address(&self) -> Option<String> {
        fs::read_to_string(self.join("address")).ok().map(|address| address.trim().to_owned())
    }
}

pub(crate) fn private_folder(path: &Path) -> std::io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// The bytes, on disk beside `path`, in a file that only its owner can read.
pub(crate) fn staged(path: &Path, bytes: &[u8]) -> Result<NamedTempFile> {
    let folder = path.parent().context("a file has no folder")?;
    let stage = || {
        private_folder(folder)?;
        let mut file = NamedTempFile::new_in(folder)?;
        file.write_all(bytes)?;
        file.as_file().sync_data().map(|()| file)
    };
    stage().with_context(|| format!("{} cannot be written", path.display()))
}

/// A crash leaves the old file or the new one, and never a part.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<File> {
    staged(path, bytes)?.persist(path).with_context(|| format!("{} cannot be written", path.display()))
}

pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> lwd_platform::Result<T> {
    use std::io::ErrorKind::{QuotaExceeded, StorageFull};
    let is_full = |cause: &std::io::Error| matches!(cause.kind(), StorageFull | QuotaExceeded);
    tokio::task::spawn_blocking(work).await.map_err(Error::internal)?.map_err(|error| {
        let full = error.chain().filter_map(|cause| cause.downcast_ref()).any(is_full);
        if full { Error::storage_full(error) } else { Error::internal(error) }
    })
}
