//! `legalwatchdog verify`.

use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Verify {}

impl Verify {
    pub async fn run(self) -> anyhow::Result<ExitCode> {
        anyhow::bail!("this command is not built yet")
    }
}
