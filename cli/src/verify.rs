//! `legalwatchdog verify`.

use std::{
    fs::{self, File},
    io::BufReader,
    path::{Path, PathBuf},
    process::ExitCode,
};

use anyhow::{Context, anyhow};
use lwd_tickets::proof::{ExpectedKey, Subject, Verification};
use serde_json::json;

use crate::say;

#[derive(clap::Args)]
#[command(after_help = "Exits 0 if the bundle is whole, 1 if it was altered, and 2 if it cannot be read.")]
pub struct Verify {
    /// The zip file that a ticket, or a coverage report, was exported as
    bundle: PathBuf,
    /// Who should have signed it: a fingerprint, a public key, or a file that holds one
    #[arg(long, value_name = "KEY|FILE|FINGERPRINT", allow_hyphen_values = true)]
    key: Option<String>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

fn expected(key: &str) -> anyhow::Result<ExpectedKey> {
    // A key comes first: a file that a stranger sent along could be named like a fingerprint.
    let parsed = match key.parse() {
        Err(_) if Path::new(key).is_file() => String::from_utf8_lossy(&fs::read(key)?).parse(),
        parsed => parsed,
    };
    parsed.map_err(|reason| anyhow!("--key cannot be used: {reason}"))
}

impl Verify {
    pub async fn run(self) -> anyhow::Result<ExitCode> {
        let found = self.check().await;
        match &found {
            Ok(found) if self.json => {
                let mut answer = json!(found);
                answer["whole"] = json!(found.is_whole());
                say(format!("{answer:#}"));
            }
            Ok(found) => self.describe(found),
            Err(error) if self.json => say(json!({ "whole": false, "error": format!("{error:#}") })),
            Err(_) => {}
        }
        Ok(if found?.is_whole() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    async fn check(&self) -> anyhow::Result<Verification> {
        let key = self.key.as_deref().map(expected).transpose()?;
        let unreadable = || format!("{} cannot be checked", self.bundle.display());
        let file = BufReader::new(File::open(&self.bundle).with_context(unreadable)?);
        lwd_tickets::proof::verify(file, key.as_ref()).await.with_context(unreadable)
    }

    fn describe(&self, found: &Verification) {
        if found.is_whole() {
            let Verification { files, quotes, .. } = found;
            say(match found.subject {
                Some(Subject::Coverage { .. }) => {
                    format!("WHOLE: the signature holds, and {files} files match their hashes.")
                }
                _ => format!(
                    "WHOLE: the signature holds, {files} files match their hashes, and {quotes} quotes are in their snapshots."
                ),
            });
            found.subject.iter().for_each(say);
        } else {
            say("FAILED: do not rely on this bundle.");
        }
        found.faults.iter().for_each(|fault| say(format!("- {}", fault.detail)));
        found.notes.iter().for_each(|note| say(format!("Note: {note}")));
        found.fingerprint.iter().for_each(|fingerprint| say(format!("Signer's fingerprint: {fingerprint}")));
        match (found.is_whole(), &self.key) {
            (true, Some(_)) => say("That is the key that you gave."),
            (true, None) => {
                say("Anyone can sign a bundle. Compare the fingerprint with the sender's, or give theirs as --key.")
            }
            (false, _) => {}
        }
    }
}
