//! A template's record, and the choice of one.

use lwd_platform::{
    Error, Platform, Result,
    access::{HasTenant, InWorkspace},
    id,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    matters::{ClientId, Matter},
    opinions::body::Role,
};

const ALL: &str = "OPINION_TEMPLATES";

id!(TemplateId);

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = OpinionTemplateSection)]
pub(crate) struct Outline {
    pub heading: String,
    pub role: Role,
    /// A line is a paragraph, or a bullet if it starts with "- ". It may hold `{{matter.title}}`, `{{matter.reference}}`,
    /// `{{matter.FIELD}}`, `{{client.name}}`, `{{party.ROLE}}` and `{{DOCUMENT_TYPE.FIELD}}`. These stand alone on a
    /// line: `{{documents}}`, `{{chain}}`, `{{findings}}`, `{{conflicts}}`, `{{summary}}` and `{{conditions}}`.
    pub text: String,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = OpinionTemplateInput)]
pub(crate) struct Contents {
    pub name: String,
    /// Null for any.
    pub matter_type: Option<String>,
    pub client_id: Option<ClientId>,
    pub sections: Vec<Outline>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = OpinionTemplate)]
pub(crate) struct Template {
    pub id: TemplateId,
    /// It comes with the product, and cannot be changed.
    pub starter: bool,
    #[serde(flatten)]
    pub contents: Contents,
}

impl Record for Template {
    const KIND: &'static str = "opinion template";
    type Level = InWorkspace;
    type Id = TemplateId;

    fn id(&self) -> TemplateId {
        self.id
    }

    fn key(id: &TemplateId) -> Key {
        Key::new(ALL, id)
    }
}

impl Template {
    /// The workspace's own, and then the starters, whose ids follow from their order.
    pub(super) async fn all(platform: &Platform, tenant: &impl HasTenant) -> Result<Vec<Self>> {
        let own = platform.table().list::<Self>(tenant, ALL).records().await?.into_iter();
        let starters: Vec<Contents> = serde_json::from_str(include_str!("starters.json"))?;
        let starter = |(contents, place)| Self { id: Uuid::from_u128(place).into(), starter: true, contents };
        Ok(own.chain(starters.into_iter().zip(1..).map(starter)).collect())
    }

    /// The one that is named, or else the closest fit: the client counts most, then the type, then being the team's own.
    pub(crate) async fn choose(
        platform: &Platform,
        tenant: &impl HasTenant,
        matter: &Matter,
        named: Option<TemplateId>,
    ) -> Result<Self> {
        let fits = |Self { id, contents: it, .. }: &Self| match named {
            Some(named) => named == *id,
            None => {
                it.client_id.is_none_or(|id| matter.client_id == Some(id))
                    && it.matter_type.as_ref().is_none_or(|kind| *kind == matter.kind)
            }
        };
        let all = Self::all(platform, tenant).await?.into_iter().filter(fits);
        let best =
            all.max_by_key(|it| (it.contents.client_id.is_some(), it.contents.matter_type.is_some(), !it.starter));
        best.ok_or_else(|| Error::not_found(Self::KIND))
    }
}
