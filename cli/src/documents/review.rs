//! `review`: what a review's evidence stage does, by the same code, with no server.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use lwd_analysis::checklist::{self, Examination};
use serde_json::json;

use super::{analyst, load::Reading};
use crate::say;

#[derive(clap::Args)]
#[command(after_help = "With no model, each requirement gets its three best passages and the status needs_review.")]
pub struct Review {
    /// The documents: files, or http(s) addresses
    #[arg(value_name = "FILE", required = true)]
    files: Vec<String>,
    /// JSON like [{"id", "text"}], or CSV or XLSX with those columns
    #[arg(long, value_name = "FILE")]
    checklist: PathBuf,
    /// Print {"findings": [{"id", "status", "evidence": [{"quote", ...}]}]}
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Review {
    pub async fn run(self) -> Result<()> {
        let unreadable = || format!("the checklist {} cannot be read", self.checklist.display());
        let bytes = std::fs::read(&self.checklist).with_context(unreadable)?;
        let requirements = checklist::read(&bytes).map_err(|reason| anyhow!(reason)).with_context(unreadable)?;
        let mut documents = Vec::new();
        for file in &self.files {
            let document = lwd_analysis::legible(self.reading.load(file).await?);
            documents.push(document.with_context(|| format!("{file} cannot be read"))?);
        }
        let (examination, analyst) = (Examination::new(documents.iter().collect(), &requirements), analyst()?);
        let mut findings = Vec::new();
        for requirement in &requirements {
            let finding = examination.find(&analyst, requirement, |_| true).await;
            let (status, mut evidence) = (json!(finding.status), Vec::new());
            if !self.json {
                let status = status.as_str().unwrap_or_default().replace('_', " ");
                say(format_args!("{} {}\n  {status}: {}", requirement.id, requirement.text, finding.reason));
            }
            for (document, anchor) in &finding.evidence {
                let (file, page) =
                    (&self.files[*document], anchor.page.map(|page| format!(", page {page}")).unwrap_or_default());
                if !self.json {
                    say(format_args!("    \"{}\" ({file}{page})", anchor.quote.replace('\n', " ")));
                }
                let mut entry = json!(anchor);
                entry["file"] = json!(file);
                evidence.push(entry);
            }
            findings.push(json!({
                "id": requirement.id, "text": requirement.text, "status": status, "confidence": finding.confidence,
                "reason": finding.reason, "model": finding.model, "evidence": evidence,
            }));
        }
        if self.json {
            say(format_args!("{:#}", json!({ "findings": findings })));
        }
        Ok(())
    }
}
