//! A data folder as one zip file, and back.

use std::{
    fs::{self, File},
    io::{self, BufReader},
    path::Path,
};

use anyhow::{Context, Result, ensure};
use tempfile::{NamedTempFile, TempDir};
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::{
    DataFolder,
    data::private_folder,
    table::{self, Database},
};

/// Beside the table. A blob is written before any record points to it, so those are copied after the table.
const PARTS: [&str; 4] = ["keys", "address", "mail", "blobs"];

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Adds a file, or all that is in a folder, and gives the number of files. What a running server has just removed, or
/// is still writing, is left out.
fn pack(zip: &mut ZipWriter<&File>, path: &Path, name: &str) -> Result<usize> {
    let unreadable = || format!("{} cannot be read", path.display());
    let mut file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(0),
        other => other.with_context(unreadable)?,
    };
    let metadata = file.metadata()?;
    if metadata.is_file() {
        let options = SimpleFileOptions::default().unix_permissions(0o600).large_file(metadata.len() >= 1 << 31);
        zip.start_file(name, options)?;
        io::copy(&mut file, zip)?;
        return Ok(1);
    }
    let mut count = 0;
    for entry in fs::read_dir(path).with_context(unreadable)? {
        let inner = entry?.file_name();
        if let Some(inner) = inner.to_str().filter(|inner| !inner.starts_with('.')) {
            count += pack(zip, &path.join(inner), &format!("{name}/{inner}"))?;
        }
    }
    Ok(count)
}

/// Writes `file`, whole or not at all, and gives the number of files in it. The server may be running.
pub fn write(data: &Path, file: &Path) -> Result<usize> {
    ensure!(data.join(table::FILE).is_file(), "{} is not a data folder: it has no table", data.display());
    ensure!(!file.exists(), "{} exists already: choose another name", file.display());
    let unwritable = || format!("{} cannot be written", file.display());
    let staged = NamedTempFile::new_in(folder_of(file)).with_context(unwritable)?;
    let scratch = TempDir::new_in(folder_of(file)).with_context(unwritable)?;
    let copy = scratch.path().join("table");
    Database::open(&DataFolder::open(data)?)?.copy_to(&copy).with_context(unwritable)?;

    let mut zip = ZipWriter::new(staged.as_file());
    let mut count = pack(&mut zip, &copy, table::FILE).with_context(unwritable)?;
    for part in PARTS {
        count += pack(&mut zip, &data.join(part), part).with_context(unwritable)?;
    }
    zip.finish()?.sync_all().with_context(unwritable)?;
    staged.persist_noclobber(file).with_context(unwritable)?;
    Ok(count)
}

fn unpack(zip: &mut ZipArchive<BufReader<File>>, into: &Path) -> Result<()> {
    for number in 0..zip.len() {
        let mut entry = zip.by_index(number)?;
        let path = into.join(entry.enclosed_name().context("it names a file outside the data folder")?);
        if entry.is_file() {
            private_folder(folder_of(&path))?;
            let mut file = NamedTempFile::new_in(folder_of(&path))?;
            io::copy(&mut entry, &mut file)?;
            file.persist(path)?.sync_data()?;
        }
    }
    Database::open(&DataFolder::open(into)?).map(drop)
}

/// Fills a new or empty data folder, and gives the number of files. If that fails, the folder stays empty.
pub fn restore(file: &Path, data: &Path) -> Result<usize> {
    let opened = File::open(file).with_context(|| format!("{} cannot be read", file.display()))?;
    let zip = ZipArchive::new(BufReader::new(opened)).ok().filter(|zip| zip.index_for_name(table::FILE).is_some());
    let mut zip = zip.with_context(|| format!("{} is not a backup, or is cut short", file.display()))?;
    DataFolder::open(data)?;
    ensure!(
        fs::read_dir(data)?.next().is_none(),
        "{} is not empty: move it aside, or name another folder with --data",
        data.display()
    );
    let staged = TempDir::new_in(data)?;
    unpack(&mut zip, staged.path()).with_context(|| format!("{} cannot be restored", file.display()))?;
    for part in PARTS.into_iter().chain(["table"]).filter(|part| staged.path().join(part).exists()) {
        fs::rename(staged.path().join(part), data.join(part))?;
    }
    Ok(zip.len())
}
