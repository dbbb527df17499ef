//! `legalwatchdog backup` and `legalwatchdog restore`.

use std::path::PathBuf;

use anyhow::Result;
use lwd_local::backup;

use crate::say;

#[derive(clap::Args)]
pub struct Archive {
    /// The backup, a zip file
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// The data folder
    #[arg(long, env = "LWD_DATA", default_value = "data", value_name = "DIR")]
    data: PathBuf,
}

impl Archive {
    pub fn write(&self) -> Result<()> {
        let count = backup::write(&self.data, &self.file)?;
        say(format!("Wrote {count} files to {}. It holds the keys: keep it private.", self.file.display()));
        Ok(())
    }

    pub fn restore(&self) -> Result<()> {
        let count = backup::restore(&self.file, &self.data)?;
        say(format!("Restored {count} files to {}.", self.data.display()));
        Ok(())
    }
}
