//! `discover`: what is worth watching on a site.

use std::{io::IsTerminal, time::SystemTime};

use anyhow::{Context, Result, anyhow};
use lwd_context::Settings;
use lwd_crawl::{Budget, Candidate, Crawler, Discovery};
use lwd_fetch::Guard;
use lwd_platform::Time;

use super::load::guard_for;
use crate::say;

#[derive(clap::Args)]
#[command(
    after_help = "Reads the site's feeds, sitemaps and the pages up to two clicks away, as robots.txt allows: at \
                        most 60, in 3 minutes, and one a second unless LWD_HOST_INTERVAL_MS says otherwise."
)]
pub struct Discover {
    /// A site's home page, or the first page of one of its sections
    url: String,
    /// What you care about; it orders what is found
    #[arg(long, value_name = "TEXT")]
    prompt: Option<String>,
    /// Print {"candidates": [{"url", "kind", "title", "entries", "frequency", ...}]}
    #[arg(long)]
    json: bool,
    /// Ask for at most this many pages
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=1000))]
    max_pages: Option<u16>,
    /// Follow names and redirects that lead to private addresses
    #[arg(long)]
    allow_private_hosts: bool,
}

impl Discover {
    pub async fn run(self) -> Result<()> {
        let address = if self.url.contains("://") { self.url } else { format!("https://{}", self.url) };
        let (url, guard) = (Guard::new(true).check_url(&address)?, guard_for(&address, self.allow_private_hosts));
        let Budget { pages: usual, time } = Discovery::BUDGET;
        let pages = self.max_pages.map_or(usual, usize::from);
        let budget = Budget { pages, time: time * pages.div_ceil(usual) as u32 };
        let plain = |error: lwd_platform::Error| anyhow!("{}", error.detail());
        let crawler = Crawler::alone(guard, &Settings::from_env()?, budget).map_err(plain)?;
        let mut search = Discovery::new(crawler, url, self.prompt.unwrap_or_default());
        let is_watched = std::io::stderr().is_terminal();
        while search.step().await.map_err(plain)? {
            if is_watched {
                eprint!("\r\x1b[K{}", search.progress());
            }
        }
        if is_watched {
            eprint!("\r\x1b[K");
        }
        let now = Time::from_millis(SystemTime::UNIX_EPOCH.elapsed()?.as_millis() as i64);
        let found = search.finish(now).map_err(plain).with_context(|| format!("{address} cannot be read"))?;
        if self.json {
            say(serde_json::to_string_pretty(&found)?);
            return Ok(());
        }
        found.candidates.iter().for_each(print);
        if found.candidates.is_empty() {
            say("Nothing to watch was found.");
        }
        found.notes.iter().for_each(say);
        Ok(())
    }
}

fn print(Candidate { url, kind, title, description, entries, frequency, same_as, .. }: &Candidate) {
    let frequency = frequency.as_ref().map(|words| format!(" {words}.")).unwrap_or_default();
    say(format_args!("{:10}{title}\n{:10}{url}\n{:10}{description}.{frequency}", kind.word(), "", ""));
    match same_as {
        Some(other) => say(format_args!("{:10}It has the same entries as {other}", "")),
        None => entries.iter().for_each(|entry| {
            say(format_args!("{:10}{:12}{}", "", entry.date.as_deref().unwrap_or_default(), entry.title));
        }),
    }
    say("");
}
