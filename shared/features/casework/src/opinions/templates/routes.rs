//! Keeping templates.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result,
    access::{Allowed, Caller, EditTemplates, ReadMatters},
    http::{Json, Page, Paging, Path, Query},
    validate,
};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Template, TemplateId, record::Contents};
use crate::{
    matters::{
        Client,
        catalogue::{self, Catalogue},
    },
    opinions::{body::MOST_SECTIONS, drafting::filling},
};

const MOST_TEMPLATES: usize = 50;
const MOST_TEXT: usize = 30_000;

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
#[utoipa::path(get, path = "/opinion-templates", params(Paging), responses((status = 200, body = Page<Template>)))]
async fn list_opinion_templates(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Template>>> {
    Ok(Json(paging.cut(Template::all(&platform, &caller).await?)?))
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
