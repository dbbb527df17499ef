//! An admin's steps: save a provider's details, test them, turn them on.

use axum::{extract::State, response::IntoResponse};
use lwd_platform::{
    Error, ErrorKind, Platform, Result,
    access::{Acting, Allowed, Caller, EditSettings, HasTenant},
    http::Json,
    table::Stored,
};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{
    attempt::{Attempt, Purpose},
    details::Input,
    domains::{self, DomainView},
    policy::SsoPolicy,
    provider::{Details, Provider, Slot, Test, redirect_uri},
    retirement::retiring,
    sign_in::Redirect,
};

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    (OpenApiRouter::new().routes(routes!(get_sso)).routes(routes!(save_sso_draft, discard_sso_draft)))
        .routes(routes!(test_sso))
        .routes(routes!(turn_sso_on, turn_sso_off))
}

#[derive(Serialize, ToSchema)]
#[schema(as = SsoProvider)]
struct ProviderView {
    details: Details,
    last_test: Option<Test>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = SsoSamlAddresses)]
struct SamlAddresses {
    entity_id: String,
    consumer_url: String,
}

#[derive(Serialize, ToSchema)]
#[schema(as = SsoSettings)]
struct Settings {
    /// The provider in use. Null while single sign-on is off.
    live: Option<ProviderView>,
    /// Details that are saved, and not in use.
    draft: Option<ProviderView>,
    /// To give to an OpenID Connect provider.
    redirect_uri: String,
    /// To give to a SAML provider. Null where SAML cannot be used.
    saml: Option<SamlAddresses>,
    /// A login page that sends every address to the provider.
    login_url: String,
    domains: Vec<DomainView>,
}

async fn settings(platform: &Platform, caller: &Caller) -> Result<Json<Settings>> {
    let view = |Provider { details, last_test, .. }| ProviderView { details, last_test };
    let [live, draft] = Provider::both(platform, caller).await?.map(|saved| saved.map(Stored::into_inner).map(view));
    let organisation = platform.organisation(caller).await?.into_inner();
    let broker = platform.federation().map(|broker| broker.addresses());
    let code = organisation.code.unwrap_or_else(|| organisation.id.to_string());
    Ok(Json(Settings {
        live,
        draft,
        redirect_uri: broker.map_or_else(|| redirect_uri(platform, organisation.id), |at| at.oidc_redirect.clone()),
        saml: broker
            .map(|at| SamlAddresses { entity_id: at.saml_entity.clone(), consumer_url: at.saml_consumer.clone() }),
        login_url: platform.link(&format!("/login?tenant={code}")),
        domains: domains::views(platform, caller).await?,
    }))
}

/// Read the organisation's single sign-on settings, and the addresses to give to its provider.
#[utoipa::path(get, path = "/settings/sso", responses((status = 200, body = Settings)))]
async fn get_sso(caller: Allowed<EditSettings>, State(platform): State<Platform>) -> Result<Json<Settings>> {
    settings(&platform, &caller).await
}

/// Save a provider's details as the draft. The provider in use stays so until the draft is tested and turned on.
#[utoipa::path(put, path = "/settings/sso/draft", responses((status = 200, body = Settings)))]
async fn save_sso_draft(
    caller: Allowed<EditSettings>,
    State(platform): State<Platform>,
    Json(body): Json<Input>,
) -> Result<Json<Settings>> {
    let [live, old] = Provider::both(&platform, &caller).await?;
    let saved = Vec::from_iter([old.as_deref(), live.as_deref()].into_iter().flatten());
    let new = body.into_draft(&platform, &caller, &saved).await?;
    let change = platform.change(&caller, "sso.saved", new.id).save(old.as_ref(), &new);
    match retiring(change, old.as_deref()).commit().await {
        // Only after a lost race is it certain that nothing was stored.
        Err(error) if error.kind() == ErrorKind::Raced => {
            retiring(platform.bookkeeping(&caller), Some(&new)).commit().await?;
            Err(error)
        }
        Err(error) => Err(error),
        Ok(()) => settings(&platform, &caller).await,
    }
}

/// Discard the draft, if there is one.
#[utoipa::path(delete, path = "/settings/sso/draft", responses((status = 200, body = Settings)))]
async fn discard_sso_draft(caller: Allowed<EditSettings>, State(platform): State<Platform>) -> Result<Json<Settings>> {
    if let Some(draft) = Provider::find(&platform, &caller, Slot::Draft).await? {
        retiring(platform.change(&caller, "sso.discarded", draft.id).remove(&draft), Some(&draft)).commit().await?;
    }
    settings(&platform, &caller).await
}

/// Begin a round trip to the draft's provider, or else the one in use. It signs nobody in, and sets `last_test`.
#[utoipa::path(post, path = "/settings/sso/test", responses((status = 200, body = Redirect)))]
async fn test_sso(caller: Allowed<EditSettings>, State(platform): State<Platform>) -> Result<impl IntoResponse> {
    let [live, draft] = Provider::both(&platform, &caller).await?;
    let provider = draft.or(live).ok_or_else(|| Error::conflict("Save your provider's details first."))?;
    let purpose = Purpose::Test(Acting(caller.tenant, caller.actor()));
    let (cookie, url) = Attempt::begin(&platform, &caller, &provider, purpose, None).await?;
    Ok((cookie, Json(Redirect::new(&platform, caller.tenant.organisation, url))))
}

/// Put the draft to use, in place of any provider in use. Its last test must have passed.
#[utoipa::path(post, path = "/settings/sso/live", responses((status = 200, body = Settings)))]
async fn turn_sso_on(caller: Allowed<EditSettings>, State(platform): State<Platform>) -> Result<Json<Settings>> {
    let untested = || Error::conflict("Save your provider's details and test them first.");
    let [live, draft] = Provider::both(&platform, &caller).await?;
    let draft = draft.ok_or_else(untested)?;
    let Some(Test::Passed { email, .. }) = &draft.last_test else { return Err(untested()) };
    let new = Provider { slot: Slot::Live, ..draft.draft() };
    let policy = platform.table().find::<SsoPolicy>(&caller, &()).await?;
    let mut change = (platform.change(&caller, "sso.turned_on", new.id).remove(&draft).save(live.as_ref(), &new))
        .save(policy.as_ref(), &SsoPolicy { provider: new.id.to_string() });
    if live.is_none()
        && let Some(domain) = domains::first(&platform, &caller, email).await?
    {
        change = change.create(&domain);
    }
    retiring(change, live.as_deref()).commit().await?;
    settings(&platform, &caller).await
}

/// Turn single sign-on off. The provider's details become the draft, unless there is one.
#[utoipa::path(delete, path = "/settings/sso/live", responses((status = 200, body = Settings)))]
async fn turn_sso_off(caller: Allowed<EditSettings>, State(platform): State<Platform>) -> Result<Json<Settings>> {
    if let [Some(live), draft] = Provider::both(&platform, &caller).await? {
        let policy = platform.table().find::<SsoPolicy>(&caller, &()).await?.ok_or_else(Error::raced)?;
        let change = platform.change(&caller, "sso.turned_off", live.id).remove(&live).remove(&policy);
        let change = match draft {
            Some(_) => retiring(change, Some(&live)),
            None => change.create(&Provider { slot: Slot::Draft, ..live.draft() }),
        };
        change.commit().await?;
    }
    settings(&platform, &caller).await
}
