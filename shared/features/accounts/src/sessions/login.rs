//! Signing in with a password, going elsewhere, and signing out.

use std::time::Duration;

use axum::{
    extract::State,
    http::{HeaderMap, StatusCode},
    response::IntoResponse,
};
use lwd_platform::{
    Error, ErrorKind, OrganisationId, Platform, Result, WorkspaceId,
    access::{Acting, Caller, Deployment, Entrant, Origin, Proof, Session, SignInMethod},
    http::Json,
    organisation::Workspace,
    retry_on_conflict, rules,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{AccessToken, COOKIE, SignIn, cookie, own::end};
use crate::{
    proving::{Browser, Claim, Code},
    user::{Entry, Membership, User, audit_in, way_in},
};

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(log_in)).routes(routes!(switch_place)).routes(routes!(log_out))
}

#[derive(Deserialize, ToSchema)]
struct Login {
    #[serde(with = "rules::Email")]
    email: String,
    password: String,
    /// A TOTP or recovery code. If one is needed and missing, the answer is a 401 whose `errors` name this field.
    code: Option<String>,
    /// The code or id of the organisation to open, if it is open to you.
    tenant: Option<String>,
}

/// Sign in with a password, to the organisation that you used last.
#[utoipa::path(post, path = "/auth/login", security(()), responses((status = 200, body = AccessToken)))]
async fn log_in(
    State(platform): State<Platform>,
    origin: Origin,
    headers: HeaderMap,
    Json(body): Json<Login>,
) -> Result<impl IntoResponse> {
    let claim = Claim {
        email: &body.email,
        password: &body.password,
        code: Code::Asked(body.code.as_deref()),
        origin: &origin,
        browser: Browser::Cookies(&headers),
    };
    let user = claim.prove(&platform).await??;
    let mut places = user.memberships(&platform, SignInMethod::Password).await?;
    let Some((place, entry)) = way_in(&mut places, body.tenant.as_deref()) else {
        audit_in(&platform, &places, &origin, "session.refused").await?;
        return Err(closed(&places));
    };
    let sign_in = SignIn::by_password(&platform, &user, &place.member, entry, &origin);
    let (cookie, token) = sign_in.start(&platform, &user).await?;
    Ok((cookie, Json(token)))
}

/// Why the right password leads nowhere.
fn closed(places: &[Membership]) -> Error {
    let mut active = places.iter().filter(|place| !place.member.deactivated);
    active.find_map(|place| place.organisation.admit().err()).unwrap_or_else(|| {
        let detail = "This password opens no organisation now. You may have been deactivated, or moved to single \
            sign-on. Ask an administrator of your organisation.";
        Error::new(ErrorKind::Unauthenticated, detail)
    })
}

#[derive(Deserialize, ToSchema)]
struct Destination {
    /// The present one, unless told.
    organisation_id: Option<OrganisationId>,
    /// The one that you were last in there, unless told.
    workspace_id: Option<WorkspaceId>,
}

async fn entry_to(
    platform: &Platform,
    caller: &Caller,
    session: &Session,
    user: &User,
    to: &Destination,
) -> Result<Entry> {
    let organisation = to.organisation_id.unwrap_or(caller.tenant.organisation);
    let in_reach = caller.proof != Proof::Provider || organisation == caller.tenant.organisation;
    let place = user.membership(platform, organisation).await?;
    let place = place.filter(|place| in_reach && place.member.sign_in == caller.proof.method());
    let (usual, place) =
        place.and_then(|place| Some((place.entry()?, place))).ok_or_else(|| Error::not_found("organisation"))?;
    place.organisation.admit()?;
    if !place.organisation.accepts(session) {
        let detail = "You signed in with a wallet, which does not open that organisation. Sign in with your password.";
        return Err(Error::new(ErrorKind::Forbidden, detail));
    }
    let Some(workspace) = to.workspace_id else { return Ok(usual) };
    platform.table().get::<Workspace>(&place.last, &workspace).await?;
    Entry::at(&place.member, organisation, workspace).ok_or_else(|| Error::not_found("workspace"))
}

/// Move this session to another of your organisations or workspaces, and get a token for it.
#[utoipa::path(post, path = "/auth/switch", responses((status = 200, body = AccessToken)))]
async fn switch_place(
    Entrant { caller, .. }: Entrant,
    State(platform): State<Platform>,
    Json(to): Json<Destination>,
) -> Result<Json<AccessToken>> {
    retry_on_conflict(|| async {
        let user = platform.table().get::<User>(&Deployment, &caller.member.email).await?;
        let old = platform.table().get::<Session>(&Deployment, &caller.session).await?;
        let Entry { tenant, standing } = entry_to(&platform, &caller, &old, &user, &to).await?;
        let session = Session { tenant, ..old.draft() };
        let who = Acting(tenant, Some(caller.origin.actor(&caller.member)));
        let moved = if caller.proof == Proof::Provider { user.added_to(tenant)? } else { user.arrived_at(tenant)? };
        let change = platform.change(&who, "session.switched", session.id);
        change.update(&old, &session).update(&user, &moved).commit().await?;
        AccessToken::issue(&platform, &session, standing).await.map(Json)
    })
    .await
}

/// End this session. Its tokens stop working at once.
#[utoipa::path(post, path = "/auth/logout", responses((status = 204)))]
async fn log_out(Entrant { caller, .. }: Entrant, State(platform): State<Platform>) -> Result<impl IntoResponse> {
    end(&platform, &caller, caller.session).await?;
    Ok((StatusCode::NO_CONTENT, cookie(&platform, COOKIE, "", Duration::ZERO), ()))
}
