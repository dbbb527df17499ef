//! The organisation's OAuth client, and each person's own consent to read their Drive.

use std::time::Duration;

use axum::{extract::State, http::StatusCode};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD as BASE64};
use lwd_context::Context;
use lwd_platform::{
    Error, Result, Time, UserId,
    access::{Allowed, Caller, EditDocuments, EditSettings, HasTenant, InOrganisation},
    crypto::{Sealed, random_token, sha256},
    http::Json,
    rules,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::drive::google::{Google, SCOPE, disconnected};

const CALLBACK: &str = "/drive/callback";
const TIME_TO_CONSENT: Duration = Duration::from_mins(15);

#[derive(Serialize, Deserialize)]
struct OAuthClient {
    client_id: String,
    client_secret: Sealed,
}

impl Record for OAuthClient {
    const KIND: &'static str = "Google client";
    const HIDDEN: &'static [&'static str] = &["client_secret"];
    type Level = InOrganisation;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("DRIVE", "CLIENT")
    }
}

#[derive(Serialize, Deserialize)]
struct Consent {
    user: UserId,
    email: String,
    /// A consent is of no use to another client.
    client_id: String,
    refresh_token: Sealed,
}

impl Record for Consent {
    const KIND: &'static str = "Google Drive connection";
    const HIDDEN: &'static [&'static str] = &["refresh_token"];
    type Level = InOrganisation;
    type Id = UserId;

    fn id(&self) -> UserId {
        self.user
    }

    fn key(user: &UserId) -> Key {
        Key::new("DRIVE", format!("CONSENT#{user}"))
    }
}

/// It travels sealed, as OAuth's `state`.
#[derive(Serialize, Deserialize)]
struct Attempt {
    user: UserId,
    verifier: String,
    expires_at: Time,
}

async fn client(app: &Context, tenant: &impl HasTenant) -> Result<OAuthClient> {
    let unset = || Error::conflict("An admin must first set up Google Drive, under Settings.");
    Ok(app.table().find::<OAuthClient>(tenant, &()).await?.ok_or_else(unset)?.into_inner())
}

impl OAuthClient {
    async fn token(&self, app: &Context, tenant: &impl HasTenant, grant: &[(&str, &str)]) -> Result<(Google, Value)> {
        let (google, secret) = (Google::new(app)?, app.unseal::<String>(tenant, &self.client_secret).await?);
        let answer = google
            .oauth("/token", &[grant, &[("client_id", &self.client_id), ("client_secret", &secret)]].concat())
            .await?;
        Ok((google.with_token(answer["access_token"].as_str().ok_or_else(disconnected)?.to_owned()), answer))
    }
}

/// Drive, as this person sees it.
pub(crate) async fn drive_of(app: &Context, tenant: &impl HasTenant, user: UserId) -> Result<Google> {
    let client = client(app, tenant).await?;
    let consent =
        app.table().find::<Consent>(tenant, &user).await?.filter(|consent| consent.client_id == client.client_id);
    let consent = consent.ok_or_else(|| Error::conflict("Connect your Google Drive first."))?;
    let token: String = app.unseal(tenant, &consent.refresh_token).await?;
    Ok(client.token(app, tenant, &[("grant_type", "refresh_token"), ("refresh_token", &token)]).await?.0)
}

#[derive(Serialize, ToSchema)]
struct DriveConnection {
    /// Null until an admin has set one.
    client_id: Option<String>,
    /// What the client must allow, in Google's console.
    redirect_uri: String,
    /// The Google account that you have connected, if any.
    account: Option<String>,
}

async fn status(app: &Context, caller: &Caller) -> Result<Json<DriveConnection>> {
    let client_id = app.table().find::<OAuthClient>(caller, &()).await?.map(|client| client.client_id.clone());
    let consent = app.table().find::<Consent>(caller, &caller.member.user).await?;
    let account =
        consent.filter(|consent| Some(&consent.client_id) == client_id.as_ref()).map(|consent| consent.email.clone());
    Ok(Json(DriveConnection { client_id, redirect_uri: app.link(CALLBACK), account }))
}

pub(crate) fn routes() -> OpenApiRouter<Context> {
    (OpenApiRouter::new().routes(routes!(set_drive_client, remove_drive_client)).routes(routes!(start_drive_consent)))
        .routes(routes!(get_drive_connection, connect_drive, disconnect_drive))
}

#[derive(Deserialize, ToSchema)]
struct DriveClient {
    #[serde(with = "rules::Name")]
    client_id: String,
    #[serde(with = "rules::Name")]
    client_secret: String,
}

/// Set the OAuth client through which the organisation's people connect Google Drive.
#[utoipa::path(put, path = "/drive/client", responses((status = 200, body = DriveConnection)))]
async fn set_drive_client(
    caller: Allowed<EditSettings>,
    State(app): State<Context>,
    Json(body): Json<DriveClient>,
) -> Result<Json<DriveConnection>> {
    let client_id = body.client_id;
    let client_secret = app.seal(&caller, &body.client_secret).await?;
    let old = app.table().find::<OAuthClient>(&caller, &()).await?;
    let change = app.change(&caller, "drive.client_set", caller.tenant.organisation);
    change.save(old.as_ref(), &OAuthClient { client_id, client_secret }).commit().await?;
    status(&app, &caller).await
}

/// Turn Google Drive off. What was imported stays.
#[utoipa::path(delete, path = "/drive/client", responses((status = 204)))]
async fn remove_drive_client(caller: Allowed<EditSettings>, State(app): State<Context>) -> Result<StatusCode> {
    if let Some(old) = app.table().find::<OAuthClient>(&caller, &()).await? {
        app.change(&caller, "drive.client_removed", caller.tenant.organisation).remove(&old).commit().await?;
    }
    Ok(StatusCode::NO_CONTENT)
}

/// See whether Google Drive is set up, and whether you have connected yours.
#[utoipa::path(get, path = "/drive/connection", responses((status = 200, body = DriveConnection)))]
async fn get_drive_connection(
    caller: Allowed<EditDocuments>,
    State(app): State<Context>,
) -> Result<Json<DriveConnection>> {
    status(&app, &caller).await
}

#[derive(Serialize, ToSchema)]
struct DriveConsent {
    /// Google sends the browser back to `/drive/callback`, with a `code` and a `state`.
    url: String,
}

/// Get the address at which you let this app read your Drive.
#[utoipa::path(post, path = "/drive/consent", responses((status = 200, body = DriveConsent)))]
async fn start_drive_consent(caller: Allowed<EditDocuments>, State(app): State<Context>) -> Result<Json<DriveConsent>> {
    let attempt =
        Attempt { user: caller.member.user, verifier: random_token(), expires_at: app.now() + TIME_TO_CONSENT };
    let state = serde_json::to_value(app.seal(&caller, &attempt).await?)?;
    let url = Google::new(&app)?.consent_url(&[
        ("client_id", &client(&app, &caller).await?.client_id),
        ("redirect_uri", &app.link(CALLBACK)),
        ("response_type", "code"),
        ("scope", SCOPE),
        // Google gives a refresh token only with both of these.
        ("access_type", "offline"),
        ("prompt", "consent"),
        ("code_challenge", &BASE64.encode(hex::decode(sha256(&attempt.verifier)).map_err(Error::internal)?)),
        ("code_challenge_method", "S256"),
        ("state", state.as_str().unwrap_or_default()),
    ]);
    Ok(Json(DriveConsent { url: url? }))
}

#[derive(Deserialize, ToSchema)]
struct DriveCallback {
    code: String,
    state: String,
}

/// Finish connecting your Drive, with what Google sent back.
#[utoipa::path(post, path = "/drive/connection", responses((status = 200, body = DriveConnection)))]
async fn connect_drive(
    caller: Allowed<EditDocuments>,
    State(app): State<Context>,
    Json(body): Json<DriveCallback>,
) -> Result<Json<DriveConnection>> {
    let (user, client) = (caller.member.user, client(&app, &caller).await?);
    let attempt = app.unseal::<Attempt>(&caller, &serde_json::from_value(body.state.into())?).await.ok();
    let attempt = attempt.filter(|attempt| attempt.user == user && attempt.expires_at > app.now());
    let attempt =
        attempt.ok_or_else(|| Error::invalid("state", "This was not begun by you, or too long ago. Connect again."))?;
    let redirect = app.link(CALLBACK);
    let grant = [
        ("grant_type", "authorization_code"),
        ("code", &body.code),
        ("redirect_uri", &redirect),
        ("code_verifier", &attempt.verifier),
    ];
    let (google, answer) = client.token(&app, &caller, &grant).await?;
    let may_read = answer["scope"].as_str().is_some_and(|scopes| scopes.split(' ').any(|scope| scope == SCOPE));
    let token = answer["refresh_token"].as_str().filter(|_| may_read);
    let token = token
        .ok_or_else(|| Error::conflict("Reading your files was not allowed. Connect again, and tick that box."))?;
    let consent = Consent {
        user,
        email: google.account().await?,
        client_id: client.client_id,
        refresh_token: app.seal(&caller, &token).await?,
    };
    let old = app.table().find::<Consent>(&caller, &user).await?;
    app.change(&caller, "drive.connected", user).save(old.as_ref(), &consent).commit().await?;
    status(&app, &caller).await
}

/// Disconnect your Drive, here and at Google. What was imported stays.
#[utoipa::path(delete, path = "/drive/connection", responses((status = 204)))]
async fn disconnect_drive(caller: Allowed<EditDocuments>, State(app): State<Context>) -> Result<StatusCode> {
    if let Some(old) = app.table().find::<Consent>(&caller, &caller.member.user).await? {
        app.change(&caller, "drive.disconnected", old.user).remove(&old).commit().await?;
        let token: String = app.unseal(&caller, &old.refresh_token).await?;
        if let Err(error) = Google::new(&app)?.oauth("/revoke", &[("token", &token)]).await {
            tracing::warn!(%error, "a forgotten Drive token could not be revoked at Google");
        }
    }
    Ok(StatusCode::NO_CONTENT)
}
