//! Keeping templates, and reading a checklist from a file.

use axum::{extract::State, http::StatusCode};
use base64::{Engine, prelude::BASE64_STANDARD};
use lwd_analysis::checklist::{self, Requirement};
use lwd_platform::{
    Error, Platform, Result,
    access::{Allowed, Caller, EditMatters, EditTemplates, ReadMatters},
    http::{Json, Page, Paging, Path, Query},
    retry_on_conflict, rules,
    table::Stored,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{
    TemplateId, Version,
    carrying::NewVersion,
    record::{ALL, Edition, Template, folder, starters},
};

const MOST_TEMPLATES: usize = 100;
const MOST_VERSIONS: usize = 100;
const LONGEST_DESCRIPTION: usize = 1_000;

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(list_review_templates, create_review_template))
        .routes(routes!(update_review_template))
        .routes(routes!(add_review_template_version))
        .routes(routes!(get_review_template_version))
        .routes(routes!(read_checklist))
}

async fn own(platform: &Platform, caller: &Caller) -> Result<Vec<Template>> {
    platform.table().list(caller, ALL).records().await
}

async fn editable(platform: &Platform, caller: &Caller, id: TemplateId) -> Result<Stored<Template>> {
    if starters()?.iter().any(|(starter, _)| starter.id == id) {
        return Err(Error::conflict("A starter cannot be changed. Make a template of your own from it."));
    }
    platform.table().get(caller, &id).await
}

impl Template {
    async fn with(mut self, platform: &Platform, caller: &Caller, given: &NewVersion, before: Version) -> Result<Self> {
        if self.versions.len() >= MOST_VERSIONS {
            return Err(Error::conflict(format!("A template can have at most {MOST_VERSIONS} versions.")));
        }
        let version = given.after(platform, caller, self.id, before).await?;
        self.versions.push(Edition {
            number: self.versions.len() as u32 + 1,
            sha256: platform.blobs(caller)?.put_json(&folder(self.id), &version).await?,
            requirement_count: version.requirements.len(),
            by: Some(caller.member.name.clone()),
            at: Some(platform.now()),
        });
        Ok(self)
    }
}

/// List the workspace's templates, and then the starters.
#[utoipa::path(get, path = "/review-templates", params(Paging), responses((status = 200, body = Page<Template>)))]
async fn list_review_templates(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Template>>> {
    let own = own(&platform, &caller).await?.into_iter();
    Ok(Json(paging.cut(own.chain(starters()?.into_iter().map(|(starter, _)| starter)))?))
}

#[derive(Deserialize, ToSchema)]
struct NewReviewTemplate {
    #[serde(with = "rules::Name")]
    name: String,
    #[serde(default, with = "rules::Text::<LONGEST_DESCRIPTION>")]
    description: String,
    #[serde(flatten)]
    version: NewVersion,
}

/// Make a template, with its first version.
#[utoipa::path(post, path = "/review-templates", responses((status = 201, body = Template)))]
async fn create_review_template(
    caller: Allowed<EditTemplates>,
    State(platform): State<Platform>,
    Json(body): Json<NewReviewTemplate>,
) -> Result<(StatusCode, Json<Template>)> {
    if own(&platform, &caller).await?.len() >= MOST_TEMPLATES {
        return Err(Error::conflict(format!("A workspace can have at most {MOST_TEMPLATES} review templates.")));
    }
    let (name, description) = (body.name, body.description);
    let blank = Template {
        id: TemplateId::generate(),
        name,
        description,
        starter: false,
        archived: false,
        versions: Vec::new(),
    };
    let template = blank.with(&platform, &caller, &body.version, Version::default()).await?;
    platform.change(&caller, "review_template.created", template.id).create(&template).commit().await?;
    Ok((StatusCode::CREATED, Json(template)))
}

#[derive(Deserialize, ToSchema)]
struct ReviewTemplateEdit {
    #[serde(default, with = "rules::Name")]
    name: Option<String>,
    #[serde(default, with = "rules::Text::<LONGEST_DESCRIPTION>")]
    description: Option<String>,
    archived: Option<bool>,
}

/// Rename or archive a template.
#[utoipa::path(patch, path = "/review-templates/{id}", responses((status = 200, body = Template)))]
async fn update_review_template(
    caller: Allowed<EditTemplates>,
    State(platform): State<Platform>,
    Path(id): Path<TemplateId>,
    Json(body): Json<ReviewTemplateEdit>,
) -> Result<Json<Template>> {
    retry_on_conflict(|| async {
        let old = editable(&platform, &caller, id).await?;
        let new = Template {
            name: body.name.as_ref().unwrap_or(&old.name).clone(),
            description: body.description.as_ref().unwrap_or(&old.description).clone(),
            archived: body.archived.unwrap_or(old.archived),
            ..old.draft()
        };
        platform.change(&caller, "review_template.updated", id).update(&old, &new).commit().await.map(|()| Json(new))
    })
    .await
}

/// Add a version. Earlier ones, and the reviews made from them, stay as they are.
#[utoipa::path(post, path = "/review-templates/{id}/versions", responses((status = 201, body = Template)))]
async fn add_review_template_version(
    caller: Allowed<EditTemplates>,
    State(platform): State<Platform>,
    Path(id): Path<TemplateId>,
    Json(body): Json<NewVersion>,
) -> Result<(StatusCode, Json<Template>)> {
    let old = editable(&platform, &caller, id).await?;
    let new = old.draft().with(&platform, &caller, &body, Version::get(&platform, &caller, id, None).await?.1).await?;
    platform.change(&caller, "review_template.version_added", id).update(&old, &new).commit().await?;
    Ok((StatusCode::CREATED, Json(new)))
}

/// Read one version of a template.
#[utoipa::path(get, path = "/review-templates/{id}/versions/{number}", responses((status = 200, body = Version)))]
async fn get_review_template_version(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Path((id, number)): Path<(TemplateId, u32)>,
) -> Result<Json<Version>> {
    Ok(Json(Version::get(&platform, &caller, id, Some(number)).await?.1))
}

#[derive(Deserialize, ToSchema)]
struct ChecklistFile {
    /// A CSV, XLSX or JSON file, in Base64.
    content: String,
}

#[derive(Serialize, ToSchema)]
struct Checklist {
    requirements: Vec<Requirement>,
}

/// Read the requirements in a file. Nothing is stored.
#[utoipa::path(post, path = "/checklists/read", responses((status = 200, body = Checklist)))]
async fn read_checklist(_: Allowed<EditMatters>, Json(body): Json<ChecklistFile>) -> Result<Json<Checklist>> {
    let bytes =
        BASE64_STANDARD.decode(body.content.trim()).map_err(|_| Error::invalid("content", "This is not Base64."))?;
    let read = tokio::task::spawn_blocking(move || checklist::read(&bytes)).await;
    let requirements = read.unwrap_or_else(|_| Err("This file is damaged.".to_owned()));
    Ok(Json(Checklist { requirements: requirements.map_err(|reason| Error::invalid("content", reason))? }))
}
