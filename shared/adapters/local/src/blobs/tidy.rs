//! Listing and removing the files of blobs. All of it blocks.

use std::{
    fs, io,
    path::Path,
    time::{Duration, SystemTime},
};

use lwd_platform::{
    Time,
    ports::{Removal, SCRATCH_LIFETIME},
};

const LISTED_AT_ONCE: usize = 1_000;

pub(super) fn remove_old_files(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let metadata = entry.metadata()?;
        if metadata.is_dir() {
            remove_old_files(&entry.path())?;
        } else if metadata.modified()?.elapsed().is_ok_and(|age| age > SCRATCH_LIFETIME) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

/// Adds the keys and sizes of the first files below `folder` whose keys come after `after`.
pub(super) fn list(root: &Path, folder: &str, after: &str, found: &mut Vec<(String, u64)>) -> io::Result<()> {
    let mut keys = Vec::new();
    for entry in fs::read_dir(root.join(folder))? {
        let entry = entry?;
        let (name, slash) = (entry.file_name(), if entry.file_type()?.is_dir() { "/" } else { "" });
        // A file that is still being written has a hidden name.
        keys.extend(name.to_str().filter(|name| !name.starts_with('.')).map(|name| format!("{folder}/{name}{slash}")));
    }
    keys.sort();
    for key in keys {
        match key.strip_suffix('/') {
            _ if found.len() >= LISTED_AT_ONCE => break,
            Some(below) if *key > *after || after.starts_with(&key) => list(root, below, after, found)?,
            None if *key > *after => found.extend(fs::metadata(root.join(&key)).ok().map(|file| (key, file.len()))),
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn file_time(time: Time) -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_millis(time.millis().unsigned_abs())
}

pub(super) fn remove(path: &Path, written_before: Time) -> io::Result<Removal> {
    if fs::metadata(path)?.modified()? >= file_time(written_before) {
        return Ok(Removal::Deferred);
    }
    fs::remove_file(path).map(|()| Removal::Gone)
}
