//! A template's records, and the starters.

use lwd_analysis::checklist::Requirement;
use lwd_platform::{
    Error, Platform, Result, Time,
    access::{HasTenant, InWorkspace},
    id,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::matters::documents::Citation;

pub(super) const ALL: &str = "REVIEW_TEMPLATES";

id!(TemplateId);

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = ReviewTemplateRef)]
pub(crate) struct TemplateRef {
    pub id: TemplateId,
    pub version: u32,
    pub name: String,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = ReviewTemplate)]
pub(super) struct Template {
    pub id: TemplateId,
    pub name: String,
    pub description: String,
    /// It comes with the product, and cannot be changed.
    pub starter: bool,
    /// It is no longer offered. Reviews that were made from it keep it.
    pub archived: bool,
    /// Oldest first.
    pub versions: Vec<Edition>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = ReviewTemplateEdition)]
pub(super) struct Edition {
    /// From 1.
    pub number: u32,
    /// Of its contents.
    pub sha256: String,
    pub requirement_count: usize,
    /// A name. Null for a starter.
    pub by: Option<String>,
    pub at: Option<Time>,
}

impl Record for Template {
    const KIND: &'static str = "review template";
    type Level = InWorkspace;
    type Id = TemplateId;

    fn id(&self) -> TemplateId {
        self.id
    }

    fn key(id: &TemplateId) -> Key {
        Key::new(ALL, id)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = SharedDocument)]
pub(crate) struct Shared {
    pub file_name: String,
    pub sha256: String,
    pub category: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = CarriedEvidence)]
pub(crate) struct Carried {
    pub requirement_id: String,
    /// Of the shared document that holds it.
    pub sha256: String,
    pub citation: Citation,
    pub note: String,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = ReviewTemplateVersion)]
pub(crate) struct Version {
    pub requirements: Vec<Requirement>,
    pub documents: Vec<Shared>,
    pub evidence: Vec<Carried>,
}

#[derive(Deserialize)]
struct Starter {
    name: String,
    description: String,
    requirements: Vec<Requirement>,
}

/// Their ids follow from their order, so a new one goes last.
pub(super) fn starters() -> Result<Vec<(Template, Version)>> {
    let all: Vec<Starter> = serde_json::from_str(include_str!("starters.json"))?;
    let starter = |(Starter { name, description, requirements }, place): (Starter, u128)| {
        let (requirement_count, version) = (requirements.len(), Version { requirements, ..Version::default() });
        let sha256 = lwd_platform::crypto::sha256(serde_json::to_vec(&version)?);
        let versions = vec![Edition { number: 1, sha256, requirement_count, by: None, at: None }];
        Ok((
            Template { id: Uuid::from_u128(place).into(), name, description, starter: true, archived: false, versions },
            version,
        ))
    };
    all.into_iter().zip(1..).map(starter).collect()
}

pub(super) fn folder(id: TemplateId) -> String {
    format!("review-templates/{id}")
}

impl Version {
    /// The latest, unless a number is given.
    pub(crate) async fn get(
        platform: &Platform,
        tenant: &impl HasTenant,
        id: TemplateId,
        number: Option<u32>,
    ) -> Result<(TemplateRef, Self)> {
        let (template, known) = match starters()?.into_iter().find(|(starter, _)| starter.id == id) {
            Some((starter, version)) => (starter, Some(version)),
            None => (platform.table().get::<Template>(tenant, &id).await?.into_inner(), None),
        };
        let edition = template.versions.iter().rfind(|it| number.is_none_or(|number| number == it.number));
        let edition = edition.ok_or_else(|| Error::not_found("version"))?;
        let version = match known {
            Some(version) => version,
            None => platform.blobs(tenant)?.get_json(&folder(id), &edition.sha256).await?,
        };
        Ok((TemplateRef { id, version: edition.number, name: template.name }, version))
    }
}
