//! The outlines that opinions are drafted from, by type of matter and by client.

use crate::matters::{
    Client, ClientId, Matter,
    catalogue::{self, Catalogue},
};
use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result,
    access::{Allowed, Caller, EditTemplates, HasTenant, InWorkspace, ReadMatters},
    http::{Json, Page, Path},
    id,
    table::{Key, Record, Stored},
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

use crate::opinions::{body::Role, drafting::filling, editing::MOST_SECTIONS};

const ALL: &str = "OPINION_TEMPLATES";
const MOST_TEMPLATES: usize = 50;
const MOST_TEXT: usize = 30_000;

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
    matter_type: Option<String>,
    client_id: Option<ClientId>,
    pub sections: Vec<Outline>,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = OpinionTemplate)]
pub(crate) struct Template {
    pub id: TemplateId,
    /// It comes with the product, and cannot be changed.
    starter: bool,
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
    async fn all(platform: &Platform, tenant: &impl HasTenant) -> Result<Vec<Self>> {
        let own = platform.table().list::<Self>(tenant, ALL).all().await?.into_iter().map(Stored::into_inner);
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

impl Contents {
    async fn checked(mut self, platform: &Platform, caller: &Caller) -> Result<Self> {
        let catalogue = Catalogue::of(platform, caller).await?;
        self.name = validate::name("name", &self.name)?;
        let kind = self
            .matter_type
            .map(|kind| catalogue::named(&catalogue.matter_types, "matter_type", &kind).map(|it| it.key.clone()));
        self.matter_type = kind.transpose()?;
        if let Some(id) = &self.client_id {
            platform.table().get::<Client>(caller, id).await?;
        }
        if !(1..=MOST_SECTIONS).contains(&self.sections.len())
            || self.sections.iter().map(|it| it.text.len()).sum::<usize>() > MOST_TEXT
        {
            return Err(Error::invalid(
                "sections",
                format!("A template has from 1 to {MOST_SECTIONS} sections, and at most 30 KB of text."),
            ));
        }
        for (place, section) in self.sections.iter_mut().enumerate() {
            section.heading = validate::name(&format!("sections.{place}.heading"), &section.heading)?;
            filling::check(&section.text, &catalogue)
                .map_err(|why| Error::invalid(format!("sections.{place}.text"), why))?;
        }
        Ok(self)
    }
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(list_opinion_templates, create_opinion_template))
        .routes(routes!(update_opinion_template, delete_opinion_template))
}

/// List the workspace's templates, and then the starters.
#[utoipa::path(get, path = "/opinion-templates", responses((status = 200, body = Page<Template>)))]
async fn list_opinion_templates(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
) -> Result<Json<Page<Template>>> {
    Ok(Json(Page::new(Template::all(&platform, &caller).await?, None)))
}

/// Make a template.
#[utoipa::path(post, path = "/opinion-templates", responses((status = 201, body = Template)))]
async fn create_opinion_template(
    caller: Allowed<EditTemplates>,
    State(platform): State<Platform>,
    Json(body): Json<Contents>,
) -> Result<(StatusCode, Json<Template>)> {
    if Template::all(&platform, &caller).await?.iter().filter(|it| !it.starter).count() >= MOST_TEMPLATES {
        return Err(Error::conflict(format!("A workspace can have at most {MOST_TEMPLATES} opinion templates.")));
    }
    let template =
        Template { id: TemplateId::generate(), starter: false, contents: body.checked(&platform, &caller).await? };
    platform.change(&caller, "opinion_template.created", template.id).create(&template).commit().await?;
    Ok((StatusCode::CREATED, Json(template)))
}

/// Replace a template. Opinions that were drafted from it stay as they are.
#[utoipa::path(put, path = "/opinion-templates/{id}", responses((status = 200, body = Template)))]
async fn update_opinion_template(
    caller: Allowed<EditTemplates>,
    State(platform): State<Platform>,
    Path(id): Path<TemplateId>,
    Json(body): Json<Contents>,
) -> Result<Json<Template>> {
    let old = platform.table().get::<Template>(&caller, &id).await?;
    let new = Template { contents: body.checked(&platform, &caller).await?, ..old.draft() };
    platform.change(&caller, "opinion_template.updated", id).update(&old, &new).commit().await.map(|()| Json(new))
}

/// Remove a template.
#[utoipa::path(delete, path = "/opinion-templates/{id}", responses((status = 204)))]
async fn delete_opinion_template(
    caller: Allowed<EditTemplates>,
    State(platform): State<Platform>,
    Path(id): Path<TemplateId>,
) -> Result<StatusCode> {
    let old = platform.table().get::<Template>(&caller, &id).await?;
    platform
        .change(&caller, "opinion_template.removed", id)
        .remove(&old)
        .commit()
        .await
        .map(|()| StatusCode::NO_CONTENT)
}
