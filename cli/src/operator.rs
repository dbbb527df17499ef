//! `legalwatchdog setup-link`, `rotate-evidence-key` and `organisations`. All work whether or not the server runs.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::{Result, ensure};
use lwd_accounts::operator::{Listed, Outcome, Request, perform};
use lwd_local::{DataFolder, table::Database};
use lwd_platform::{OrganisationId, Platform, Setup, SystemClock, organisation::OrganisationStatus};

use crate::{
    say,
    server::{DEFAULT_PORT, public_url},
};

async fn open(data: &Path, public_url: Option<String>) -> Result<Platform> {
    let data = DataFolder::open(data)?;
    let address = public_url.or_else(|| data.last_address()).unwrap_or(format!("http://127.0.0.1:{DEFAULT_PORT}"));
    Ok(Platform::new(Setup::new(Database::open(&data)?.table(Arc::new(SystemClock)).await?, &address)))
}

#[derive(clap::Args)]
pub struct SetupLink {
    /// The server's data folder; the server may be running or not
    #[arg(long, env = "LWD_DATA", default_value = "data", value_name = "DIR")]
    data: PathBuf,
    /// The address that the link starts with [default: the server's, when it last ran]
    #[arg(long, env = "LWD_PUBLIC_URL", value_name = "URL", value_parser = public_url)]
    public_url: Option<String>,
}

impl SetupLink {
    pub async fn run(self) -> Result<()> {
        say(lwd_accounts::issue_setup_link(&open(&self.data, self.public_url).await?).await?);
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct RotateEvidenceKey {
    /// The server's data folder; the server may be running or not
    #[arg(long, env = "LWD_DATA", default_value = "data", value_name = "DIR")]
    data: PathBuf,
    /// Others may hold the earlier keys: publish them as no longer to be trusted
    #[arg(long)]
    leaked: bool,
}

impl RotateEvidenceKey {
    pub async fn run(self) -> Result<()> {
        ensure!(self.data.is_dir(), "there is no data folder at {} (name it with --data)", self.data.display());
        let platform = open(&self.data, None).await?;
        platform.rotate_evidence_key(self.leaked).await?;
        say(format!("A new key signs from now on. It is published, with the earlier ones, at {}", platform.key_url()));
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Organisations {
    /// The server's data folder; the server may be running or not
    #[arg(long, global = true, env = "LWD_DATA", default_value = "data", value_name = "DIR")]
    data: PathBuf,
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List them, with their ids (the default)
    List,
    /// Lock one out, and stop checking its sources
    Suspend { id: OrganisationId },
    /// End a suspension
    Resume { id: OrganisationId },
    /// Set what one may have; each limit is a number, or "none"
    Limit {
        id: OrganisationId,
        #[command(flatten)]
        limits: NewLimits,
    },
}

#[derive(clap::Args)]
#[group(required = true)]
struct NewLimits {
    /// Active members and open invitations
    #[arg(long, value_name = "N", value_parser = limit)]
    users: Option<Limit>,
    /// Sources, in all of its workspaces
    #[arg(long, value_name = "N", value_parser = limit)]
    sources: Option<Limit>,
    /// Files uploaded in a calendar month
    #[arg(long, value_name = "N", value_parser = limit)]
    documents_a_month: Option<Limit>,
}

/// An alias, so that clap takes it as one value.
type Limit = Option<u64>;

fn limit(text: &str) -> Result<Limit, &'static str> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(None);
    }
    text.parse().map(Some).map_err(|_| "expected a whole number, or none")
}

impl Organisations {
    pub async fn run(self) -> Result<()> {
        ensure!(self.data.is_dir(), "there is no data folder at {} (name it with --data)", self.data.display());
        let request = match self.action.unwrap_or(Action::List) {
            Action::List => Request::List,
            Action::Suspend { id } => Request::Suspend { organisation: id },
            Action::Resume { id } => Request::Resume { organisation: id },
            Action::Limit { id, limits: NewLimits { users, sources, documents_a_month } } => {
                Request::Limit { organisation: id, users, sources, documents_a_month }
            }
        };
        match perform(&open(&self.data, None).await?, request).await? {
            Outcome::Organisations(all) if !self.json && all.is_empty() => say("There are no organisations yet."),
            Outcome::Organisations(all) if !self.json => all.iter().map(describe).for_each(say),
            outcome => say(serde_json::to_string_pretty(&outcome)?),
        }
        Ok(())
    }
}

fn describe(Listed { id, name, status, owners, members, limits, .. }: &Listed) -> String {
    let status = match status {
        OrganisationStatus::Active => "active",
        OrganisationStatus::Suspended => "suspended",
        OrganisationStatus::Closing => "being deleted",
    };
    let named = [(limits.users, "users"), (limits.sources, "sources"), (limits.documents_a_month, "documents a month")];
    let limits: Vec<_> = named.iter().filter_map(|(most, what)| Some(format!("{} {what}", (*most)?))).collect();
    let limits = if limits.is_empty() { "none".to_owned() } else { limits.join(", ") };
    format!("{id}  {name} ({status})\n  members: {members}; owners: {}; limits: {limits}", owners.join(", "))
}
