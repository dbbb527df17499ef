//! The routes of `/organisation`.

use axum::extract::State;
use jiff::tz::TimeZone;
use lwd_platform::{
    Error, Platform, Result,
    access::{Allowed, Caller, EditSettings},
    http::Json,
    organisation::{Branding, Limits, Organisation, Picture},
    retry_on_conflict, rules,
    table::Stored,
    validate::{self, nullable},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{
    code,
    look::Look,
    picture::{LARGEST_FAVICON_KB, LARGEST_LOGO_KB, NewPicture},
};

const LONGEST_PHONE: usize = 50;
const LONGEST_ADDRESS: usize = 500;

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(get_organisation_settings, update_organisation_settings))
}

#[derive(Serialize, ToSchema)]
struct OrganisationSettings {
    #[serde(flatten)]
    look: Look,
    contact_phone: Option<String>,
    contact_address: Option<String>,
    /// An IANA name. It applies to mail, digests, due dates and reports.
    time_zone: String,
    limits: Limits,
    version: u64,
}

impl OrganisationSettings {
    fn of(platform: &Platform, stored: Stored<Organisation>) -> Self {
        let (look, version) = (Look::of(platform, &stored), stored.version());
        let Organisation { branding, time_zone, limits, .. } = stored.into_inner();
        let Branding { contact_phone, contact_address, .. } = branding;
        let time_zone = time_zone.unwrap_or_else(|| "UTC".to_owned());
        Self { look, contact_phone, contact_address, time_zone, limits, version }
    }
}

/// A field that is left out keeps its value. Null or empty text clears one that may be empty.
#[derive(Deserialize, ToSchema)]
struct OrganisationSettingsEdit {
    #[serde(default, with = "rules::Name")]
    name: Option<String>,
    /// The subdomain, and the value of `?tenant=`. The old code becomes free for others.
    code: Option<String>,
    /// A PNG or JPEG of at most 500 KB, in base64.
    #[serde(default, deserialize_with = "nullable")]
    logo: Option<Option<String>>,
    /// A PNG or JPEG of at most 100 KB, in base64.
    #[serde(default, deserialize_with = "nullable")]
    favicon: Option<Option<String>>,
    /// As `#rrggbb` or `#rgb`.
    #[serde(default, deserialize_with = "nullable")]
    primary_colour: Option<Option<String>>,
    #[serde(default, deserialize_with = "nullable")]
    accent_colour: Option<Option<String>>,
    /// Anyone can read this one, as the login page shows it.
    #[serde(default, deserialize_with = "nullable")]
    contact_email: Option<Option<String>>,
    #[serde(default, deserialize_with = "nullable")]
    contact_phone: Option<Option<String>>,
    #[serde(default, deserialize_with = "nullable")]
    contact_address: Option<Option<String>>,
    #[serde(default, deserialize_with = "nullable")]
    time_zone: Option<Option<String>>,
    /// The version that you edited. If it is no longer the latest, the answer is 409.
    version: Option<u64>,
}

/// A field's edit, checked: `None` keeps its value, and `Some(None)` clears it.
fn checked<T>(edit: &Option<Option<String>>, check: impl Fn(&str) -> Result<T>) -> Result<Option<Option<T>>> {
    let check = |text: &Option<String>| text.as_deref().map(str::trim).filter(|text| !text.is_empty()).map(&check);
    edit.as_ref().map(|text| check(text).transpose()).transpose()
}

fn colour(field: &str, text: &str) -> Result<String> {
    let digits = text.strip_prefix('#').unwrap_or(text).to_lowercase();
    match (digits.bytes().all(|byte| byte.is_ascii_hexdigit()), digits.len()) {
        (true, 6) => Ok(format!("#{digits}")),
        (true, 3) => Ok(std::iter::once('#').chain(digits.chars().flat_map(|digit| [digit; 2])).collect()),
        _ => Err(Error::invalid(field, "Give a colour like #1f4e79.")),
    }
}

fn time_zone(name: &str) -> Result<String> {
    let known = TimeZone::get(name).ok().and_then(|zone| zone.iana_name().map(str::to_owned));
    known.ok_or_else(|| Error::invalid("time_zone", "Choose a time zone by its IANA name, such as Europe/Paris."))
}

async fn stored(platform: &Platform, caller: &Caller, picture: Option<NewPicture>) -> Result<Option<Picture>> {
    match picture {
        Some(picture) => picture.store(platform, caller.tenant.organisation).await.map(Some),
        None => Ok(None),
    }
}

impl OrganisationSettingsEdit {
    /// Lays the edit over an organisation. Pictures are stored last, once all else has passed.
    async fn applied(&self, platform: &Platform, caller: &Caller, old: Organisation) -> Result<Organisation> {
        let was = old.branding;
        let phone = |text: &str| validate::text("contact_phone", &validate::one_line(text), LONGEST_PHONE);
        let address = |text: &str| validate::text("contact_address", text, LONGEST_ADDRESS);
        let branding = Branding {
            primary_colour: checked(&self.primary_colour, |text| colour("primary_colour", text))?
                .unwrap_or(was.primary_colour),
            accent_colour: checked(&self.accent_colour, |text| colour("accent_colour", text))?
                .unwrap_or(was.accent_colour),
            contact_email: checked(&self.contact_email, |text| validate::email("contact_email", text))?
                .unwrap_or(was.contact_email),
            contact_phone: checked(&self.contact_phone, phone)?.unwrap_or(was.contact_phone),
            contact_address: checked(&self.contact_address, address)?.unwrap_or(was.contact_address),
            ..was
        };
        let mut new = Organisation {
            name: self.name.clone().unwrap_or(old.name),
            code: self.code.as_ref().map(|text| code::checked(platform, text)).transpose()?.or(old.code),
            time_zone: checked(&self.time_zone, time_zone)?.unwrap_or(old.time_zone),
            branding,
            ..old
        };
        let logo = checked(&self.logo, |text| NewPicture::read("logo", text, LARGEST_LOGO_KB))?;
        let favicon = checked(&self.favicon, |text| NewPicture::read("favicon", text, LARGEST_FAVICON_KB))?;
        if let Some(logo) = logo {
            new.branding.logo = stored(platform, caller, logo).await?;
        }
        if let Some(favicon) = favicon {
            new.branding.favicon = stored(platform, caller, favicon).await?;
        }
        Ok(new)
    }
}

/// Read your organisation's name, look, contact details, time zone and limits.
#[utoipa::path(get, path = "/organisation", responses((status = 200, body = OrganisationSettings)))]
async fn get_organisation_settings(
    caller: Caller,
    State(platform): State<Platform>,
) -> Result<Json<OrganisationSettings>> {
    Ok(Json(OrganisationSettings::of(&platform, platform.organisation(&caller).await?)))
}

/// Edit your organisation's name, code, look, contact details or time zone.
#[utoipa::path(patch, path = "/organisation", responses((status = 200, body = OrganisationSettings)))]
async fn update_organisation_settings(
    caller: Allowed<EditSettings>,
    State(platform): State<Platform>,
    Json(edit): Json<OrganisationSettingsEdit>,
) -> Result<Json<OrganisationSettings>> {
    retry_on_conflict(|| async {
        let old = platform.organisation(&caller).await?;
        old.expect_version(edit.version)?;
        let new = edit.applied(&platform, &caller, old.draft()).await?;
        let mut change = platform.change(&caller, "organisation.updated", old.id).update(&old, &new);
        if let Some(code) = new.code.as_ref().filter(|_| new.code != old.code) {
            let taken = "Another organisation has this code. Choose another.";
            let claimed = code::claim(&platform, change, &old, code).await?;
            change = claimed.ok_or_else(|| Error::conflict(taken).about("code", taken))?;
        }
        change.commit().await?;
        Ok(Json(OrganisationSettings::of(&platform, old.followed_by(new))))
    })
    .await
}
