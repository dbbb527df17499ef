//! What only the operator may do. It has no route: the data folder, or the right to invoke a function, is the credential.

use lwd_platform::{
    Error, OrganisationId, Platform, Result, Time,
    access::{Acting, Actor, Member, OrganisationRole, Tenant},
    organisation::{Limits, Organisation, OrganisationStatus},
    retry_on_conflict,
    validate::nullable,
};
use serde::{Deserialize, Serialize};

use crate::issue_setup_link;

#[derive(Debug, Deserialize)]
#[serde(tag = "action", rename_all = "snake_case", deny_unknown_fields)]
pub enum Request {
    /// Issues a link that creates one organisation.
    SetupLink,
    /// Has a new key sign bundles and checkpoints.
    RotateEvidenceKey {
        /// Disowns all earlier keys.
        #[serde(default)]
        leaked: bool,
    },
    List,
    /// Locks an organisation out, and stops its checks.
    Suspend {
        organisation: OrganisationId,
    },
    Resume {
        organisation: OrganisationId,
    },
    /// A limit that is left out stays as it is, and null lifts it.
    Limit {
        organisation: OrganisationId,
        #[serde(default, deserialize_with = "nullable")]
        users: Option<Option<u64>>,
        #[serde(default, deserialize_with = "nullable")]
        sources: Option<Option<u64>>,
        #[serde(default, deserialize_with = "nullable")]
        documents_a_month: Option<Option<u64>>,
    },
}

/// An organisation, as its operator sees it.
#[derive(Debug, Serialize)]
pub struct Listed {
    pub id: OrganisationId,
    pub name: String,
    pub status: OrganisationStatus,
    /// Their addresses.
    pub owners: Vec<String>,
    /// Active ones.
    pub members: usize,
    pub limits: Limits,
    pub created_at: Time,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    SetupLink(String),
    /// The address of the new key, and of the earlier ones.
    PublishedAt(String),
    /// All of them, or the one that was changed.
    Organisations(Vec<Listed>),
}

pub async fn perform(platform: &Platform, request: Request) -> Result<Outcome> {
    let organisations = match request {
        Request::SetupLink => return issue_setup_link(platform).await.map(Outcome::SetupLink),
        Request::RotateEvidenceKey { leaked } => {
            return platform.rotate_evidence_key(leaked).await.map(|()| Outcome::PublishedAt(platform.key_url()));
        }
        Request::List => Organisation::all(platform).all().await?.into_iter().map(|found| found.into_inner()).collect(),
        Request::Suspend { organisation } => {
            edit(platform, organisation, "organisation.suspended", |it| it.status = OrganisationStatus::Suspended)
                .await?
        }
        Request::Resume { organisation } => {
            edit(platform, organisation, "organisation.resumed", |it| it.status = OrganisationStatus::Active).await?
        }
        Request::Limit { organisation, users, sources, documents_a_month } => {
            let limit = |Organisation { limits, .. }: &mut Organisation| {
                limits.users = users.unwrap_or(limits.users);
                limits.sources = sources.unwrap_or(limits.sources);
                limits.documents_a_month = documents_a_month.unwrap_or(limits.documents_a_month);
            };
            edit(platform, organisation, "organisation.limited", limit).await?
        }
    };
    let mut listed = Vec::new();
    for Organisation { id, name, status, limits, created_at, .. } in organisations {
        let mut members = Member::all(platform, &Tenant::whole(id)).all().await?;
        members.retain(|member| !member.deactivated);
        let owners = members.iter().filter(|member| member.role == OrganisationRole::Owner);
        let owners = owners.map(|owner| owner.email.clone()).collect();
        listed.push(Listed { id, name, status, owners, members: members.len(), limits, created_at });
    }
    Ok(Outcome::Organisations(listed))
}

async fn edit(
    platform: &Platform,
    id: OrganisationId,
    action: &str,
    apply: impl Fn(&mut Organisation),
) -> Result<Vec<Organisation>> {
    let operator = Acting(Tenant::whole(id), Some(Actor::operator()));
    retry_on_conflict(|| async {
        let old = platform.organisation(&operator).await?;
        if old.status == OrganisationStatus::Closing {
            return Err(Error::conflict("This organisation is being deleted."));
        }
        let mut new = old.draft();
        apply(&mut new);
        platform.change(&operator, action, id).update(&old, &new).commit().await?;
        Ok(vec![new])
    })
    .await
}
