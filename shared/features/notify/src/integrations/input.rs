//! What a person says about an integration, checked.

use std::collections::BTreeSet;

use lwd_monitor::audience::project_name;
use lwd_platform::{Error, Platform, ProjectId, Result, access::Caller, crypto::Sealed, rules};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{Integration, IntegrationId, Kind, Topic, request::guard};

const MOST_PROJECTS: usize = 100;

#[derive(Deserialize, ToSchema)]
pub(super) struct NewIntegration {
    kind: Kind,
    #[serde(with = "rules::Name")]
    name: String,
    /// Kept secret. Only its host is shown again.
    url: String,
    /// Empty or absent for every project of the workspace, now and later.
    #[serde(default, with = "rules::AtMost::<MOST_PROJECTS>")]
    project_ids: Option<Vec<ProjectId>>,
    /// If absent: changes, failing sources and their recovery.
    events: Option<Vec<Topic>>,
}

#[derive(Deserialize, ToSchema)]
pub(super) struct IntegrationEdit {
    #[serde(default, with = "rules::Name")]
    name: Option<String>,
    url: Option<String>,
    #[serde(default, with = "rules::AtMost::<MOST_PROJECTS>")]
    project_ids: Option<Vec<ProjectId>>,
    events: Option<Vec<Topic>>,
    paused: Option<bool>,
    /// The version that you edited. If it is no longer the latest, the answer is 409.
    pub version: Option<u64>,
}

/// Sealed, and its host.
async fn address(platform: &Platform, caller: &Caller, typed: &str) -> Result<(Sealed, String)> {
    let parsed = reqwest::Url::parse(typed.trim()).ok();
    if !platform.allows_private_hosts() && parsed.as_ref().is_none_or(|url| url.scheme() != "https") {
        return Err(Error::invalid("url", "Paste the whole address. It must start with https://."));
    }
    if parsed.is_some_and(|url| !url.username().is_empty() || url.password().is_some()) {
        return Err(Error::invalid("url", "The address cannot hold a user name or password."));
    }
    let url = guard(platform).check_url(typed).map_err(|refusal| Error::invalid("url", refusal.to_string()))?;
    Ok((platform.seal(caller, &url.as_str()).await?, url.host_str().unwrap_or_default().to_owned()))
}

/// One that was chosen before may stay even if it is deleted: leaving it out could widen the choice to all.
async fn projects(
    platform: &Platform,
    caller: &Caller,
    ids: Vec<ProjectId>,
    before: &BTreeSet<ProjectId>,
) -> Result<BTreeSet<ProjectId>> {
    let ids = BTreeSet::from_iter(ids);
    for id in ids.difference(before) {
        let unknown = || Error::not_found("project").about("project_ids", "One of these projects does not exist.");
        project_name(platform, caller, *id).await?.ok_or_else(unknown)?;
    }
    Ok(ids)
}

fn events(topics: Vec<Topic>) -> Result<BTreeSet<Topic>> {
    if topics.is_empty() {
        Err(Error::invalid("events", "Choose at least one thing to send."))
    } else {
        Ok(BTreeSet::from_iter(topics))
    }
}

impl NewIntegration {
    /// It has no secret yet.
    pub(super) async fn checked(self, platform: &Platform, caller: &Caller) -> Result<Integration> {
        let (address, host) = address(platform, caller, &self.url).await?;
        Ok(Integration {
            id: IntegrationId::generate(),
            kind: self.kind,
            name: self.name,
            address,
            host,
            secrets: None,
            projects: projects(platform, caller, self.project_ids.unwrap_or_default(), &BTreeSet::new()).await?,
            events: events(self.events.unwrap_or_else(|| vec![Topic::Changed, Topic::Failing, Topic::Recovered]))?,
            paused: false,
            created_at: platform.now(),
        })
    }
}

impl IntegrationEdit {
    pub(super) async fn applied_to(
        self,
        platform: &Platform,
        caller: &Caller,
        mut it: Integration,
    ) -> Result<Integration> {
        it.name = self.name.unwrap_or(it.name);
        if let Some(url) = self.url {
            (it.address, it.host) = address(platform, caller, &url).await?;
        }
        if let Some(ids) = self.project_ids {
            it.projects = projects(platform, caller, ids, &it.projects).await?;
        }
        if let Some(topics) = self.events {
            it.events = events(topics)?;
        }
        Ok(Integration { paused: self.paused.unwrap_or(it.paused), ..it })
    }
}
