//! Founding an organisation.

use std::collections::BTreeMap;

use axum::{
    extract::State,
    http::{HeaderMap, StatusCode},
    response::IntoResponse,
};
use lwd_platform::{
    Error, ErrorKind, OrganisationId, Platform, Result, WorkspaceId,
    access::{OrganisationRole, Origin, Standing, Tenant},
    http::Json,
    organisation::{Organisation, Workspace},
    retry_on_conflict, rules,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    branding::give_first_code,
    free_mail::is_free_mail,
    members::{Rights, name_or_mailbox},
    proving::{Browser, Claim, Code, Joiner},
    roster::Roster,
    sessions::{AccessToken, SignIn},
    setup_links,
    user::Entry,
};

const FREE_MAIL: &str =
    "Please use a corporate email address. Free email providers are not permitted for creating an organisation.";

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(create_organisation))
}

/// Whether anyone has set up an organisation yet.
pub async fn has_organisations(platform: &Platform) -> Result<bool> {
    Ok(Organisation::all(platform).first().await?.is_some())
}

#[derive(Deserialize, ToSchema)]
struct NewOrganisation {
    /// From the set-up link.
    token: String,
    /// The organisation's name.
    #[serde(with = "rules::Name")]
    name: String,
    /// The owner's address, which must not be at a free mail provider.
    #[serde(with = "rules::Email")]
    email: String,
    /// At least 12 characters, with a capital, a digit and a symbol. Someone who has an account gives its password.
    password: String,
    /// For an account with two-step sign-in: a TOTP or recovery code.
    code: Option<String>,
    owner_name: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct CreatedOrganisation {
    id: OrganisationId,
    name: String,
    #[serde(flatten)]
    token: AccessToken,
}

/// Create an organisation and its owner from a set-up link, and sign the owner in.
#[utoipa::path(post, path = "/organisations", security(()), responses((status = 201, body = CreatedOrganisation)))]
async fn create_organisation(
    State(platform): State<Platform>,
    origin: Origin,
    headers: HeaderMap,
    Json(body): Json<NewOrganisation>,
) -> Result<impl IntoResponse> {
    setup_links::find(&platform, &body.token).await?;
    if is_free_mail(&body.email) {
        return Err(Error::new(ErrorKind::Invalid, FREE_MAIL).about("email", FREE_MAIL));
    }
    let owner_name = name_or_mailbox("owner_name", body.owner_name.as_deref(), &body.email)?;
    let code = Code::Asked(body.code.as_deref());
    let claim = Claim {
        email: &body.email,
        password: &body.password,
        code,
        origin: &origin,
        browser: Browser::Cookies(&headers),
    };
    let founder = Joiner::identify(&platform, &claim).await?;

    let organisation = Organisation::new(OrganisationId::generate(), body.name, platform.now());
    let founded = retry_on_conflict(|| found(&platform, &body.token, &organisation, &founder, &owner_name, &origin));
    let founded = founded.await;
    let (cookie, token) = founder.settle(&platform, founded).await?.grant(&platform).await?;
    give_first_code(&platform, &Tenant::whole(organisation.id)).await;
    Ok((StatusCode::CREATED, cookie, Json(CreatedOrganisation { id: organisation.id, name: organisation.name, token })))
}

async fn found(
    platform: &Platform,
    token: &str,
    organisation: &Organisation,
    founder: &Joiner,
    owner_name: &str,
    origin: &Origin,
) -> Result<SignIn> {
    let link = setup_links::find(platform, token).await?;
    let (stored, user) = founder.user(platform).await?;
    let tenant = Tenant { organisation: organisation.id, workspace: WorkspaceId::generate() };
    let owner = Rights { role: OrganisationRole::Owner, workspaces: BTreeMap::new() }.member(&user, owner_name);
    let sign_in = SignIn::by_password(platform, &user, &owner, Entry { tenant, standing: Standing::Owner }, origin);
    let change = (platform.change(&sign_in.who, "organisation.created", organisation.id))
        .remove(&link)
        .save(stored.as_ref(), &user.arrived_at(tenant)?)
        .create(organisation)
        .create(&Workspace { id: tenant.workspace, name: "Main".to_owned(), created_at: organisation.created_at })
        .create(&sign_in.session);
    let mut roster = Roster::default();
    let change = roster.write(change, None, &owner);
    roster.commit(change).await?;
    Ok(sign_in)
}
