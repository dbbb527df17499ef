//! `outline` and `entries`: the units that a check would compare.

use anyhow::Result;
use lwd_document::Provision;
use serde_json::json;

use super::load::Reading;
use crate::say;

#[derive(clap::Args)]
pub struct Outline {
    #[arg(value_name = "FILE_OR_URL", help = "A file, or an http(s) address")]
    source: String,
    /// Print {"provisions": [{"number", "citation", "label", "title", "status", "children"}]}
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
pub struct Entries {
    #[arg(value_name = "FILE_OR_URL", help = "A file, or an http(s) address")]
    source: String,
    /// Print {"entries": [{"title", "url", "date", "text", "links"}]}
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Outline {
    pub async fn run(self) -> Result<()> {
        let document = self.reading.load(&self.source).await?;
        let (description, provisions) = (document.description(), document.tree().provisions());
        if self.json {
            let outline = json!({ "description": description, "status": document.status, "provisions": provisions });
            say(format_args!("{outline:#}"));
        } else {
            say(format_args!("{description}."));
            print_provisions(&provisions, 0);
        }
        Ok(())
    }
}

fn print_provisions(provisions: &[Provision], indent: usize) {
    for Provision { label, title, status, children, .. } in provisions {
        let title = title.as_ref().map(|title| format!("  {title}")).unwrap_or_default();
        let status = if status.is_in_force() { String::new() } else { format!(" ({})", status.words()) };
        say(format_args!("{:indent$}{label}{title}{status}", ""));
        print_provisions(children, indent + 2);
    }
}

impl Entries {
    pub async fn run(self) -> Result<()> {
        let document = self.reading.load(&self.source).await?;
        let entries: Vec<_> = document.tree().entries().collect();
        if self.json {
            say(format_args!("{:#}", json!({ "entries": entries })));
            return Ok(());
        }
        for entry in &entries {
            say(format_args!("{:10}  {}", entry.date.as_deref().unwrap_or_default(), entry.title));
            entry.url.iter().for_each(|url| say(format_args!("{:10}  {url}", "")));
        }
        if entries.is_empty() {
            say("No entries were found.");
        }
        Ok(())
    }
}
