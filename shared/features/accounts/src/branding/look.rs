//! What anyone may see of an organisation: enough to give its login page its look.

use axum::{extract::State, response::Redirect};
use lwd_platform::{
    Error, OrganisationId, Platform, Result,
    access::Tenant,
    http::{API_PREFIX, Json, Path, Query},
    organisation::{Organisation, OrganisationStatus, Picture},
    ports::Download,
    table::Record,
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{code, picture::JPEG};

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(get_tenant_config)).routes(routes!(get_tenant_picture))
}

#[derive(Serialize, ToSchema)]
#[schema(as = TenantConfig)]
pub(super) struct Look {
    id: OrganisationId,
    name: String,
    code: Option<String>,
    logo_url: Option<String>,
    favicon_url: Option<String>,
    /// For buttons and links, as `#rrggbb`.
    primary_colour: Option<String>,
    /// For decoration, as `#rrggbb`.
    accent_colour: Option<String>,
    /// Where to ask for help.
    contact_email: Option<String>,
}

impl Look {
    pub(super) fn of(platform: &Platform, organisation: &Organisation) -> Self {
        let Organisation { id, name, code, branding, .. } = organisation.clone();
        let url = |picture: Picture| platform.link(&format!("{API_PREFIX}/tenants/{id}/pictures/{}", picture.hash));
        Self {
            id,
            name,
            code,
            logo_url: branding.logo.map(url),
            favicon_url: branding.favicon.map(url),
            primary_colour: branding.primary_colour,
            accent_colour: branding.accent_colour,
            contact_email: branding.contact_email,
        }
    }
}

async fn shown(platform: &Platform, code_or_id: &str) -> Result<Organisation> {
    let found = code::find(platform, code_or_id).await?.filter(|found| found.status != OrganisationStatus::Closing);
    Ok(found.ok_or_else(|| Error::not_found(Organisation::KIND))?.into_inner())
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Wanted {
    /// The organisation's code or id, in any letter case.
    code: String,
}

/// Read an organisation's name and look, for its login page.
#[utoipa::path(get, path = "/tenants/config", security(()), params(Wanted), responses((status = 200, body = Look)))]
async fn get_tenant_config(State(platform): State<Platform>, Query(wanted): Query<Wanted>) -> Result<Json<Look>> {
    Ok(Json(Look::of(&platform, &shown(&platform, &wanted.code).await?)))
}

/// Fetch an organisation's logo or favicon. An earlier picture's address, as in old mail, leads to today's logo.
#[utoipa::path(get, path = "/tenants/{id}/pictures/{hash}", security(()), responses((status = 307, description = "To a signed address of the picture")))]
async fn get_tenant_picture(
    State(platform): State<Platform>,
    Path((id, hash)): Path<(OrganisationId, String)>,
) -> Result<Redirect> {
    let branding = shown(&platform, &id.to_string()).await?.branding;
    let blobs = platform.blobs(&Tenant::whole(id))?;
    let name = |hash: &str| format!("{}/{hash}", Picture::FOLDER);
    let is_hash = hash.len() == 64 && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
    let mut picture = branding.logo.iter().chain(&branding.favicon).find(|picture| picture.hash == hash);
    if picture.is_none() && is_hash && blobs.size(&name(&hash)).await?.is_some() {
        picture = branding.logo.as_ref();
    }
    let picture = picture.ok_or_else(|| Error::not_found("picture"))?;
    let download = if picture.media_type == JPEG { Download::Jpeg } else { Download::Png };
    Ok(Redirect::temporary(&blobs.public_location(&name(&picture.hash), &download).await?))
}
