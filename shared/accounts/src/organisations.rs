//! Founding an organisation.

use std::collections::BTreeMap;

use axum::{extract::State, http::StatusCode, response::IntoResponse};
use lwd_platform::{
    Error, ErrorKind, OrganisationId, Platform, Result, UserId, WorkspaceId,
    access::{Deployment, Member, OrganisationRole, Origin, Standing, Tenant},
    http::Json,
    organisation::{Organisation, Workspace},
    table::Stored,
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    free_mail::is_free_mail,
    passwords,
    records::User,
    sessions::{AccessToken, SignIn},
    setup_links,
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
    name: String,
    /// The owner's address, which must not be at a free mail provider.
    email: String,
    /// At least 12 characters, with a capital, a digit and a symbol. Someone who has an account gives its password.
    password: String,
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
    Json(body): Json<NewOrganisation>,
) -> Result<impl IntoResponse> {
    let link = setup_links::find(&platform, &body.token).await?;
    let name = validate::name("name", &body.name)?;
    let email = validate::email("email", &body.email)?;
    if is_free_mail(&email) {
        return Err(Error::new(ErrorKind::Invalid, FREE_MAIL).about("email", FREE_MAIL));
    }
    let owner_name = match body.owner_name.filter(|name| !name.trim().is_empty()) {
        Some(name) => validate::name("owner_name", &name)?,
        None => email.split('@').next().unwrap_or_default().to_owned(),
    };
    passwords::check(&body.password)?;

    let known = platform.table().find::<User>(&Deployment, &email).await?;
    let mut user = founder(&platform, known.as_ref(), &email, &body.password).await?;
    let tenant = Tenant { organisation: OrganisationId::generate(), workspace: WorkspaceId::generate() };
    user.tenants.push(tenant);
    let role = OrganisationRole::Owner;
    let member =
        Member { user: user.id, email, name: owner_name, role, workspaces: BTreeMap::new(), deactivated: false };
    let sign_in = SignIn::new(&platform, tenant, member, Standing::Owner, origin);
    let created_at = platform.now();
    let founded = (platform.change(&sign_in.caller, "organisation.created", tenant.organisation))
        .remove(&link)
        .save(known.as_ref(), &user)
        .create(&Organisation::new(tenant.organisation, name.clone(), created_at))
        .create(&Workspace { id: tenant.workspace, name: "Main".to_owned(), created_at })
        .create(&sign_in.caller.member)
        .create(&sign_in.session)
        .commit()
        .await;
    if founded.as_ref().is_err_and(|error| error.kind() == ErrorKind::Raced) {
        if known.is_none() {
            platform.identity()?.remove(user.id).await?;
        }
        setup_links::find(&platform, &body.token).await?;
    }
    founded?;

    let (cookie, token) = sign_in.grant(&platform).await?;
    Ok((StatusCode::CREATED, cookie, Json(CreatedOrganisation { id: tenant.organisation, name, token })))
}

/// A new user, or one who has proved that the account at this address is theirs.
async fn founder(platform: &Platform, known: Option<&Stored<User>>, email: &str, password: &str) -> Result<User> {
    let Some(known) = known else {
        let id = UserId::generate();
        platform.identity()?.enrol(id, email, password).await?;
        return Ok(User { id, email: email.to_owned(), tenants: Vec::new() });
    };
    if !platform.identity()?.verify(known.id, password).await? {
        return Err(Error::invalid(
            "password",
            "If this address already has an account, give that account's password.",
        ));
    }
    Ok(known.draft())
}
