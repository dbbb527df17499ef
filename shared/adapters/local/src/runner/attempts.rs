//! A note of each attempt, made before it starts, so that one which ends the process is counted too.
//!
//! It is a file that is never synced: that outlives the process, and costs no commit of the table.

use std::{fs, io::Write, path::PathBuf};

use lwd_platform::work::Envelope;
use tempfile::{NamedTempFile, TempPath};

use crate::data::{DataFolder, blocking, private_folder};

#[derive(Clone)]
pub(super) struct Attempts(PathBuf);

impl Attempts {
    pub(super) fn in_folder(data: &DataFolder) -> Self {
        Self(data.join("attempts"))
    }

    /// The note goes when it is dropped. A full disk must not stop the work that would free it, so that has none.
    pub(super) async fn note(&self, message: &Envelope) -> Option<TempPath> {
        let (folder, json) = (self.0.clone(), serde_json::to_vec(message).ok()?);
        let written = blocking(move || {
            let create = || NamedTempFile::new_in(&folder);
            let mut file = create().or_else(|_| private_folder(&folder).and_then(|()| create()))?;
            file.write_all(&json)?;
            Ok(file.into_temp_path())
        });
        written.await.inspect_err(|error| tracing::warn!(%error, "an attempt could not be noted")).ok()
    }

    /// Takes the notes that the last process left.
    pub(super) fn interrupted(&self) -> Vec<Envelope> {
        let take = |file: fs::DirEntry| {
            let json = fs::read(file.path()).ok()?;
            fs::remove_file(file.path()).ok()?;
            serde_json::from_slice::<Envelope>(&json).ok()
        };
        fs::read_dir(&self.0).into_iter().flatten().flatten().filter_map(take).collect()
    }
}
